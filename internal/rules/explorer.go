package rules

// An Explorer is the adversary that tries all answers, depth first and the benign ones first. Put
// the same questions to it again after each call of Advance.
type Explorer struct {
	// path has the questions of the last time, and the answers for this one. The first asked
	// of them have been put again.
	path  []branch
	asked int
	// strayed is true if the same answers have led to another question.
	strayed bool
}

type branch struct {
	answer, options int
	// moot is the question's Moot, and matters is false while that has been true every time.
	moot    *bool
	matters bool
}

// Answer implements Adversary.
func (e *Explorer) Answer(q *Question) int {
	if e.asked == len(e.path) {
		e.path = append(e.path, branch{options: q.Options})
	}
	b := &e.path[e.asked]
	if e.asked, b.moot = e.asked+1, q.Moot; b.options != q.Options {
		e.strayed = true
		return 0
	}
	return b.answer
}

// NextCrash implements Adversary.
func (e *Explorer) NextCrash(round int) int { return round }

// Strayed reports whether the same answers have led to other questions.
func (e *Explorer) Strayed() bool { return e.strayed || e.asked < len(e.path) }

// AppendAnswers appends the answers at hand.
func (e *Explorer) AppendAnswers(answers []int) []int {
	for _, b := range e.path[:e.asked] {
		answers = append(answers, b.answer)
	}
	return answers
}

// Reset starts again from the first sequence of answers.
func (e *Explorer) Reset() { e.path, e.asked = e.path[:0], 0 }

// Advance goes on to the next sequence of answers, and reports whether there is one. If there is
// none, the explorer is as after Reset.
func (e *Explorer) Advance() bool {
	next := -1
	for i := range e.path {
		b := &e.path[i]
		if b.matters = b.matters || b.moot == nil || !*b.moot; b.matters && b.answer+1 < b.options {
			next = i
		}
	}
	if e.path, e.asked = e.path[:next+1], 0; next >= 0 {
		e.path[next].answer++
	}
	return next >= 0
}
