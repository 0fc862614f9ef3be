//go:build !full

package statespace

import "gathercheck/enumerate"

const randomAlgorithms = 48

var paperScopes = []enumerate.Scope{{MaxNodes: 3, MaxRobots: 3, MaxID: 4}, smallScopes[3]}
