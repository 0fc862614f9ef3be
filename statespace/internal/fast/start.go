package fast

// Robots are not told apart until they are compared.
//
// An instance is a set of (ID, node) pairs. Sorting its robots by node, and within a
// node by ID, gives one list of nodes that never falls, and one assignment of IDs in
// which robots on the same node rise. So such lists, each with all such assignments,
// cover every instance once; and no view or world reveals a slot. That makes
// C(n+k-1, k) starts in place of n^k. Without this reduction, slots are ranks instead.
//
// All starts on a graph are first played together. Merging then forgets which start a
// run came from and how many did, which matters only to count violations and to answer
// World.Origin. If either comes up, the graph is played again start by start.

import (
	"fmt"

	"gathercheck/internal/graph"
	"gathercheck/statespace/internal/idset"
	"gathercheck/statespace/internal/work"
)

// starts puts the states of round 0 on the frontier.
type starts struct {
	s *search
	// blank has robots with empty memories.
	blank     *state
	placement [maxRobots]int
	// origin is the placement being played, or nil if several share the search.
	origin []int
}

func (ss *starts) shared() bool { return ss.origin == nil }

// playAll plays all instances on the complete labelling, and leaves their counts in the tally.
// It goes start by start at once if apart is set, and reports whether that was needed.
func (ss *starts) playAll(apart bool) (needed bool) {
	s := ss.s
	s.space.Trim()
	s.trips.forget()
	s.memo.trim()
	halted := false
	if !apart {
		ss.play(false)
		halted = s.halt && s.err == nil
	}
	if apart || halted {
		s.abandon()
		s.memo.forget()
		s.ledger.tally.clear()
		s.halt = false
		ss.play(true)
	}
	needed = s.ledger.tally.failed() || s.world.sawOrigin
	if halted && !needed && s.err == nil {
		s.fail(work.NotDeterministic(fmt.Sprintf("a run on the graph with ports %v failed once, but not again", s.labelling().Table())))
	}
	return needed
}

func (ss *starts) play(apart bool) {
	s, nodes := ss.s, ss.placement[:ss.s.robots]
	start := func([]int) bool {
		if ss.push(ss.allIDs()); apart {
			ss.finish()
		} else {
			ss.origin = nil
		}
		return !s.halt
	}
	if s.on.has(openOrder) {
		graph.Multisets(s.nodes, nodes)(start)
	} else {
		graph.Tuples(s.nodes, nodes, 0)(start)
	}
	ss.finish()
}

// finish plays the starts that have been pushed to their ends.
func (ss *starts) finish() {
	l := ss.s.ledger
	if ss.s.drain(); !ss.s.halt {
		l.settle()
	}
	l.waiting = l.waiting[:0]
}

// allIDs returns the assignments that go with the placement.
func (ss *starts) allIDs() idset.Set {
	var order idset.Order
	for slot := 1; slot < ss.s.robots; slot++ {
		if !ss.s.on.has(openOrder) || ss.placement[slot] == ss.placement[slot-1] {
			order = order.With(slot-1, slot)
		}
	}
	return idset.Ordered(order)
}

// push puts the state of round 0 for the placement on the frontier.
func (ss *starts) push(ids idset.Set) {
	ss.origin, ss.blank.ids = ss.placement[:ss.s.robots], ids
	for i := range ss.blank.runs {
		r := &ss.blank.runs[i]
		for slot, node := range ss.origin {
			r.bodies[slot] = body{node: int8(node), from: nowhere}
		}
		r.reindex()
		if r.bound = unadmitted; r.explores {
			r.visited = r.occupied()
		}
	}
	if s, r := ss.s, &ss.blank.runs[0]; r.Admits(s.census(r)) {
		s.frontier.push(s.clone(ss.blank))
	} else { // admit would find the same, but only after two copies
		s.effort++
		s.ledger.count(&s.ledger.tally.excluded, ids)
	}
}

// unadmitted is the bound of a start to which the assumptions are yet to be applied.
const unadmitted = -1

// admit applies the assumptions to a start, sets its bounds, and counts it. A replay from the
// start would count it again, so play always goes on from the frontier.
func (ss *starts) admit(st *state) status {
	s, l := ss.s, ss.s.ledger
	if status := ss.bound(st); status != admitted {
		return status
	}
	l.count(&l.tally.checked, st.ids)
	switch {
	case s.adversary.present:
		s.adversary.branch(st)
		return dropped
	case s.on.has(nodeSymmetry), s.memo.keeps():
		return rests
	}
	return admitted
}

func (ss *starts) bound(st *state) (status status) {
	s, l := ss.s, ss.s.ledger
	defer s.recoverCondition(&status)
	var bounds [len(s.moves)]int
	for i := range st.runs {
		r := &st.runs[i]
		w := s.world.of(st, r)
		if !r.Admits(s.census(r)) || r.Assume != nil && !r.Assume(w) {
			l.count(&l.tally.excluded, st.ids)
			return dropped
		}
		bounds[i] = r.Limit(w)
	}
	for i := range st.runs {
		st.runs[i].bound, l.outcome.Bound = bounds[i], max(l.outcome.Bound, bounds[i])
	}
	return admitted
}
