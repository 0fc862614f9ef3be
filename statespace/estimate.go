package statespace

import (
	"context"
	"errors"
	"math"
	"time"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/internal/shape"
	"gathercheck/statespace/internal/fast"
	"gathercheck/statespace/internal/reference"
	"gathercheck/statespace/internal/work"
)

// A CellEstimate predicts the work on a cell, if all of it is done and none is stored.
type CellEstimate struct {
	enumerate.Cell
	CoreSeconds float64
	// AtLeast is true if the cell is too large to sample, and CoreSeconds a lower bound.
	AtLeast bool
}

// Limits on sampling.
const (
	graphsListed, graphsSampled = 3000, 5
	timeForGraph, timeForCell   = 10 * time.Millisecond, 2 * time.Second
	// hopeless is the core-seconds past which no larger cell is sampled: a core-year.
	hopeless = 365 * 24 * 3600
)

// Estimate predicts how long [Verify] takes on this machine, by timing a sample of each cell.
func Estimate(ctx context.Context, a algorithms.Algorithm, o Options) ([]CellEstimate, error) {
	c, err := newChecker(o, []subject{{a, o.Params}})
	if err != nil {
		return nil, err
	}
	var estimates []CellEstimate
	for _, cell := range c.report.Cells {
		e := CellEstimate{Cell: cell.Cell}
		for _, smaller := range estimates {
			if smaller.Robots <= e.Robots && (smaller.AtLeast || smaller.CoreSeconds > hopeless) {
				e.CoreSeconds, e.AtLeast = max(e.CoreSeconds, smaller.CoreSeconds), true
			}
		}
		if !e.AtLeast {
			if err := c.estimate(ctx, &e); err != nil {
				return nil, err
			}
		}
		estimates = append(estimates, e)
	}
	return estimates, nil
}

// estimate samples graphs at even steps through their weights, and scales each cost by how
// likely the graph was to be taken. A graph's weight is between equal for all and its share
// of the labellings, since late ports can make a graph's cost anything between those.
func (c *checker) estimate(parent context.Context, e *CellEstimate) error {
	ctx, cancel := context.WithTimeout(parent, timeForCell)
	defer cancel()
	var graphs []enumerate.Graph
	var weights []float64
	step := 0.0
	for g := range c.Scope.GraphsOn(e.Nodes) {
		if e.AtLeast = len(graphs) == graphsListed; e.AtLeast {
			break
		}
		weight := math.Pow(shape.RootedWays(g.Ports, g.Fixed), 0.75)
		graphs, weights, step = append(graphs, g), append(weights, weight), step+weight/graphsSampled
	}
	next, scratch := step/2, new(work.Scratch)
	for i := len(graphs) - 1; i >= 0; i-- {
		if weights[i] < step {
			if next -= weights[i]; next > 0 {
				continue
			}
			next += step
		}
		cost, err := c.cost(ctx, c.job(e.Cell), graphs[i], scratch)
		e.CoreSeconds += cost * max(1, step/weights[i])
		if errors.Is(err, work.ErrExhausted) || errors.Is(err, context.DeadlineExceeded) && parent.Err() == nil {
			e.AtLeast = true
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) cost(ctx context.Context, job work.Job, g enumerate.Graph, scratch *work.Scratch) (float64, error) {
	if c.report.Engine == Reference {
		return reference.Cost(ctx, job, g, timeForGraph)
	}
	return fast.Cost(ctx, job, g, c.reductions, scratch, timeForGraph)
}
