package reference

import (
	"slices"

	"gathercheck/internal/model"
	"gathercheck/internal/shape"
	"gathercheck/invariants"
)

// A Run is its own invariants.World, which documents these methods.
var _ invariants.World = (*Run)(nil)

func (run *Run) Round() int                   { return run.round }
func (run *Run) Nodes() int                   { return len(run.ports) }
func (run *Run) Degree(node int) int          { return len(run.ports[node]) }
func (run *Run) Neighbour(node, port int) int { return run.ports[node][port] }
func (run *Run) Count() int                   { return len(run.robots) }
func (run *Run) Origin(id model.ID) int       { return run.byID(id).origin }

func (run *Run) Distance(a, b int) int {
	if run.distance == nil {
		run.distance = shape.Distances(run.ports)
	}
	return run.distance[a][b]
}

func (run *Run) CountAt(node int) int {
	return len(run.where(func(r *robot) bool { return r.node == node }))
}

func (run *Run) Closest() int {
	closest := -1
	for i, a := range run.robots {
		for _, b := range run.robots[:i] {
			if d := run.Distance(a.node, b.node); closest < 0 || d < closest {
				closest = d
			}
		}
	}
	return closest
}

func (run *Run) Robot(id model.ID) invariants.Robot {
	r := run.byID(id)
	return invariants.Robot{ID: id, Node: r.node, Done: r.done, Sign: r.shown, Phase: r.phase}
}

func (run *Run) Robots() []invariants.Robot {
	robots := make([]invariants.Robot, len(run.robots))
	for i, r := range run.robots {
		robots[i] = run.Robot(r.id)
	}
	return robots
}

func (run *Run) All(holds func(invariants.Robot) bool) bool {
	return !slices.ContainsFunc(run.Robots(), func(r invariants.Robot) bool { return !holds(r) })
}

func (run *Run) Value(id model.ID) int             { return run.byID(id).value }
func (run *Run) Less(a, b model.ID) bool           { return run.Value(a) < run.Value(b) }
func (run *Run) Bit(id model.ID, i int) bool       { return run.Value(id)>>i&1 == 1 }
func (run *Run) Longer(id model.ID, bits int) bool { return run.Value(id)>>bits != 0 }

func (run *Run) MemoryOf(id model.ID) model.Inspector {
	inspector, _ := run.byID(id).program.(model.Inspector)
	return inspector
}
