package algorithms

import "gathercheck/internal/model"

// Senses is all that an errand perceives:
//
//	Degree() int
//	Entry() int      // NoPort before the errand's first move
//	TokenHere() bool // on arrival, a robot that escorts this one was on the node
//
// It also has Ports, Arrival, First, Take and Number, as a [View] does.
type Senses = model.Senses

// An Errand is a walk that depends on the graph alone: it sees neither the round
// nor IDs, and of other robots only the walker's own escort. So the fast engine
// computes it once for each start node and reuses it in every run on the graph.
type Errand[M any] struct{ errand model.Errand }

// NewErrand defines an errand. Its memory M starts empty, and is plain data as
// for [Define]. Before each move, next returns [Move], [Back] or a Take (perhaps
// [Alone]), calls another by [Errand.Call], or ends the errand, at no cost in rounds, by [Terminate] or [Report].
// Make errands in [Algorithm.Build], not in a step function.
func NewErrand[M any](name string, next func(memory *M, s *Senses) Action) *Errand[M] {
	model.LayoutOf[M]() // for its check
	start := func() model.Routine { return &routine[M]{next: next} }
	return &Errand[M]{model.Errand{Name: name, New: start}}
}

// Run is the action of walking the errand and then waiting, until a round. If
// the errand is not over by then, the robot is stepped all the same and finds
// itself [View.Busy]. A robot on an errand forgets its ports and learns none.
func (e *Errand[M]) Run(until int, wake Wake) Action {
	return model.Seal(model.Order{Kind: model.Run, Errand: &e.errand, Arg: until, How: wake.manner()})
}

// Result copies the errand's final memory, if the robot's last action ran it to
// a [Report].
func (e *Errand[M]) Result(v View) (memory M, ok bool) {
	if w, ok := v.(model.Reporter).Reported(&e.errand).(*routine[M]); ok {
		return w.Memory, true
	}
	return memory, false
}

// Call is the action by which another errand walks this one, from empty memory and with the
// caller's senses. When it ends, the caller goes on at once. The fast engine works out each
// call once for each node and port of arrival.
func (e *Errand[M]) Call() Action {
	return model.Seal(model.Order{Kind: model.Call, Errand: &e.errand})
}

// Returned copies the errand's final memory, if a call of it has just ended in a [Report].
func (e *Errand[M]) Returned(s *Senses) (memory M, ok bool) {
	if w, ok := model.Returned(s, &e.errand).(*routine[M]); ok {
		return w.Memory, true
	}
	return memory, false
}

type routine[M any] struct {
	model.Plain[M]
	next func(*M, *Senses) Action
}

func (w *routine[M]) Next(s *Senses) Action        { return w.next(&w.Memory, s) }
func (w *routine[M]) CopyFrom(other model.Routine) { w.Memory = other.(*routine[M]).Memory }

// An algorithm's package cannot import model, and the compiler lets it inline a method from there
// only if this package does. A walk calls these two at every move.
var _ = func(s *Senses) int { return s.Degree() + s.Entry() }
