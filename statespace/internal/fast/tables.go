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
	// last is the search of the last unit, if it is worth reusing, and how what it was given.
	last *search
	how  strategy
	// subjects are those of the last search, if they are worth reusing, and served is the effort
	// that they have seen on numbered ports.
	subjects []*subject
	served   int
	// underway is that of the scratch.
	underway func(instances float64)
}

func tablesOf(job work.Job, scratch *work.Scratch) *tables {
	if scratch.Tables == nil {
		scratch.Tables = &tables{Space: idset.NewSpace(job.Cell.Robots, job.Cell.MaxID)}
	}
	t := scratch.Tables.(*tables)
	t.underway = scratch.Underway
	return t
}

// search calls do on a new search. Counting moves loses merges, so it starts without, and starts
// again with them if a condition asks.
//
// A script's program remembers its steps, most of which other graphs have too, so the subjects are
// reused. But not with late ports, whose parts must all merge the same states: see descent.go.
func (t *tables) search(ctx context.Context, job work.Job, how strategy, l *graph.Labelling, do func(*search)) (_ *search, err error) {
	subjects := t.subjects
	if t.last, t.subjects = nil, nil; subjects == nil || how.allowed.has(latePorts) {
		if subjects, err = newSubjects(job); err != nil {
			return nil, err
		}
		t.served = 0
	}
	s := newSearch(ctx, job, how, subjects, t.Space, l)
	if t.play(s, do); errors.Is(s.err, errNeedsMoves) {
		how.countMoves = true
		return t.search(ctx, job, how, l, do)
	}
	return s, s.err
}

// play calls do, and keeps the search's subjects if they may serve again. A program's tables only
// grow, so it serves a few units' worth at most.
func (t *tables) play(s *search, do func(*search)) {
	const few = 8
	before := s.effort
	s.outlook = outlook{tell: t.underway, toldAt: before}
	if do(s); !s.on.has(portSymmetry) {
		t.served += s.effort - before
	}
	if s.reusable() && t.served < few*eagerUnitEffort {
		t.subjects = s.subjects
	}
}

// reusable is false after a costly fault too, which would count against the next unit.
func (s *search) reusable() bool {
	return s.err == nil && !slices.ContainsFunc(s.subjects, func(subject *subject) bool { return subject.Spent() > 0 })
}

// runUnit is search, but reuses the last one on the same graph for what it has learnt. That one will
// not enter its phases again, so they carry over. They were reached on this graph, so the sum of
// its units stays the same.
func (t *tables) runUnit(ctx context.Context, job work.Job, how strategy, l *graph.Labelling, do func(*search)) (*work.Outcome, error) {
	s := t.last
	if s != nil && t.how == how && s.labelling().Graph == l.Graph {
		old := s.ledger.outcome
		s.ctx, s.terrain.Get().Labelling = ctx, l
		s.ledger.outcome = &work.Outcome{Phases: slices.Clone(old.Phases), MemoryBits: old.MemoryBits}
		t.last, t.subjects = nil, nil
		t.play(s, do)
	} else {
		s = nil
	}
	if s == nil || errors.Is(s.err, errNeedsMoves) {
		var err error
		if s, err = t.search(ctx, job, how, l, do); s == nil {
			return nil, err
		}
	}
	if s.reusable() && !s.on.has(latePorts) && (len(s.memo.kept) > 0 || t.subjects != nil) {
		t.last, t.how = s, how
	}
	return s.ledger.outcome, s.err
}
