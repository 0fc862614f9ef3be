package paper

import (
	"fmt"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// UXSExploration returns exploration by the universal exploration sequence.
func UXSExploration() algorithms.Algorithm {
	return builtIn(algorithms.Algorithm{
		Name:    "uxs-exploration",
		Summary: "explore any graph in T rounds, by a universal exploration sequence",
		Params:  []algorithms.Param{walkParam},
		Build:   func(s algorithms.Setting) (algorithms.Spec, error) { return explorationSpec(s), nil },
	})
}

// The universal exploration sequence (UXS) is the Lehmer sequence x → 48271x mod 2³¹-1
// from x = 1, without that first 1. It is the same for every n; only its length varies.
const (
	uxsMultiplier = 48271
	uxsModulus    = 1<<31 - 1
)

// certifiedWalks[n] is the least length with which the sequence explores every
// port-labelled graph of n nodes from every node, as uxs-exploration shows.
var certifiedWalks = []int{1: 0, 2: 1, 3: 5, 4: 18, 5: 80, 6: 277}

// walkParam overrides T.
var walkParam = algorithms.IntParam("walk", "T, the length of the exploration sequence",
	fmt.Sprintf("the least certified length up to %d nodes, and n⁴/2 beyond", len(certifiedWalks)-1), 0, 1<<24)

// A uxs is the exploration of a graph by the first T terms of the sequence.
type uxs struct {
	length int // T
	walk   *algorithms.Errand[uxsWalk]
	notes  []string
}

type uxsWalk struct{ Moves, Term uint32 }

func newUXS(s algorithms.Setting) uxs {
	var u uxs
	if n := s.Nodes; n < len(certifiedWalks) {
		u.length = certifiedWalks[n]
	} else {
		u.length = n * n * n * n / 2
		if _, set := s.Params[walkParam.Name]; !set {
			u.notes = []string{fmt.Sprintf("above %d nodes, the exploration sequence has length n⁴/2, which is uncertified", len(certifiedWalks)-1)}
		}
	}
	u.length = s.Int(walkParam.Name, u.length)
	length := u.length
	// It leaves by (entry port + next term) mod degree. Before the first move, the entry port counts as 0.
	u.walk = algorithms.NewErrand("walk", func(m *uxsWalk, s *algorithms.Senses) algorithms.Action {
		if int(m.Moves) == length || s.Degree() == 0 {
			return algorithms.Terminate()
		}
		m.Moves, m.Term = m.Moves+1, termAfter(m.Term)
		return algorithms.Move(int((uint32(max(s.Entry(), 0)) + m.Term) % uint32(s.Degree())))
	})
	return u
}

// termAfter returns the next term of the sequence, or the first for 0.
func termAfter(term uint32) uint32 { return uint32(uint64(max(term, 1)) * uxsMultiplier % uxsModulus) }

// WalkLength returns T, the length of the exploration sequence in a setting.
func WalkLength(s algorithms.Setting) int { return newUXS(s).length }

// explorationSpec runs one exploration alone.
func explorationSpec(s algorithms.Setting) algorithms.Spec {
	u, exploring := newUXS(s), phase("", "exploring")
	step := func(_ *nothing, v algorithms.View) algorithms.Action {
		if v.Phase(exploring); v.Round() == u.length {
			return algorithms.Terminate()
		}
		return u.walk.Run(u.length, algorithms.OnTime)
	}
	return algorithms.Spec{
		Program: algorithms.Define(step),
		Problem: invariants.Exploration,
		Bound:   func(invariants.World) int { return u.length },
		Phases:  []algorithms.Label{exploring},
		Notes:   u.notes,
	}
}
