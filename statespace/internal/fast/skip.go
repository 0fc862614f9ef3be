package fast

// Rounds in which nobody computes are skipped.
//
// While every robot waits, escorts or is on a trip, its path is known in advance. No
// sign changes and nobody terminates, so nothing can happen until an action runs out,
// a robot that wakes on company sees a change, the bound is reached or an invariant
// falls due. The skip ends at the first of these. An invariant of every round needs no
// second look while nobody moves, unless it read the round.

import (
	"bytes"
	"slices"

	"gathercheck/internal/model"
	"gathercheck/internal/shape"
)

// A path lists a robot's node in this round and those to come. It stays on the last.
type path []uint8

func (p path) at(i int) uint8 { return p[min(i, len(p)-1)] }

var nodeNumbers = [shape.MaxNodes]uint8{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

func standing(node int8) path { return nodeNumbers[node : node+1] }

// steps holds the moves of all robots for the next span rounds.
type steps struct {
	span   int
	paths  [maxRobots]path
	single [maxRobots][2]uint8 // room for paths of one move
}

// planSkip fills in steps, if all paths are known in advance.
func (s *search) planSkip(st *state, r *run, steps *steps) bool {
	if s.NoSkip {
		return false
	}
	end := r.bound
	for slot := range r.bodies {
		b := &r.bodies[slot]
		if b.wakeAt == st.round+1 && b.kind < model.Wait || b.gait == planned {
			return false
		}
		end = min(end, b.wakeAt)
	}
	moving := false
	for slot := range r.bodies {
		p := s.pathOf(r, slot, len(r.bodies))
		if p == nil {
			return false
		}
		steps.paths[slot], moving = p, moving || len(p) > 1
	}
	if i, _ := slices.BinarySearch(r.rounds, st.round+1); i < len(r.rounds) {
		end = min(end, r.rounds[i])
	}
	steps.span = end - st.round
	switch {
	case moving && r.always:
		steps.span = 1
	case moving:
		steps.stopAtMeeting(r)
	}
	return true
}

// pathOf returns a robot's path, or nil if it is not known in advance. It follows at
// most depth leaders.
func (s *search) pathOf(r *run, slot, depth int) path {
	b := &r.bodies[slot]
	switch {
	case b.gait == onTrip && s.tripHolds(r, slot):
		return s.tripOf(b).nodes[b.strides:]
	case b.gait == onTrip:
		return nil
	case b.kind != model.Escort:
		return standing(b.node)
	case b.leader < 0 || depth == 0:
		return nil
	}
	leader := &r.bodies[b.leader]
	if leader.gait == onTrip {
		if token := s.tripOf(leader).token[leader.strides:]; int8(token[0]) == b.node {
			return token
		}
		return nil
	}
	switch p := s.pathOf(r, int(b.leader), depth-1); {
	case len(p) == 1:
		return standing(b.node)
	case leader.node == b.node:
		return p
	}
	return nil
}

// stopAtMeeting shortens the span to the first change of company that wakes a robot.
func (steps *steps) stopAtMeeting(r *run) {
	for a := range r.bodies {
		for b := range a {
			if r.bodies[a].wake || r.bodies[b].wake {
				steps.span = firstChange(steps.paths[a], steps.paths[b], steps.span)
			}
		}
	}
}

// firstChange returns the first time, up to limit, at which two paths meet or part.
func firstChange(p, q path, limit int) int {
	if len(p) < len(q) {
		p, q = q, p
	}
	if limit < len(p) {
		p, q = p[:limit+1], q[:min(len(q), limit+1)]
	}
	together := p[0] == q[0]
	for i, node := range q {
		if (p[i] == node) != together {
			return i
		}
	}
	rest, last := p[len(q):], q[len(q)-1]
	if !together {
		if i := bytes.IndexByte(rest, last); i >= 0 {
			return len(q) + i
		}
		return limit
	}
	for i, node := range rest {
		if node != last {
			return len(q) + i
		}
	}
	return limit
}
