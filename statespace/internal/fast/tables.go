package fast

import (
	"context"
	"errors"
	"slices"

	"gathercheck/internal/graph"
	"gathercheck/statespace/internal/idset"
	"gathercheck/statespace/internal/work"
)

// tables is what a worker keeps from one unit of a cell to the next. None of it changes an outcome.
type tables struct {
	*idset.Space
	// subjects are those of the last search, if they are worth reusing.
	subjects []*subject
	// free has the states that the last search is done with, if it had no subsets.
	free []*state
	// ranking says whether slots should be ranks.
	ranking ranking
	// sawOrigin is true once a condition has asked where a robot started, as it is likely to do again.
	sawOrigin bool
	// needsDictOrder is true once a step has depended on that.
	needsDictOrder bool
	// underway and branched are those of the scratch.
	underway func(instances float64)
	branched func(work.Branches)
}

func tablesOf(job work.Job, scratch *work.Scratch) *tables {
	if scratch.Tables == nil {
		scratch.Tables = &tables{Space: idset.NewSpace(job.Cell.Robots, job.Cell.MaxID)}
	}
	t := scratch.Tables.(*tables)
	t.underway, t.branched = scratch.Underway, scratch.Branched
	return t
}

// search calls do on a new search. It starts without counting moves and without the order of dicts, since
// both lose merges, and starts again with either if that turns out to be needed.
//
// A script's program remembers its steps, most of which other graphs have too, so the subjects are
// reused. But not with late ports, where every worker must merge the same states: see descent.go.
func (t *tables) search(ctx context.Context, job work.Job, how strategy, l *graph.Labelling, do func(*search)) (_ *search, err error) {
	if how.allowed.has(latePorts) {
		t = &tables{Space: t.Space, underway: t.underway, branched: t.branched}
	}
	subjects, free := t.subjects, t.free
	t.subjects, t.free = nil, nil
	isNew := subjects == nil
	if isNew {
		free = nil
		subjects, err = newSubjects(job)
		if err != nil {
			return nil, err
		}
	}
	s := newSearch(ctx, job, how, subjects, t.Space, l)
	if isNew && s.on.has(unorderedDicts) && !t.needsDictOrder {
		subjects[0].forgetDictOrder()
	}
	if !s.withSubsets {
		s.free = free
	}
	s.progress.tell, s.rounds.world.sawOrigin, s.ranking = t.underway, t.sawOrigin, &t.ranking
	s.onPoll = func() {
		t.tellBranches(s, manyBranches)
		s.checkDictOrder()
	}
	do(s)
	s.checkDictOrder()
	t.tellBranches(s, 0)
	t.learnFrom(s)
	switch {
	case errors.Is(s.err, errNeedsMoves):
		how.countMoves = true
	case errors.Is(s.err, errNeedsDictOrder):
		t.needsDictOrder = true
	default:
		return s, s.err
	}
	return t.search(ctx, job, how, l, do)
}

// manyBranches is how many are worth telling in the course of a search.
const manyBranches = 20_000

// tellBranches passes on a search's count of branches, if it has reached some number.
func (t *tables) tellBranches(s *search, least int) {
	if t.branched != nil && s.forks.branches.All >= least {
		t.branched(s.forks.branches)
		s.forks.branches = work.Branches{}
	}
}

// learnFrom keeps a search's subjects if they may serve again. A costly fault would count against the next unit.
func (t *tables) learnFrom(s *search) {
	t.sawOrigin = s.rounds.world.sawOrigin
	worn := slices.ContainsFunc(s.subjects, func(subject *subject) bool { return subject.Spent() > 0 || subject.bloated() })
	if s.err == nil && !worn {
		t.subjects = s.subjects
	}
	if !s.withSubsets {
		t.free = s.free
	}
}
