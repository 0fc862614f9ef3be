package main

import (
	"gathercheck/algorithms"
	"gathercheck/invariants"
)

var (
	touring = algorithms.NewLabel("touring")
	waiting = algorithms.NewLabel("waiting")
)

// TreeMeeting brings some two robots together on a tree. It is our own reconstruction of a
// folklore algorithm.
//
// A robot that always leaves by the port after the one it came by tours a tree, and is home
// after 2(n-1) moves. Time is cut into cycles of that length, one for each bit of an ID. A
// robot tours on a 1 and waits on a 0. Two IDs differ in some bit, so one robot finds another.
func TreeMeeting() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "tree-meeting",
		Summary: "two robots meet on a tree, by touring on the 1-bits of their IDs",
		Params:  []algorithms.Param{algorithms.IntParam("bits", "how many bits of its ID a robot reads", "all", 0, 64)},
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			m := meeting{cycle: 2 * (s.Nodes - 1), bits: s.Int("bits", s.IDBits)}
			return algorithms.Spec{
				Program: algorithms.Define(m.step),
				Problem: invariants.Meeting,
				Assume:  isTree,
				Bound:   func(invariants.World) int { return m.bits * m.cycle },
				Phases:  []algorithms.Label{touring, waiting},
			}, nil
		},
	}
}

// meeting is what every robot knows. No step changes it.
type meeting struct{ cycle, bits int }

// memory is all that a robot remembers. Traces show it by these names.
type memory struct{ BitsRead, MovesLeft int }

func (m meeting) step(mem *memory, v algorithms.View) algorithms.Action {
	if !v.Alone() || mem.MovesLeft == 0 && mem.BitsRead == m.bits {
		return algorithms.Terminate()
	}
	if mem.MovesLeft == 0 {
		tours := v.Bit(v.ID(), mem.BitsRead)
		mem.BitsRead++
		if !tours {
			v.Phase(waiting)
			return algorithms.WaitUntil(v.Round()+m.cycle, algorithms.OnCompany)
		}
		v.Phase(touring)
		mem.MovesLeft = m.cycle
	}
	mem.MovesLeft--
	return algorithms.Move((v.Entry() + 1) % v.Degree()) // Entry is -1 before the first move
}

func isTree(w invariants.World) bool {
	ports := 0
	for node := range w.NodeCount() {
		ports += w.Degree(node)
	}
	return ports == 2*(w.NodeCount()-1)
}

// WaitsAtHome is a lemma of the proof: each tour ends where it began.
var WaitsAtHome = invariants.Invariant{
	Name:  "waits-at-home",
	Claim: "every waiting robot is on its start node",
	Holds: func(w invariants.World) bool {
		return w.All(func(r invariants.Robot) bool { return r.Phase != waiting || r.Node == w.Origin(r.ID) })
	},
}
