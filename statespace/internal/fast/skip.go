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
)

// planSkip fills in steps, if all paths are known in advance.
func (s *search) planSkip(st *state, r *run, steps *steps) bool {
	if s.NoSkip || r.stopping != 0 {
		return false
	}
	end := r.bound
	var moving, waking slots
	for slot := range r.bodies {
		b := &r.bodies[slot]
		p := standing(b.node)
		if b.kind != model.Wait && b.kind != model.Terminate {
			if b.kind < model.Wait || b.gait == planned {
				return false
			}
			if p = s.pathOf(r, slot, len(r.bodies)); p == nil {
				return false
			}
		}
		if len(p) > 1 {
			moving |= only(slot)
		}
		if b.wake {
			waking |= only(slot)
		}
		steps.paths[slot&(maxRobots-1)], end = p, min(end, b.wakeAt)
	}
	if len(r.rounds) > 0 {
		if i, _ := slices.BinarySearch(r.rounds, st.round+1); i < len(r.rounds) {
			end = min(end, r.rounds[i])
		}
	}
	switch steps.span = end - st.round; {
	case moving != 0 && r.always:
		steps.span = 1
	case waking != 0:
		steps.stopAtMeeting(moving, waking, s.everyone)
	}
	return true
}

// pathOf returns a robot's path, or nil if it is not known in advance. It follows at
// most depth leaders.
func (s *search) pathOf(r *run, slot, depth int) path {
	b := &r.bodies[slot]
	switch {
	case b.gait == onTrip:
		if t := s.tripOf(b); t.holds(r, slot) {
			return t.nodes[b.strides:]
		}
		return nil
	case b.gait == planned, b.kind < model.Terminate:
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
func (steps *steps) stopAtMeeting(moving, waking, others slots) {
	for ; moving != 0; moving = moving.rest() {
		mover := moving.first()
		others &^= only(mover)
		watched := others
		if !waking.has(mover) {
			watched &= waking
		}
		for ; watched != 0 && steps.span > 1; watched = watched.rest() {
			steps.span = firstChange(steps.paths[mover], steps.paths[watched.first()], steps.span)
		}
	}
}

// firstChange returns the first time, up to limit, at which two paths meet or part.
func firstChange(p, q path, limit int) int {
	if len(p) == len(q) && &p[0] == &q[0] {
		return limit // an escort shares its leader's path
	}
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
