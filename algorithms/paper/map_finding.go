package paper

import (
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// The states of a robot in section 2.2. Each shows its state as its role, and its group
// as the ID on its sign.
var (
	finder = algorithms.NewLabel("finder")
	helper = algorithms.NewLabel("helper")
	waiter = algorithms.NewLabel("waiter")
)

// mapFinding is phase 1 of Undispersed-Gathering. It lasts R1 rounds.
type mapFinding struct {
	start, end int
	errand     *algorithms.Errand[mapper]
	phase      algorithms.Label
}

// newMapErrand makes map finding an errand. Its token is the finder's escort, which is
// its own helpers and no other group's.
func newMapErrand(s algorithms.Setting) (*algorithms.Errand[mapper], error) {
	if s.Nodes > maxMapNodes {
		return nil, fmt.Errorf("a finder can map at most %d nodes, not %d", maxMapNodes, s.Nodes)
	}
	return algorithms.NewErrand("mapper", func(m *mapper, s *algorithms.Senses) algorithms.Action {
		return m.next(s.Degree(), s.Entry(), s.TokenHere())
	}), nil
}

func newMapFinding(s algorithms.Setting, errand *algorithms.Errand[mapper], step string, start int) mapFinding {
	return mapFinding{start: start, end: start + mappingRounds(s.Nodes), errand: errand, phase: phase(step, "map finding")}
}

// begin takes a role, and returns the one action that fills the phase.
func (f *mapFinding) begin(v algorithms.View) algorithms.Action {
	v.Phase(f.phase)
	if v.Alone() {
		v.Show(algorithms.Sign{Role: waiter})
		return algorithms.WaitUntil(f.end, algorithms.OnTime)
	}
	group := v.Smallest()
	if group != v.ID() {
		v.Show(algorithms.Sign{Role: helper, ID: group})
		return algorithms.Escort(group, f.end, algorithms.OnTime)
	}
	v.Show(algorithms.Sign{Role: finder, ID: group})
	return f.errand.Run(f.end, algorithms.OnTime)
}

const mapUnfinished = "the map is not finished by round R1"

type mapMemory struct {
	Begun bool
	Map   atlas
}

func (f *mapFinding) step(m *mapMemory, v algorithms.View) algorithms.Action {
	if !m.Begun {
		m.Begun = true
		return f.begin(v)
	}
	if v.Sign().Role == finder {
		result, ok := f.errand.Result(v)
		if !ok {
			return v.Fail(mapUnfinished)
		}
		m.Map = result.Map
	}
	return algorithms.Terminate()
}

var mapInvariants = []invariants.Invariant{{
	Name: "all-home", Claim: "every robot is back on its start node", AtEnd: true,
	Holds: func(w invariants.World) bool {
		return w.All(func(r invariants.Robot) bool { return r.Node == w.Origin(r.ID) })
	},
}, {
	Name: "map-is-graph", Claim: "every finder's map is isomorphic to the graph, ports included", AtEnd: true,
	Holds: func(w invariants.World) bool {
		return w.All(func(r invariants.Robot) bool {
			return r.Sign.Role != finder || isMapOf(new(invariants.Memory[mapMemory](w, r.ID).Map), w, r.Node)
		})
	},
}}

// isMapOf walks the map and the graph side by side, from home and from the given node.
func isMapOf(a *atlas, w invariants.World, root int) bool {
	type pair struct {
		mapped uint8
		real   int
	}
	pairs := append(make([]pair, 0, maxMapNodes), pair{home, root})
	for i := 0; i < len(pairs); i++ {
		here := a.at(pairs[i].mapped)
		if int(here.Degree) != w.Degree(pairs[i].real) {
			return false
		}
		for port, to := range here.To[:here.Degree] {
			next := pair{to, w.Neighbour(pairs[i].real, port)}
			seen := slices.IndexFunc(pairs, func(p pair) bool { return p.mapped == next.mapped || p.real == next.real })
			if to == 0 || seen >= 0 && pairs[seen] != next {
				return false
			}
			if seen < 0 {
				pairs = append(pairs, next)
			}
		}
	}
	return int(a.Size) == w.Nodes()
}

// MapFinding returns phase 1 of Undispersed-Gathering alone.
func MapFinding() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "map-finding",
		Summary: "each finder maps the graph in R1 rounds, with its helpers as a token (section 2.2, phase 1)",
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			errand, err := newMapErrand(s)
			f := newMapFinding(s, errand, "", 0)
			return algorithms.Spec{
				Program:    algorithms.Define(f.step),
				Problem:    invariants.Custom,
				Start:      invariants.Undispersed,
				Bound:      func(invariants.World) int { return f.end },
				Invariants: mapInvariants,
				Phases:     []algorithms.Label{f.phase},
			}, err
		},
	}
}
