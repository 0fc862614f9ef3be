package statespace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"golang.org/x/sync/errgroup"

	"gathercheck/enumerate"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/explicit"
	"gathercheck/statespace/internal/work"
)

// search runs the cell's units. It waits for each edge count to finish before it starts
// the next, so that where it stops does not depend on timing.
func (c *cellCheck) search(ctx context.Context) error {
	c.scratch = make(chan *work.Scratch, c.Workers)
	for range c.Workers {
		c.scratch <- new(work.Scratch)
	}
	next, stop := iter.Pull(c.Scope.GraphsOn(c.job.Cell.Nodes))
	defer stop()
	for g, more := next(); more && c.goesOn(); c.finished = len(c.graphs) {
		err := c.wave(ctx, func(ctx context.Context, group *errgroup.Group) (err error) {
			defer rules.Contain(&err)
			for edges := g.Edges(); more && err == nil && g.Edges() == edges; g, more = next() {
				c.graphs = append(c.graphs, g)
				err = c.dispatchGraph(ctx, group, g)
			}
			return err
		})
		if err == nil && len(c.split) > 0 {
			err = c.wave(ctx, c.dispatchParts)
		}
		if err == nil {
			err = c.examineSmallest(ctx)
		}
		if err != nil {
			return err
		}
	}
	c.searched = gist(&c.record.Outcome)
	return nil
}

// goesOn reports whether graphs with more edges are to be searched.
func (c *cellCheck) goesOn() bool {
	return c.All || c.record.Counterexample == nil && !c.endless && !c.givesUp(c.cell)
}

// wave waits for the units that a function hands to the workers.
func (c *cellCheck) wave(ctx context.Context, dispatch func(context.Context, *errgroup.Group) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(c.Workers)
	err := dispatch(ctx, group)
	return cmp.Or(group.Wait(), err)
}

// dispatchGraph dispatches those of a graph's units that are this shard's.
func (c *cellCheck) dispatchGraph(ctx context.Context, group *errgroup.Group, g enumerate.Graph) error {
	var units iter.Seq[work.Unit]
	var err error
	if c.starts().Empty() {
		units = slices.Values([]work.Unit{work.ExcludedUnit(g, enumerate.Scope{Graphs: []enumerate.Graph{g}}.Total(c.job.Cell))})
	} else {
		units, err = c.units(ctx, c.job, g)
	}
	if err != nil {
		return err
	}
	shape := shapeOf(g.Ports)
	for unit := range units {
		if c.handedOut++; c.Shard.Count > 0 && c.handedOut%c.Shard.Count != c.Shard.Index {
			continue
		}
		if c.dispatch(ctx, group, shapedUnit{unit, shape}); ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// dispatchParts dispatches all parts of the units that have split. No other shard knows of them.
func (c *cellCheck) dispatchParts(ctx context.Context, group *errgroup.Group) error {
	split := c.split
	c.split = nil
	for _, whole := range split {
		parts, err := whole.Parts(ctx)
		if err != nil {
			return err
		}
		for unit := range parts {
			if c.dispatch(ctx, group, shapedUnit{unit, whole.shape}); ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// A shapedUnit is a unit with the shape of its graph.
type shapedUnit struct {
	work.Unit
	shape Shape
}

// dispatch answers a unit from the store, or hands it to a worker.
func (c *cellCheck) dispatch(ctx context.Context, group *errgroup.Group, unit shapedUnit) {
	key := Key{Cell: c.key.Cell, State: fingerprint(unit.Name)}
	c.record.Units++
	switch stored := c.load(key); {
	case stored != nil:
		c.receive(unit, &stored.Outcome, true)
	case c.StoredOnly:
		c.missing = true
	default:
		group.Go(func() error { return c.run(ctx, unit, key) })
	}
}

func (c *cellCheck) receive(unit shapedUnit, outcome *work.Outcome, stored bool) {
	c.add(outcome, stored)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.record.Parts = partOf(unit.shape, outcome).AddTo(c.record.Parts)
	if outcome.Split {
		c.split = append(c.split, unit)
	}
}

func (c *cellCheck) run(ctx context.Context, unit shapedUnit, key Key) (err error) {
	defer rules.Contain(&err)
	scratch := <-c.scratch
	defer func() { c.scratch <- scratch }()
	if c.Progress != nil {
		scratch.Underway = func(instances float64) {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			c.underway[key] = instances
			c.tellProgress()
		}
		scratch.Branched = func(more work.Branches) {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			c.branches.Add(more)
			c.progress.Hint = hintFor(c.branches, c.job.Cell)
			c.tellProgress()
		}
		scratch.Searched = func(states, depth int) {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			c.progress.States, c.progress.Depth = c.progress.States+int64(states), depth
			c.tellProgress()
		}
	}
	if scratch.Name = ""; c.store != nil && c.room.Store != "" {
		scratch.Name = fmt.Sprintf("%x", fingerprint(append(key.Cell[:], key.State[:]...)))
	}
	scratch.Found = func(in enumerate.Instance) { c.meet(ctx, in) }
	outcome, err := unit.Run(ctx, scratch)
	c.mutex.Lock()
	delete(c.underway, key)
	c.mutex.Unlock()
	if errors.Is(err, work.ErrExhausted) {
		c.add(&work.Outcome{Counterexample: outcome.Counterexample}, false)
	}
	if err != nil {
		return err
	}
	c.receive(unit, outcome, false)
	err = c.save(key, &record{Outcome: *outcome, Shape: &unit.shape})
	explicit.Drop(c.room, scratch.Name)
	if outcome.Counterexample != nil {
		c.meet(ctx, *outcome.Counterexample)
	}
	return err
}

// meet confirms the first failing instance at once, for Found. One that cannot be confirmed is left
// to the end of the search.
func (c *cellCheck) meet(ctx context.Context, in enumerate.Instance) {
	if c.Found == nil || !c.hasMet.CompareAndSwap(false, true) {
		return
	}
	if met, err := c.confirm(ctx, in); err == nil {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.met = met
		c.Found(met)
	}
}

func (c *cellCheck) add(outcome *work.Outcome, stored bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.record.Add(outcome)
	c.loaded = c.loaded || stored
	covered := new(big.Int).Add(&outcome.Checked, &outcome.Excluded)
	if c.progress.Done.Add(c.progress.Done, covered); stored {
		c.progress.Stored.Add(c.progress.Stored, covered)
	}
	c.tellProgress()
}

// tellProgress needs the mutex, once there are workers.
func (c *cellCheck) tellProgress() {
	if c.Progress == nil {
		return
	}
	p := c.progress.clone()
	p.CellDone = c.covered()
	for _, instances := range c.underway {
		p.Underway += instances
	}
	c.Progress(p)
}
