package semantics

import (
	"slices"

	"gathercheck/internal/graph"
	"gathercheck/internal/model"
)

// edges are those of which the adversary has decided, in this step, whether they are missing.
type edges struct {
	missing []model.Edge
	// present has the others, each as its two nodes in one number.
	present []int
}

// openEdges is part 4 of a step. With tables, the adversary decides on an edge only when a robot
// first looks along it or takes it. That loses no run, since the other edges make no difference.
func (g *Game) openEdges() {
	g.edges.missing, g.edges.present = append(g.edges.missing[:0], g.orders.cuts...), g.edges.present[:0]
	if g.spec.Model.MissingEdges == 0 || g.tables != nil {
		return
	}
	for u, row := range g.ports {
		for p := range row {
			g.isMissing(u, p)
		}
	}
}

// isMissing reports whether the edge behind a port is missing in this step.
func (g *Game) isMissing(node, port int) bool {
	e, most := &g.edges, g.spec.Model.MissingEdges
	if most == 0 && len(e.missing) == 0 {
		return false
	}
	u, v := min(node, g.ports[node][port]), max(node, g.ports[node][port])
	for i := range e.missing {
		if e.missing[i][0] == u && e.missing[i][1] == v {
			return true
		}
	}
	both := u*len(g.ports) + v
	if len(e.missing) >= most || slices.Contains(e.present, both) {
		return false
	}
	without := append(e.missing, model.Edge{u, v}) //nolint:gocritic // it becomes e.missing, or is dropped
	q := g.question(model.Missing, 0, 2)
	q.Edge[0], q.Edge[1] = u, v
	if g.staysConnected(without) && g.Chooser.Answer(q) == 1 {
		e.missing = without
		return true
	}
	e.present = append(e.present, both)
	return false
}

// staysConnected reports whether the graph is connected without some edges.
func (g *Game) staysConnected(without []model.Edge) bool {
	if len(without) > 1 {
		return graph.ConnectedWithout(g.ports, without)
	}
	if g.shared.spare == nil {
		g.shared.spare = make([]uint64, len(g.ports))
		for u, row := range g.ports {
			for _, w := range row {
				if u < w && graph.ConnectedWithout(g.ports, []model.Edge{{u, w}}) {
					g.shared.spare[u] |= 1 << w
				}
			}
		}
	}
	return g.shared.spare[without[0][0]]>>without[0][1]&1 != 0
}
