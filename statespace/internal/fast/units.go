package fast

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"github.com/cespare/xxhash/v2"

	"gathercheck/enumerate"
	"gathercheck/internal/graph"
	"gathercheck/statespace/internal/work"
)

// Units divides a graph's instances among units. The division depends only on the
// job, the graph and the options, never on the machine or its speed.
func Units(ctx context.Context, job work.Job, g enumerate.Graph, o Options) (iter.Seq[work.Unit], error) {
	if g.Fixed {
		return fixedUnit(job, g, o.eager()), nil
	}
	unlabelled := graph.FromPorts(g.Ports)
	if worthAttempting(ctx, job, unlabelled, o) {
		return slices.Values([]work.Unit{attemptUnit(job, unlabelled, o)}), nil
	}
	return numberedUnits(ctx, job, unlabelled, o)
}

// numberedUnits is Units without port symmetry.
func numberedUnits(ctx context.Context, job work.Job, g graph.Graph, o Options) (iter.Seq[work.Unit], error) {
	p, err := makePlan(ctx, job, g, o)
	if _, faulty := errors.AsType[*Faulty](err); faulty || errors.Is(err, work.ErrExhausted) {
		err = nil // a unit will meet the same, and name the instance
	}
	if p.late() {
		return lateUnits(job, g, p), err
	}
	return eagerUnits(job, g, p), err
}

// unit makes a unit that calls do on a search of its own copy of a labelling.
func unit(job work.Job, how strategy, l *graph.Labelling, name string, do func(*search)) work.Unit {
	l = l.Fork()
	run := func(ctx context.Context, scratch *work.Scratch) (*work.Outcome, error) {
		s, err := tablesOf(job, scratch).search(ctx, job, how, l, do)
		if s == nil {
			return nil, err
		}
		return s.ledger.outcome, err
	}
	return work.Unit{Name: append(l.AppendName(nil), name...), Run: run}
}

func fixedUnit(job work.Job, g enumerate.Graph, how strategy) iter.Seq[work.Unit] {
	l := graph.Labelled(g.Ports)
	return func(yield func(work.Unit) bool) {
		yield(unit(job, how, l, "fixed", func(s *search) { s.checkLabelling(l.N/l.Roots().Len(), false) }))
	}
}

func lateUnits(job work.Job, g graph.Graph, p plan) iter.Seq[work.Unit] {
	l := graph.NewLabelling(g)
	return func(yield func(work.Unit) bool) {
		for part := range p.parts {
			descend := func(s *search) { newDescent(s, part, p.parts).checkPart() }
			if !yield(unit(job, p.strategy, l, fmt.Sprintf("late %d/%d", part, p.parts), descend)) {
				return
			}
		}
	}
}

// rootedAtRarest fixes one node of the graph's smallest orbit, and returns that orbit.
func rootedAtRarest(g graph.Graph) (l *graph.Labelling, orbit graph.Set) {
	l = graph.NewLabelling(g)
	for _, o := range l.Group().Orbit[:g.N] {
		if orbit == 0 || o.Len() < orbit.Len() {
			orbit = o
		}
	}
	l.FixedNodes = graph.One(orbit.First())
	return l, orbit
}

func eagerUnits(job work.Job, g graph.Graph, p plan) iter.Seq[work.Unit] {
	return func(yield func(work.Unit) bool) {
		l, orbit := rootedAtRarest(g)
		total := l.Ways()
		for prefix := range l.Extend(max(1, total/float64(p.parts))) {
			if !yield(unit(job, p.strategy, prefix, "eager", func(s *search) { s.checkCompletions(orbit) })) {
				return
			}
		}
	}
}

// checkCompletions checks each completion of the labelling whose root is the chosen
// one in its orbit. Over all units, that is each port-labelled graph once.
func (s *search) checkCompletions(orbit graph.Set) {
	var root rootChoice
	apart := false
	for l := range s.net.Extend(0) {
		if repeats := root.repeats(l, orbit); repeats > 0 {
			// A graph with violations is likely to be followed by another.
			apart = s.checkLabelling(repeats, apart)
			if s.err != nil {
				return
			}
		}
	}
}

// checkLabelling checks all instances on the complete labelling, whose own automorphisms repeat
// each of them so many times. apart is as for playAll.
func (s *search) checkLabelling(repeats int, apart bool) (needed bool) {
	needed = s.playCheaply(apart)
	if repeats == 1 {
		s.ledger.bank(nil, nil)
	} else {
		s.ledger.bank(nil, big.NewInt(int64(repeats)))
	}
	s.progress.afterLabelling(s.ledger.outcome)
	return needed
}

// A rootChoice prefers the root whose code has the least hash, and then the least code.
// Going by the hash spreads the chosen labellings evenly over the units.
type rootChoice struct{ mine, theirs []byte }

// repeats returns 0 unless the orbit's first node is the chosen root, and else the
// number of the labelling's automorphisms.
func (c *rootChoice) repeats(l *graph.Labelling, orbit graph.Set) (repeats int) {
	c.mine = l.AppendCode(c.mine[:0], orbit.First())
	mine := xxhash.Sum64(c.mine)
	for other := range (orbit & (orbit - 1)).All() {
		c.theirs = l.AppendCode(c.theirs[:0], other)
		switch theirs, order := xxhash.Sum64(c.theirs), bytes.Compare(c.theirs, c.mine); {
		case order == 0:
			repeats++
		case theirs < mine || theirs == mine && order < 0:
			return 0
		}
	}
	return repeats + 1
}
