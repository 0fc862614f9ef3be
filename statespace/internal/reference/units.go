package reference

import (
	"context"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"gathercheck/enumerate"
	"gathercheck/internal/graph"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/work"
)

// unitSize is about how many instances a unit should have.
const unitSize = 2000

// Units divides a graph's instances: into groups of rooted labellings or, where one
// of those has too many instances, by placement. Those whose start is excluded are a unit of their own.
func Units(job work.Job, g enumerate.Graph) iter.Seq[work.Unit] {
	c := job.Cell
	specs, _ := job.Build() // each unit meets any error again
	starts, total := rules.StartsOf(c.Nodes, c.Robots, specs...), enumerate.Scope{Graphs: []enumerate.Graph{g}}.Total(c)
	admitted := starts.Admitted(total)
	perRooted, _ := admitted.Float64()
	perRooted /= graph.RootedWays(g.Ports, g.Fixed)
	return func(yield func(work.Unit) bool) {
		if excluded := new(big.Int).Sub(total, admitted); excluded.Sign() > 0 && !yield(work.ExcludedUnit(g, excluded)) {
			return
		}
		for root, start := range graph.Rooted(g.Ports, g.Fixed) {
			for prefix := range start.Extend(max(1, unitSize/perRooted)) {
				placements := starts.Tuples(make([]int, c.Robots), graph.One(root))
				if perRooted <= unitSize {
					if !yield(unit(job, prefix.Fork(), placements, fmt.Sprint(root))) {
						return
					}
					continue
				}
				for nodes := range placements {
					if !yield(unit(job, prefix.Fork(), slices.Values([][]int{slices.Clone(nodes)}), fmt.Sprint(nodes))) {
						return
					}
				}
			}
		}
	}
}

func unit(job work.Job, prefix *graph.Labelling, placements iter.Seq[[]int], name string) work.Unit {
	run := func(ctx context.Context, _ *work.Scratch) (*work.Outcome, error) {
		specs, err := job.Build()
		if len(specs) == 1 {
			_ = specs[0].Measure() // if it cannot be, the outcome has no figure for memory
		}
		outcome := new(work.Outcome)
		for l := range prefix.Extend(0) {
			for in := range instances(job.Cell, l.Table(), placements) {
				if err != nil {
					return outcome, err
				}
				var runs Summary
				runs, err = Summarise(ctx, specs, in, Options{})
				runs.Tally(outcome, job, in)
			}
		}
		return outcome, err
	}
	return work.Unit{Name: append(prefix.AppendName(nil), name...), Run: run}
}

func instances(c enumerate.Cell, ports [][]int, placements iter.Seq[[]int]) iter.Seq[enumerate.Instance] {
	return func(yield func(enumerate.Instance) bool) {
		in := enumerate.Instance{Ports: ports, MaxID: c.MaxID, Robots: make([]enumerate.Robot, c.Robots)}
		for nodes := range placements {
			for ids := range graph.Subsets(c.MaxID, c.Robots) {
				for i := range in.Robots {
					in.Robots[i] = enumerate.Robot{ID: ids[i], Node: nodes[i]}
				}
				if !yield(in) {
					return
				}
			}
		}
	}
}
