package reference

import (
	"fmt"

	"gathercheck/internal/model"
	"gathercheck/internal/rules"
)

// An errand is a robot's errand, under way or reported. The zero value is none.
type errand struct {
	kind  *model.Errand
	next  model.Order // planned on arrival
	entry int
	cause error // the panic, if next is Fail
}

func (e *errand) walking() bool { return e.kind != nil && e.next.Kind != model.Report }

// noteErrand starts, keeps or drops the errand, as the robot's new order says.
func (r *robot) noteErrand() {
	switch r.order.Kind {
	case model.Run:
		r.errand = errand{kind: r.order.Errand, entry: model.NoPort}
		r.walker.Restart(r.order.Errand)
		r.planMove(false)
	case model.Resume:
		if !r.errand.walking() {
			panic("it resumes an errand, but has none under way")
		}
	case model.Exchange:
	default:
		r.errand = errand{}
	}
}

// planMove asks the errand for its next move. A panic counts only once that
// move is due, since the robot may yet drop the errand.
func (r *robot) planMove(token bool) {
	e := &r.errand
	r.described = nil
	defer func() {
		if cause := recover(); cause != nil {
			rules.Rethrow(cause)
			err, ok := cause.(error)
			if !ok {
				err = fmt.Errorf("%v", cause)
			}
			e.next, e.cause = model.Order{Kind: model.Fail}, err
		}
	}()
	model.Arrive(&r.senses, r.Degree(), e.entry, token)
	switch e.next = model.Open(r.walker.Next(&r.senses)); e.next.Kind {
	case model.Move, model.Take, model.Back, model.Report:
	case model.Terminate:
		*e = errand{}
	default:
		panic("an errand can only move, go back, terminate or report")
	}
}

// escorted reports whether a robot that escorts this one is on its node.
func (r *robot) escorted() bool {
	for _, other := range r.run.robots {
		if other.order.Kind == model.Escort && other.order.Leader() == r.id && other.node == r.node {
			return true
		}
	}
	return false
}

func (r *robot) Busy() bool { return r.errand.walking() }

func (r *robot) Reported(kind *model.Errand) model.Routine {
	if r.errand.kind != kind || r.errand.walking() {
		return nil
	}
	return r.walker.Root()
}
