package model

// An Odometer makes choices for deterministic code: run that again until Next returns false,
// and it has had every sequence of answers.
type Odometer struct {
	digits []digit
	asked  int
}

type digit struct{ answer, options int }

// Choose gives one of n answers.
func (o *Odometer) Choose(n int) int {
	if n == 1 {
		return 0
	}
	if o.asked == len(o.digits) {
		o.digits = append(o.digits, digit{0, n})
	}
	o.asked++
	return o.digits[o.asked-1].answer
}

// Next goes on to the next sequence of answers, and reports whether there is one.
func (o *Odometer) Next() bool {
	o.asked = 0
	for last := len(o.digits) - 1; last >= 0; last-- {
		if w := &o.digits[last]; w.answer+1 < w.options {
			w.answer++
			return true
		}
		o.digits = o.digits[:last]
	}
	return false
}

// Ways returns how many sequences there are, if all have the choices of the one at hand.
func (o *Odometer) Ways() float64 {
	ways := 1.0
	for _, d := range o.digits {
		ways *= float64(d.options)
	}
	return ways
}

// Rewind gives the answers at hand once more.
func (o *Odometer) Rewind() { o.asked = 0 }

// Asked counts the choices among several answers since the last call of Next.
func (o *Odometer) Asked() int { return o.asked }
