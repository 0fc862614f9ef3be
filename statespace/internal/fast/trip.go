package fast

// An errand is walked once for each start node.
//
// An errand senses only degrees, ports and its token. So on one labelled graph its
// walk from a node, its trip, is always the same, as long as the token does what the
// trip assumed: start with the walker, and follow it whenever it is there and the move
// is not made alone. That is what escorts do, and holds checks before every move
// that they are there. If not, or if the trip faults or outlasts its action, the errand
// is walked stride by stride, as in errand.go.

import (
	"gathercheck/internal/model"
)

// maxTrip is the most strides that a trip may have.
const maxTrip = 1 << 20

// A trip is an errand's whole walk from one node.
type trip struct {
	known, usable bool
	// nodes[i] and token[i] are where the walker and its token are after i strides.
	nodes, token path
	alone        []bool
	// looks is true if the walker ever looked for its token.
	looks   bool
	reports bool
	walker  model.Walker
}

func (s *search) tripOf(b *body) *trip { return &s.errands[b.errand].trips[b.start&lastNode] }

func (s *search) forgetTrips() {
	for _, e := range s.errands {
		for node := range s.graph.N {
			e.trips[node].known = false
		}
	}
}

// joinTrip puts a robot that starts an errand on the trip from its node, if that ends
// within so many rounds.
func (s *search) joinTrip(b *body, rounds int) bool {
	e := s.errands[b.errand]
	t := &e.trips[b.node]
	if !t.known {
		if t.walker == nil {
			t.walker = e.Start()
		}
		t.known, t.usable = true, s.record(t, int(b.node), min(rounds, maxTrip))
		s.effort += len(t.nodes) / 4
	}
	if t.usable {
		b.gait, b.start = onTrip, b.node
		t.advance(b, 0)
	}
	return t.usable
}

// record walks a trip, and reports whether it ends without fault within limit strides.
func (s *search) record(t *trip, node, limit int) (usable bool) {
	defer func() { usable = recover() == nil && usable }()
	walker, senses, l := t.walker, &s.view.senses, s.graph
	walker.Reset()
	nodes, tokens, alone := append(t.nodes[:0], uint8(node)), append(t.token[:0], uint8(node)), t.alone[:0]
	entry, token := model.NoPort, node
	for t.looks = false; len(alone) <= limit; {
		degree := s.degree[node&lastNode]
		model.Arrive(senses, degree, entry, entry != model.NoPort && token == node)
		order := model.Open(walker.Next(senses))
		t.looks = t.looks || model.SawToken(senses)
		port := order.Arg
		if order.Kind == model.Back {
			port = entry
		} else if order.Kind != model.Move {
			t.nodes, t.token, t.alone, t.reports = nodes, tokens, alone, order.Kind == model.Report
			return t.reports || order.Kind == model.Terminate
		}
		if uint(port) >= uint(degree) {
			break
		}
		to := int(l.To[node&lastNode][port&lastNode])
		if token == node && !order.Alone() {
			token = to
		}
		node, entry = to, int(l.Port[to&lastNode][node&lastNode])
		nodes, tokens, alone = append(nodes, uint8(node)), append(tokens, uint8(token)), append(alone, order.Alone())
	}
	return false
}

// advance takes a robot so many rounds further on its trip.
func (t *trip) advance(b *body, rounds int) {
	switch {
	case rounds < len(t.alone)-int(b.strides):
		b.strides += int32(rounds)
	case t.reports:
		b.gait, b.strides = tripReported, 0
	default:
		b.dropErrand()
	}
}

// holds reports whether a robot's token is as its trip assumed, or does not matter.
func (t *trip) holds(r *run, slot int) bool { return !t.looks || t.hasToken(r, slot) }

func (t *trip) hasToken(r *run, slot int) (escorted bool) {
	b := &r.bodies[slot]
	for i := range r.bodies {
		if escort := &r.bodies[i]; escort.escorts(slot) {
			if uint8(escort.node) != t.token[b.strides] {
				return false
			}
			escorted = true
		}
	}
	return escorted
}

// leaveTrip gives a robot a walker of its own, that has come as far as it has.
func (s *search) leaveTrip(r *run, slot int) {
	b := &r.bodies[slot]
	t, strides := s.tripOf(b), int(b.strides)
	s.walkerFor(r, slot).Reset()
	b.start, b.strides = 0, 0
	for i, node := range t.nodes[:strides+1] {
		if b.node = int8(node); i > 0 {
			b.from, b.token = int8(t.nodes[i-1]), t.token[i] == node
		}
		s.planStride(r, slot)
	}
}
