package statespace

// Instances whose start the algorithm rules out are counted by formula, and never played.

import (
	"math/rand/v2"

	"gathercheck/enumerate"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
	"gathercheck/statespace/internal/reference"
)

// startsFull reports whether the subject's start is full on every number of nodes of the scope.
// It leaves errors to be met again.
func (s subject) startsFull(o Options) bool {
	o.Scope.MinRobots, o.Scope.MaxRobots = 1, 1
	cells, _ := o.Scope.Cells()
	under, err := rules.Under(s.Algorithm, o.Model)
	if err != nil {
		return false
	}
	for _, cell := range cells {
		spec, err := rules.Build(under, s.params, cell.Nodes, cell.MaxID, o.MaxRounds)
		if err != nil || spec.Start != invariants.Full {
			return false
		}
	}
	return len(cells) > 0
}

func (c *cellCheck) starts() rules.Starts {
	return rules.StartsOf(c.job.Cell.Nodes, c.job.Cell.Robots, c.specs...)
}

// draw returns a random instance of the cell on a graph.
func (c *cellCheck) draw(random *rand.Rand, g enumerate.Graph) enumerate.Instance {
	return reference.Draw(random, c.job.Cell, g, c.starts())
}
