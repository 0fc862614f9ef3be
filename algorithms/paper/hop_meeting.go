package paper

import (
	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// maxHops is the deepest search that a robot can remember.
const maxHops = 8

var (
	hopsParam = algorithms.IntParam("hops", "i, the distance within which two robots start", "1", 1, maxHops)
	bitsParam = algorithms.IntParam("bits", "the number of cycles of hop meeting, one for each bit of an ID", "the bits of the largest ID", 0, 64)
)

// hopMeeting is i-Hop-Meeting, section 2.3. In each cycle a robot reads one bit of its ID:
// on a 1 it visits all nodes within i hops, on a 0 or out of bits it stays. A robot that
// finds company stays until the procedure ends.
type hopMeeting struct {
	hops, start, cycle, end int
	search                  *algorithms.Errand[search]
	phase                   algorithms.Label
}

func newHopMeeting(s algorithms.Setting, hops int, step string, start int) *hopMeeting {
	h := &hopMeeting{hops: hops, start: start, cycle: cycleRounds(s.Nodes-1, hops), phase: phase(step, "hop meeting")}
	h.end = start + h.cycle*s.Int(bitsParam.Name, s.IDBits)
	h.search = algorithms.NewErrand("search", h.visit)
	return h
}

// cycleRounds is T(i): the sum of 2·degree^j for j from 1 to i.
func cycleRounds(degree, hops int) (rounds int) {
	for range hops {
		rounds = (rounds + 2) * degree
	}
	return rounds
}

// step is for the rounds before h.end.
func (h *hopMeeting) step(v algorithms.View) algorithms.Action {
	v.Phase(h.phase)
	if !v.Alone() {
		return algorithms.WaitUntil(h.end, algorithms.OnTime)
	}
	// Nobody leaves company, so a robot that is alone is at the start of a cycle.
	cycleEnd := v.Round() + h.cycle
	if v.Bit(v.ID(), (v.Round()-h.start)/h.cycle) {
		return h.search.Run(cycleEnd, algorithms.OnCompany)
	}
	return algorithms.WaitUntil(cycleEnd, algorithms.OnCompany)
}

// A search is a depth-first walk to a bounded depth. Nodes cannot be recognised, so it
// takes every port but the one that it came by.
type search struct {
	Depth uint8
	// Deeper is true if the last move led away from home.
	Deeper bool
	// Next[d] is the next port to take at depth d, and Parent[d] the port back from there.
	Next, Parent [maxHops]uint8
}

func (h *hopMeeting) visit(m *search, s *algorithms.Senses) algorithms.Action {
	d := m.Depth
	if m.Deeper {
		if m.Deeper = false; int(d) == h.hops {
			m.Depth--
			return algorithms.Back()
		}
		m.Parent[d] = uint8(s.Entry())
	}
	if d > 0 && m.Next[d] == m.Parent[d] {
		m.Next[d]++
	}
	switch port := int(m.Next[d]); {
	case port < s.Degree():
		m.Next[d]++
		m.Depth, m.Deeper = d+1, true
		return algorithms.Move(port)
	case d == 0:
		return algorithms.Terminate()
	}
	parent := int(m.Parent[d])
	m.Depth, m.Next[d], m.Parent[d] = d-1, 0, 0
	return algorithms.Move(parent)
}

// HopMeeting returns i-Hop-Meeting, which brings some two robots together.
func HopMeeting() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "hop-meeting",
		Summary: "two robots meet, if all start apart and some two within i hops (section 2.3)",
		Params:  []algorithms.Param{hopsParam, bitsParam},
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			h := newHopMeeting(s, s.Int(hopsParam.Name, 1), "", 0)
			step := func(_ *nothing, v algorithms.View) algorithms.Action {
				if v.Round() == h.end {
					return algorithms.Terminate()
				}
				return h.step(v)
			}
			return algorithms.Spec{
				Program: algorithms.Define(step),
				Problem: invariants.Meeting,
				Start:   invariants.Dispersed,
				Assume:  func(w invariants.World) bool { return w.Closest() <= h.hops },
				Bound:   func(invariants.World) int { return h.end },
				Phases:  []algorithms.Label{h.phase},
			}, nil
		},
	}
}
