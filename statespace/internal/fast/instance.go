package fast

import (
	"context"
	"errors"
	"slices"

	"gathercheck/enumerate"
	"gathercheck/internal/graph"
	"gathercheck/internal/model"
	"gathercheck/statespace/internal/idset"
	"gathercheck/statespace/internal/work"
)

// Witness returns an instance on a port-labelled graph that violates nothing and can end after
// so many rounds, or nil if there is none.
func Witness(ctx context.Context, job work.Job, ports [][]int, rounds int) (*enumerate.Instance, error) {
	s, err := onLabelling(ctx, job, Options{Off: unorderedDicts}, new(work.Scratch), ports, func(s *search) {
		s.ledger.wanted = rounds
		s.playStarts(false)
	})
	if errors.Is(err, errFound) {
		return s.ledger.outcome.Slowest, nil
	}
	return nil, err
}

// One returns the outcome of one instance of the job's cell, under all schedules.
func One(ctx context.Context, job work.Job, in enumerate.Instance, o Options, scratch *work.Scratch) (*work.Outcome, error) {
	s, err := onLabelling(ctx, job, o, scratch, in.Ports, func(s *search) { s.playInstance(in) })
	if s == nil {
		return nil, err
	}
	s.ledger.bank(nil, nil)
	return s.ledger.outcome, err
}

// Schedule returns a schedule under which an instance of the job's cell ends well after so many
// rounds or, if that is negative, one under which it does not. It has as few faults as any.
func Schedule(ctx context.Context, job work.Job, in enumerate.Instance, rounds int) (events []model.Event, found bool, err error) {
	best := new(bestSchedule)
	var ids idset.Assignment
	_, err = onLabelling(ctx, job, Options{Off: unorderedDicts}, new(work.Scratch), in.Ports, func(s *search) {
		*best, s.onEnd, s.blank.history = bestSchedule{rounds: rounds}, best.offer, new(history)
		ids = s.playInstance(in)
	})
	if _, faulty := errors.AsType[*Faulty](err); faulty || errors.Is(err, work.ErrExhausted) {
		err = nil
	}
	for i, e := range best.events {
		best.events[i].Robot = ids[e.Robot]
	}
	return best.events, best.found, err
}

// playInstance plays one instance, whose robots get their slots by rising ID.
func (s *search) playInstance(in enumerate.Instance) (ids idset.Assignment) {
	for slot, r := range slices.SortedFunc(slices.Values(in.Robots), func(a, b enumerate.Robot) int { return a.ID - b.ID }) {
		ids[slot], s.start.nodes[slot] = r.ID, r.Node
	}
	s.start.shared = false
	s.space.Trim()
	s.push(s.space.Only(ids))
	s.finish()
	return ids
}

func onLabelling(ctx context.Context, job work.Job, o Options, scratch *work.Scratch, ports [][]int, do func(*search)) (*search, error) {
	return tablesOf(job, scratch).search(ctx, job, o.eager(), graph.Labelled(ports), do)
}
