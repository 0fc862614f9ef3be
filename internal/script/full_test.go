//go:build full

package script

const full = true
