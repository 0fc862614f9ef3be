package fast

// Havoc abstraction: a lone robot is dropped once no port can change how it ends.
//
// With one robot and no condition of the algorithm's own, its position matters only until the
// problem is solved, which for exploration is when every node is visited. From then on, the robot
// is played against an adversary who picks any degree and ports in every round. That covers
// every graph. If the robot always terminates legally and in time, makes no choice, reads no bit
// of its ID, and shows nothing that the outcome lacks (more rounds, more memory, a new phase), then
// no choice of ports can change the outcome, and the run is dropped. Otherwise it is played as usual.

import (
	"slices"

	"gathercheck/internal/graph"
	"gathercheck/statespace/internal/idset"
	"gathercheck/statespace/internal/work"
)

// havocBudget is the most states that the adversary may visit.
const havocBudget = 20_000

// The adversary's graph: the robot is on standInNode, came from standInFrom, and all
// ports lead to standInFrom.
const standInNode, standInFrom = 0, 1

type havoc struct {
	s *search
	// standIn is a search of its own on the adversary's graph. It can add nothing to the outcome:
	// spoilt is set if it tries.
	standIn *search
	spoilt  bool
	// safe remembers the answer for each state seen, without its position. More may be safe once
	// the outcome has grown, so it is good only while the ledger has this many news.
	safe          map[string]bool
	news, visited int
	key           []byte
}

// settled reports whether a state that needs a port, or has just visited the last node, can be dropped.
func (h *havoc) settled(st *state) bool {
	s, r := h.s, &st.runs[0]
	if r.bound == unadmitted || s.ledger.outcome.Slowest == nil || r.explores && r.visited.Len() < s.nodes {
		return false
	}
	if h.standIn == nil {
		h.prepare()
	}
	if h.news != s.ledger.news {
		clear(h.safe)
		h.news, h.visited = s.ledger.news, 0
	}
	// A robot that waits to learn where its port leads has that port. Any will do.
	if b := &r.bodies[0]; s.late.need.to == graph.Unknown {
		defer func(port int8) { b.port = port }(b.port)
		b.port = 0
	}
	return h.survives(st)
}

func (h *havoc) prepare() {
	s := h.s
	job := work.Job{}
	job.Cell.Robots, job.Cell.MaxID = 1, s.maxID
	h.standIn = newSearch(s.ctx, job, strategy{allowed: s.on & skipping}, s.subjects, s.space, s.labelling())
	h.standIn.ledger, h.standIn.errands, h.safe = s.ledger, s.errands, map[string]bool{}
	l := &graph.Labelling{Symmetry: s.labelling().Symmetry}
	for port := range graph.MaxNodes {
		l.To[standInNode][port] = standInFrom
	}
	h.standIn.terrain.Get().Labelling = l
}

func (h *havoc) keyOf(st *state) []byte {
	b := &st.runs[0].bodies[0]
	node, from := b.node, b.from
	b.moveToStandIn()
	h.key = st.appendKey(h.key[:0], h.s.errands)
	b.node, b.from = node, from
	return h.key
}

func (b *body) moveToStandIn() {
	if b.node = standInNode; b.from != nowhere {
		b.from = standInFrom
	}
}

// survives reports whether a state is safe against every degree and pair of ports.
func (h *havoc) survives(st *state) bool {
	if safe, known := h.safe[string(h.keyOf(st))]; known || h.visited > havocBudget {
		return safe
	}
	h.visited++
	key, safe, maxDegree := string(h.key), true, slices.Max(h.s.degree[:])
	for degree := 1; safe && degree <= maxDegree; degree++ {
		for entry := 0; safe && entry < degree; entry++ {
			// Most rounds never read the port by which the robot left, so try first without one.
			var readsExit bool
			safe, readsExit = h.survivesRound(st, degree, entry, graph.Unknown)
			for exit := 0; safe && readsExit && exit < maxDegree; exit++ {
				safe, _ = h.survivesRound(st, degree, entry, exit)
			}
		}
	}
	h.safe[key] = safe
	return safe
}

func (h *havoc) survivesRound(original *state, degree, entry, exit int) (safe, readsExit bool) {
	s := h.standIn
	st := s.clone(original)
	defer s.release(st)
	st.ids = idset.Ordered(0)
	r, l := &st.runs[0], s.labelling()
	r.bodies[0].moveToStandIn()
	r.at = [graph.MaxNodes]slots{standInNode: only(0)}
	s.degree[standInNode], l.Port[standInNode][standInFrom], l.Port[standInFrom][standInNode] = degree, int8(entry), int8(exit)
	s.forks.reset()
	h.spoilt, s.late.need.open, s.forks.playing = false, false, st
	switch status := s.playRound(st); {
	case h.spoilt && status != needsPort || len(s.forks.pending) > 0:
		return false, false
	case status == needsPort:
		return true, true
	case status == finished:
		return !s.ledger.outcome.Beats(st.round), false
	default:
		return (status == goesOn || status == rests) && h.survives(st), false
	}
}
