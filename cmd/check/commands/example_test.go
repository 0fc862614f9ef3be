package commands_test

import (
	"gathercheck/algorithms/paper"
	"gathercheck/cmd/check/commands"
	"gathercheck/invariants"
)

// This is the main function of a check with one more algorithm: a built-in under a new name,
// with one more invariant.
func ExampleMain() {
	cosy := paper.UXSGathering().With(invariants.Invariant{
		Name:  "within-two-hops",
		Claim: "some two robots are within two hops",
		Holds: func(w invariants.World) bool { return w.Closest() <= 2 },
	})
	cosy.Name = "cosy-gathering"
	commands.Main(cosy)
}
