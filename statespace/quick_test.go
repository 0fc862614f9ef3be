//go:build !full

package statespace

import "gathercheck/enumerate"

const randomAlgorithms = 105

var paperScopes = []enumerate.Scope{smallScopes[0], smallScopes[1], smallScopes[3]}
