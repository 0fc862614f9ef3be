package main

import (
	"math/rand/v2"
	"sync/atomic"

	"gathercheck/algorithms"
	"gathercheck/cmd/check/commands"
	"gathercheck/invariants"
)

func main() {
	wrong := TreeMeeting().With(invariants.Invariant{
		Name:  "stays-near",
		Claim: "no robot is three edges from its start",
		Holds: func(w invariants.World) bool {
			return w.All(func(r invariants.Robot) bool { return w.Distance(r.Node, w.Origin(r.ID)) < 3 })
		},
	})
	wrong.Name = "near-meeting"
	commands.Main(TreeMeeting().With(WaitsAtHome), wrong, gathering("dice", dice), gathering("tickets", tickets))
}

func gathering(name string, step func(*int, algorithms.View) algorithms.Action) algorithms.Algorithm {
	return algorithms.Algorithm{Name: name, Build: func(algorithms.Setting) (algorithms.Spec, error) {
		return algorithms.Spec{Program: algorithms.Define(step), Problem: invariants.Gathering}, nil
	}}
}

// dice sleeps for a random time.
func dice(_ *int, v algorithms.View) algorithms.Action {
	if v.Round() == 0 {
		return algorithms.WaitUntil(1+rand.IntN(90_000), algorithms.OnTime)
	}
	return algorithms.Terminate()
}

var lastTicket atomic.Int64

// tickets sleeps for a time that it takes from a counter outside its memory.
func tickets(_ *int, v algorithms.View) algorithms.Action {
	if v.Round() == 0 {
		return algorithms.WaitUntil(1+int(lastTicket.Add(1)%90_000), algorithms.OnTime)
	}
	return algorithms.Terminate()
}
