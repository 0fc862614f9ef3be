package fast

// playBoth plays a round of two runs side by side, as reference.Compare does. The
// state is violated if they part, and finished if they end alike.
func (s *search) playBoth(st *state) status {
	a, b, movesA, movesB := &st.runs[0], &st.runs[1], &s.moves[0], &s.moves[1]
	for slot := range a.bodies {
		s.view.picked[slot] = s.view.picked[slot][:0]
	}
	statusA := s.conclude(st, a, movesA, s.computeAndPlan(st, a))
	statusB := s.conclude(st, b, movesB, s.computeAndPlan(st, b))
	switch {
	case statusA == dropped || statusB == dropped:
		return dropped
	case statusA == misbehaved || statusB == misbehaved:
		return misbehaved
	case statusA == overran || statusB == overran:
		return overran
	case statusA != statusB:
		return violated
	case statusA != goesOn:
		return finished
	}
	span := min(movesA.span, movesB.span)
	for slot := range a.bodies {
		if a.done != b.done || !movesA.paths[slot].same(movesB.paths[slot], span) {
			return violated
		}
	}
	return s.advance(st, span)
}

// same reports whether two paths agree for span rounds.
func (p path) same(q path, span int) bool {
	for i := range min(span+1, max(len(p), len(q))) {
		if p.at(i) != q.at(i) {
			return false
		}
	}
	return true
}
