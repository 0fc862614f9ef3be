// Treemeeting is check with one more algorithm, written in Go:
//
//	go run ./examples/treemeeting verify tree-meeting --family trees -n 6 -k 3
//	go run ./examples/treemeeting verify tree-meeting --set bits=2
//
// docs/go.md explains it.
package main

import "gathercheck/cmd/check/commands"

func main() { commands.Main(TreeMeeting().With(WaitsAtHome)) }
