package statespace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"gathercheck/enumerate"
	"gathercheck/internal/badinput"
	"gathercheck/internal/graph"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/explicit"
	"gathercheck/statespace/internal/fast"
	"gathercheck/statespace/internal/reference"
	"gathercheck/statespace/internal/work"
)

// settleEngine moves the check on to the next engine, for as long as the one at hand does not suit
// a cell's specs. The choice depends on nothing but those and the options.
func (c *checker) settleEngine(specs []*rules.Spec) error {
	r, endless := c.report, slices.IndexFunc(specs, (*rules.Spec).Endless)
	if endless >= 0 && c.Moves {
		return badinput.Mark(fmt.Errorf("moves cannot be counted under ends=%s, since no run ends", specs[endless].Model.Ends))
	}
	uncopyable := explicit.Supports(specs)
	if r.Engine == Fast {
		switch why := fast.Supports(specs); {
		case why != nil && uncopyable == nil && c.Engine == Fast && len(specs) == 1:
			return badinput.Mark(fmt.Errorf("%w: use the explicit engine", why))
		case why != nil && uncopyable == nil && c.Engine == Fast:
			c.warn(fmt.Sprintf("%v, so the explicit engine does", why))
			fallthrough
		case why != nil, c.Engine == "" && suitsExplicit(specs[0], c.Scope):
			r.Engine = Explicit
		}
	}
	if r.Engine == Explicit && uncopyable != nil {
		r.Engine = Reference
		c.warn(fmt.Sprintf("%s runs on the reference engine: %v", r.Algorithm, uncopyable))
	}
	if r.Engine == Reference && endless >= 0 {
		refusal := fmt.Errorf("under ends=%s no run ends, so only the explicit engine can check it", specs[endless].Model.Ends)
		return badinput.Mark(errors.Join(refusal, uncopyable))
	}
	return nil
}

// suitsExplicit reports whether the explicit engine has less to do than the fast one. A Byzantine robot
// of a script has choices in every round, which lead to the same states again and again. But only the
// fast engine shares work among port labellings, and that counts for more once they are many.
func suitsExplicit(spec *rules.Spec, scope enumerate.Scope) bool {
	const mostLabellings = 20_000
	if spec.Model.Byzantine == 0 || !spec.IsScript() {
		return false
	}
	labellings := 0.0
	for g := range scope.GraphsOn(scope.WithDefaults().MaxNodes) {
		if labellings += graph.RootedWays(g.Ports, g.Fixed); labellings > mostLabellings {
			return false
		}
	}
	return true
}

func (c *checker) units(ctx context.Context, job work.Job, g enumerate.Graph) (iter.Seq[work.Unit], error) {
	switch c.report.Engine {
	case Reference:
		return reference.Units(job, g), nil
	case Explicit:
		return explicit.Units(job, g), nil
	}
	return fast.Units(ctx, job, g, c.reductions)
}

func (c *checker) cost(ctx context.Context, job work.Job, g enumerate.Graph, scratch *work.Scratch, slice time.Duration) (float64, error) {
	switch c.report.Engine {
	case Reference:
		return reference.Cost(ctx, job, g, slice)
	case Explicit:
		return explicit.Cost(ctx, job, g, scratch, slice)
	}
	return fast.Cost(ctx, job, g, c.reductions, scratch, slice)
}

// one returns the outcome of a single instance, on an engine that is not the reference engine.
func (c *checker) one(ctx context.Context, job work.Job, in enumerate.Instance, scratch *work.Scratch) (*work.Outcome, error) {
	if c.report.Engine == Explicit {
		return explicit.One(ctx, job, in, scratch)
	}
	return fast.One(ctx, job, in, c.reductions, scratch)
}

// newRoom gives states a share of the memory. The rest is for the program, for Badger, and for garbage.
func (c *checker) newRoom() *work.Room {
	const apart, least, storeEvery = 33 << 20, 1 << 20, 2_000_000
	room := &work.Room{StoreEvery: cmp.Or(c.storeEvery, storeEvery), Warn: func(message string) {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.warn(message)
	}}
	if c.Memory > 0 {
		room.Bytes = max(c.Memory/8*5-apart, c.Memory/16, least)
	}
	if store, ok := c.Store.(interface{ Folder() string }); ok {
		room.Store = store.Folder()
	}
	return room
}
