package fast

// A script's dicts forget the order of their keys.
//
// Robots that have met the same others in different orders then have the same memory, so far fewer steps
// have to be learnt, and more states merge. The compiled script runs each step that goes through a dict for
// every order, and tells if two differ: see package vm. The search is then void, and starts again with the order kept.

import (
	"errors"

	"gathercheck/internal/model/capability"
)

var errNeedsDictOrder = errors.New("a step depends on the order of a dict, which was not kept")

// forgetDictOrder must be called before the subject's first step.
func (s *subject) forgetDictOrder() {
	if forgetter, ok := s.program.(capability.OrderForgetter); ok {
		forgetter.ForgetDictOrder()
	}
}

// checkDictOrder voids the search if need be. Any other error may have come from a wrong order.
func (s *search) checkDictOrder() {
	if forgetter, ok := s.subjects[0].program.(capability.OrderForgetter); ok && forgetter.DictOrderMatters() {
		s.halt, s.err = true, errNeedsDictOrder
	}
}
