package fast

// playBoth plays a round of two runs side by side, as reference.Compare does. The
// state is violated if they part, and finished if they end alike.
func (s *search) playBoth(st *state) status {
	a, b, stepsA, stepsB := &st.runs[0], &st.runs[1], &s.steps[0], &s.steps[1]
	statusA := s.decide(st, a, stepsA)
	statusB := s.decide(st, b, stepsB)
	switch {
	case statusA == dropped || statusB == dropped:
		return dropped
	case statusA != statusB:
		return violated
	case statusA != goesOn:
		return finished
	}
	span := min(stepsA.span, stepsB.span)
	for slot := range a.bodies {
		if a.done != b.done || !stepsA.paths[slot].same(stepsB.paths[slot], span) {
			return violated
		}
	}
	alarmA, alarmB := s.move(st, a, stepsA, span), s.move(st, b, stepsB, span)
	return st.advance(span, alarmA || alarmB)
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
