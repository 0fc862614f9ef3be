package fast

// What robots compute is remembered from one labelling to the next.
//
// While all starts share the search, merged states are kept after they are played, since
// the next labelling of the same graph meets most of them again. If no robot of a
// state read a port or an errand's result, what they chose depends only on the state and
// on the answers about IDs: it is remembered in a tree of those questions. If the rounds
// that follow can be skipped, the next state depends only on where the skip leaves
// everybody, which is worked out anew on each labelling: it is remembered as an edge.
// Following the tree and an edge thus does what playing would, and the first playing has
// already put the phases into the outcome. Anything else is played as usual.

import (
	"slices"

	"gathercheck/statespace/internal/idset"
)

// maxKept[k] is the number of kept states of k robots past which all are dropped between two
// labellings. Those of more robots outgrow the processor's cache, and playing is as fast.
var maxKept = [maxRobots + 1]int{1: 1 << 13, 2: 1 << 13, 3: 1 << 15}

// A memo is a node of a kept state's tree: a question, a leaf or, at first, neither.
type memo struct {
	asks     bool
	question idset.Question
	answers  [2]*memo // no and yes

	// chosen is the bodies once the robots have chosen. It is all that a skip is planned from.
	chosen []body
	edges  []edge
}

type edge struct {
	landing
	to       *state
	renamed  bool
	renaming idset.Renaming
}

// A landing is all that a skip takes from the labelling, and the order of IDs.
type landing struct {
	// robots has a byte for each: its node, whether its trip is over, and whether it reports.
	robots uint64
	span   int
	order  idset.Order
}

type answer struct {
	question idset.Question
	yes      bool
}

// A notebook is the search's part in remembering.
type notebook struct {
	// remembers is true if this search may, in a pass that all starts share.
	remembers bool
	kept      []*state
	// While learning, trail lists the answers given, and sawGraph tells if a robot's choice
	// may depend on the labelling.
	learning, sawGraph bool
	trail              []answer
	// remembered is room for the run of a leaf.
	remembered run
}

// keeps reports whether merged states are kept. Without errands there is little to gain.
func (s *search) keeps() bool { return s.remembers && s.origin == nil && len(s.errands) > 0 }

func (s *search) keep(st *state) { st.kept, s.kept = true, append(s.kept, st) }

// recall plays the kept state s.saved for a set of IDs from memory, and leaves the IDs for which
// it cannot in s.halves.
func (s *search) recall(m *memo, ids idset.Set) {
	switch {
	case ids.Empty():
	case m != nil && m.asks:
		no, yes := s.space.Split(ids, m.question)
		s.recall(m.answers[0], no)
		s.recall(m.answers[1], yes)
	case m == nil || m.chosen == nil || !s.followEdge(m, ids):
		s.halves = append(s.halves, ids)
	}
}

func (s *search) followEdge(m *memo, ids idset.Set) bool {
	r, steps, round := &s.remembered, &s.steps[0], s.saved.round
	r.subject, r.bound, r.bodies = s.subjects[0], s.saved.runs[0].bound, m.chosen
	for slot := range r.bodies {
		if b := &r.bodies[slot]; b.gait == onTrip {
			if t := s.tripFrom(b.errand, b.start, b.wakeAt-round); !t.usable || len(t.nodes) == 1 {
				return false
			}
		}
	}
	if !s.planSkip(s.saved, r, steps) {
		return false
	}
	s.effort++
	landing := s.landing(r, steps, ids.Order)
	for i := range m.edges {
		if m.edges[i].landing == landing {
			// The next labelling is much like this one, so this edge goes first.
			e := &m.edges[0]
			if i > 0 {
				*e, m.edges[i] = m.edges[i], *e
			}
			if e.renamed {
				ids = s.space.Rename(ids, &e.renaming)
			}
			s.join(e.to, ids)
			return true
		}
	}
	return false
}

func (s *search) landing(r *run, steps *steps, order idset.Order) landing {
	const tripOver, tripReports = 1 << 4, 1 << 5
	l := landing{span: steps.span, order: order}
	for slot := range r.bodies {
		robot := steps.paths[slot].at(l.span)
		if b := &r.bodies[slot]; b.gait == onTrip && l.span >= len(steps.paths[slot])-1 {
			if robot |= tripOver; s.tripOf(b).reports {
				robot |= tripReports
			}
		}
		l.robots = l.robots<<8 | uint64(robot)
	}
	return l
}

// learn takes over a copy of the kept state s.saved and plays it, noting what it can.
func (s *search) learn(st *state) {
	r, steps := &st.runs[0], &s.steps[0]
	s.learning, s.sawGraph, s.trail = true, false, s.trail[:0]
	legal := s.compute(st, r)
	if s.learning = false; !legal {
		s.violate(st)
		s.release(st)
		return
	}
	var leaf *memo
	if !s.sawGraph && st.round < r.bound && s.planSkip(st, r, steps) {
		leaf = s.leaf()
	}
	if leaf == nil {
		s.play(st)
		return
	}
	if s.effort++; leaf.chosen == nil {
		leaf.chosen = slices.Clone(r.bodies)
	}
	e := edge{landing: s.landing(r, steps, st.ids.Order)}
	st.advance(steps.span, s.move(st, r, steps, steps.span))
	e.renamed = !s.NoRename && s.sortRobots(st)
	e.renaming, e.to = s.renaming, s.merge(st)
	for i := range leaf.edges {
		if leaf.edges[i].landing == e.landing {
			return
		}
	}
	leaf.edges = append(leaf.edges, e)
}

// leaf returns the end of the trail in the tree of s.saved, or nil if the tree asks other
// questions. That happens where a comparison was already implied in one playing only.
func (s *search) leaf() *memo {
	link := &s.saved.memo
	for _, a := range s.trail {
		if *link == nil {
			*link = &memo{asks: true, question: a.question}
		}
		m := *link
		if !m.asks || m.question != a.question {
			return nil
		}
		if link = &m.answers[0]; a.yes {
			link = &m.answers[1]
		}
	}
	if *link == nil {
		*link = new(memo)
	}
	if (*link).asks {
		return nil
	}
	return *link
}

// forgetKept drops all kept states. The frontier must be empty.
func (s *search) forgetKept() {
	for _, st := range s.kept {
		s.unlink(st)
		st.kept, st.memo = false, nil
		s.release(st)
	}
	s.kept = s.kept[:0]
}
