package fast

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/cespare/xxhash/v2"

	"gathercheck/enumerate"
	"gathercheck/internal/shape"
	"gathercheck/statespace/internal/work"
)

// Units divides a graph's instances among units. The division depends only on the
// job, the graph and the options, never on the machine or its speed.
func Units(ctx context.Context, job work.Job, g enumerate.Graph, o Options) (iter.Seq[work.Unit], error) {
	if g.Fixed {
		o.ForceLate = false
		return fixedUnit(job, g, o), nil
	}
	graph := shape.FromPorts(g.Ports)
	p, err := makePlan(ctx, job, graph, o)
	if errors.Is(err, work.ErrExhausted) {
		err = nil // a unit will meet the same, and keep the counterexample
	}
	if p.ForceLate {
		return lateUnits(job, graph, p), err
	}
	return eagerUnits(job, graph, p), err
}

// unit makes a unit that calls do on a new search of its own copy of a labelling.
func unit(job work.Job, o Options, l *shape.Labelling, name string, share float64, do func(*search)) work.Unit {
	l = l.Fork()
	run := func(ctx context.Context, scratch *work.Scratch) (*work.Outcome, error) {
		s, err := newSearch(ctx, job, o, scratch, l)
		if err != nil {
			return nil, err
		}
		do(s)
		return &s.outcome, s.err
	}
	return work.Unit{Name: append(l.AppendName(nil), name...), Share: share, Run: run}
}

func fixedUnit(job work.Job, g enumerate.Graph, o Options) iter.Seq[work.Unit] {
	l := shape.Labelled(g.Ports)
	return func(yield func(work.Unit) bool) {
		yield(unit(job, o, l, "fixed", 1, func(s *search) { s.checkGraph(l.N/l.Roots().Len(), false) }))
	}
}

func lateUnits(job work.Job, g shape.Graph, p plan) iter.Seq[work.Unit] {
	const cutsPerPart = 64
	l := shape.NewLabelling(g)
	return func(yield func(work.Unit) bool) {
		for part := range p.parts {
			descend := func(s *search) {
				d := descent{search: s, part: part, parts: p.parts, cut: 1 / float64(cutsPerPart*(p.parts-1)+1)}
				d.place(0, 1)
			}
			if !yield(unit(job, p.Options, l, fmt.Sprintf("late %d/%d", part, p.parts), 1/float64(p.parts), descend)) {
				return
			}
		}
	}
}

// rootedAtRarest pins one node of the graph's smallest orbit, and returns that orbit.
func rootedAtRarest(g shape.Graph) (l *shape.Labelling, orbit shape.Set) {
	l = shape.NewLabelling(g)
	for _, o := range l.Group().Orbit[:g.N] {
		if orbit == 0 || o.Len() < orbit.Len() {
			orbit = o
		}
	}
	l.Pinned = shape.One(orbit.First())
	return l, orbit
}

func eagerUnits(job work.Job, g shape.Graph, p plan) iter.Seq[work.Unit] {
	return func(yield func(work.Unit) bool) {
		l, orbit := rootedAtRarest(g)
		total := l.Ways()
		for prefix := range l.Extend(max(1, total/float64(p.parts))) {
			if !yield(unit(job, p.Options, prefix, "eager", prefix.Ways()/total, func(s *search) { s.checkCompletions(orbit) })) {
				return
			}
		}
	}
}

// checkCompletions checks each completion of the labelling whose root is the chosen
// one in its orbit. Over all units, that is each port-labelled graph once.
func (s *search) checkCompletions(orbit shape.Set) {
	var root rootChoice
	apart := false
	for l := range s.graph.Extend(0) {
		if repeats := root.repeats(l, orbit); repeats > 0 {
			// A graph with violations is likely to be followed by another.
			if apart = s.checkGraph(repeats, apart); s.err != nil {
				return
			}
		}
	}
}

// A rootChoice prefers the root whose code has the least hash, and then the least code.
// Going by the hash spreads the chosen labellings evenly over the units.
type rootChoice struct{ mine, theirs []byte }

// repeats returns 0 unless the orbit's first node is the chosen root, and else the
// number of the labelling's automorphisms.
func (c *rootChoice) repeats(l *shape.Labelling, orbit shape.Set) (repeats int) {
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

var errFound = errors.New("found")

// Witness returns an instance on a port-labelled graph that ends well after so many
// rounds, or nil if there is none.
func Witness(ctx context.Context, job work.Job, ports [][]int, rounds int) (*enumerate.Instance, error) {
	s, err := newSearch(ctx, job, Options{}, new(work.Scratch), shape.Labelled(ports))
	if err != nil {
		return nil, err
	}
	s.wanted = rounds
	if s.playStarts(true); errors.Is(s.err, errFound) {
		return s.outcome.Slowest, nil
	}
	return nil, s.err
}
