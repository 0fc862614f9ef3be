package reference

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"gathercheck/enumerate"
	"gathercheck/internal/graph"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/work"
)

// Cost estimates the core-seconds that a graph's units take, by timing random instances
// for about the given time. If ctx ends first, it returns a lower bound and the context's error.
func Cost(ctx context.Context, job work.Job, g enumerate.Graph, slice time.Duration) (float64, error) {
	specs, err := job.Build()
	if err != nil {
		return 0, err
	}
	c, random := job.Cell, rand.New(rand.NewPCG(2, 2))
	starts := rules.StartsOf(c.Nodes, c.Robots, specs...)
	total, _ := starts.Admitted(enumerate.Scope{Graphs: []enumerate.Graph{g}}.Total(c)).Float64()
	each := work.MeanTime(slice, total, func() bool {
		_, err = Summarise(ctx, specs, Draw(random, c, g, starts), Options{})
		return err == nil
	})
	return each * total, err
}

// Draw returns a random instance of a cell on a graph. Its start is admitted, if any is.
func Draw(random *rand.Rand, c enumerate.Cell, g enumerate.Graph, starts rules.Starts) enumerate.Instance {
	in := enumerate.Instance{Ports: g.Ports, MaxID: c.MaxID}
	if !g.Fixed {
		in.Ports = graph.Shuffled(g.Ports, random)
	}
	var nodes []int
	for len(in.Robots) < c.Robots {
		r := enumerate.Robot{ID: 1 + random.IntN(c.MaxID), Node: random.IntN(c.Nodes)}
		if !slices.ContainsFunc(in.Robots, func(other enumerate.Robot) bool { return other.ID == r.ID }) {
			in.Robots, nodes = append(in.Robots, r), append(nodes, r.Node)
		}
	}
	if !starts.Empty() && !starts.Admits(nodes) {
		for i, node := range starts.Draw(random) {
			in.Robots[i].Node = node
		}
	}
	return in
}
