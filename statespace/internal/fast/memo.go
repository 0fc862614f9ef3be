package fast

// What robots compute is remembered from one labelling to the next.
//
// While all starts share the search, merged states are kept after they are played, since the next
// labelling of the same graph meets most of them again. Suppose that the robots of a state made no
// choice, and that nothing looked at the terrain: it is watched, so no sense can do so unnoticed.
// Then their actions depend only on the state and on the answers about IDs, and are remembered in
// a tree of those questions. If the rounds that follow can be skipped, the next state depends only
// on where the skip leaves everybody, which is worked out anew on each labelling: it is remembered
// as an edge. So is the end of a run. Following the tree and an edge thus does what playing would, and the first playing
// has already put the phases into the outcome. Anything else is played as usual.

import (
	"slices"

	"gathercheck/statespace/internal/idset"
)

// maxKept[k] is the number of kept states of k robots past which all are dropped between two
// labellings. Those of more robots outgrow the processor's cache, and playing is as fast.
var maxKept = [maxRobots + 1]int{1: 1 << 13, 2: 1 << 13, 3: 1 << 15}

type memo struct {
	s    *search
	kept []*state
	// chosen is room for the run of a leaf.
	chosen run
}

// A memoNode is a node of a kept state's tree: a question, a leaf or, at first, neither.
type memoNode struct {
	asks     bool
	question idset.Question
	answers  [2]*memoNode // no and yes

	// chosen is the bodies once the robots have chosen. With the bound, it is all that a skip is planned from.
	chosen []body
	bound  int
	edges  []edge
	// ends is true of a leaf at which the run ends well.
	ends bool
}

type edge struct {
	arrival
	to       *state
	renamed  bool
	renaming idset.Renaming
}

// An arrival is where and when a skip ends. With the order of IDs, it decides the next state.
type arrival struct {
	// robots has a byte for each: its node, whether its trip is over, and whether it reports.
	robots uint64
	span   int
	order  idset.Order
}

// keeps reports whether merged states are kept. Without errands there is little to gain.
func (m *memo) keeps() bool {
	return m.s.on.has(memoing) && m.s.starts.shared() && len(m.s.errands.run) > 0
}

// keep keeps a state that has been merged, if any are kept.
func (m *memo) keep(st *state) {
	if !st.kept && m.keeps() {
		st.kept, m.kept = true, append(m.kept, st)
	}
}

// recall plays the saved state, which is kept, for a set of IDs from memory. It leaves the IDs for
// which it cannot as forks.
func (m *memo) recall(n *memoNode, ids idset.Set) {
	switch {
	case ids.Empty():
	case n != nil && n.asks:
		no, yes := m.s.space.Split(ids, n.question)
		m.recall(n.answers[0], no)
		m.recall(n.answers[1], yes)
	case n != nil && n.ends:
		m.s.ledger.finish(m.s.forks.saved)
	case n == nil || n.chosen == nil || !m.followEdge(n, ids):
		m.s.forks.pending = append(m.s.forks.pending, fork{ids: ids})
	}
}

func (m *memo) followEdge(n *memoNode, ids idset.Set) bool {
	s, r := m.s, &m.chosen
	saved, moves := s.forks.saved, &s.moves[0]
	r.subject, r.bound, r.bodies = s.subjects[0], n.bound, n.chosen
	for slot := range r.bodies {
		if b := &r.bodies[slot]; b.mode == onTrip {
			if t := s.trips.from(b.errand, b.start, b.wakeAt-saved.round); !t.usable || len(t.nodes) == 1 {
				return false
			}
		}
	}
	if !s.planSkip(saved, r, moves) {
		return false
	}
	s.effort++
	arrival := m.arrival(r, moves, ids.Order)
	for i := range n.edges {
		if n.edges[i].arrival == arrival {
			// The next labelling is much like this one, so this edge goes first.
			e := &n.edges[0]
			if i > 0 {
				*e, n.edges[i] = n.edges[i], *e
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

func (m *memo) arrival(r *run, moves *moves, order idset.Order) arrival {
	const tripOver, tripReports = 1 << 4, 1 << 5
	a := arrival{span: moves.span, order: order}
	for slot := range r.bodies {
		robot := moves.paths[slot].at(a.span)
		if b := &r.bodies[slot]; b.mode == onTrip && a.span >= len(moves.paths[slot])-1 {
			if robot |= tripOver; m.s.trips.of(b).reports {
				robot |= tripReports
			}
		}
		a.robots = a.robots<<8 | uint64(robot)
	}
	return a
}

// learn takes over a copy of the saved state, which is kept, and plays it, noting what it can.
func (m *memo) learn(st *state) {
	s, f, r, moves := m.s, &m.s.forks, &st.runs[0], &m.s.moves[0]
	looks := s.terrain.Reads()
	f.playing, f.noting, f.trail = st, true, f.trail[:0]
	status := s.compute(st, r)
	if f.noting = false; status != goesOn {
		s.ledger.fail(st, status)
		s.release(st)
		return
	}
	var leaf *memoNode
	switch {
	case s.terrain.Reads() != looks || f.asked > 0:
	case r.done == r.everyone():
		if end := m.leaf(); end != nil {
			end.ends = s.judge(st, r) == finished
		}
	case st.round < r.bound && m.joinTrips(st, r) && s.planSkip(st, r, moves):
		leaf = m.leaf()
	}
	if leaf == nil {
		s.play(st)
		return
	}
	if s.effort++; leaf.chosen == nil {
		leaf.chosen, leaf.bound = slices.Clone(r.bodies), r.bound
	}
	e := edge{arrival: m.arrival(r, moves, st.ids.Order)}
	if s.advance(st, moves.span); s.on.has(renaming) {
		e.renaming, e.renamed = sortRobots(s.space, st)
	}
	e.to = s.unite(st)
	if !slices.ContainsFunc(leaf.edges, func(known edge) bool { return known.arrival == e.arrival }) {
		leaf.edges = append(leaf.edges, e)
	}
}

// joinTrips puts the robots that start an errand on its trip, and reports whether no other
// errand has a move to plan. followEdge looks at those trips anew.
func (m *memo) joinTrips(st *state, r *run) bool {
	for r.unplanned != 0 {
		b := &r.bodies[r.unplanned.first()]
		if b.mode != starting {
			return false
		}
		if m.s.planErrand(st, r, r.unplanned.first()); b.mode != onTrip {
			return false
		}
	}
	return true
}

// leaf returns the end of the trail in the saved state's tree, or nil if the tree asks other
// questions. That happens where a comparison was already implied in one playing only.
func (m *memo) leaf() *memoNode {
	link := &m.s.forks.saved.tree
	for _, a := range m.s.forks.trail {
		if *link == nil {
			*link = &memoNode{asks: true, question: a.question}
		}
		n := *link
		if !n.asks || n.question != a.question {
			return nil
		}
		if link = &n.answers[0]; a.yes {
			link = &n.answers[1]
		}
	}
	if *link == nil {
		*link = new(memoNode)
	}
	if (*link).asks {
		return nil
	}
	return *link
}

// trim is forget, if too many states are kept.
func (m *memo) trim() {
	if len(m.kept) > maxKept[m.s.robots] {
		m.forget()
	}
}

// forget drops all kept states. The frontier must be empty.
func (m *memo) forget() {
	for _, st := range m.kept {
		m.s.frontier.unlink(st)
		st.kept, st.tree = false, nil
		m.s.release(st)
	}
	m.kept = m.kept[:0]
}
