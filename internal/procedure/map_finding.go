package procedure

import (
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// The states of a robot in section 2.2. Each shows its state as its role, and its group
// as the ID on its sign.
var (
	Finder = algorithms.NewLabel("finder")
	Helper = algorithms.NewLabel("helper")
	Waiter = algorithms.NewLabel("waiter")
)

// MapFinding is phase 1 of Undispersed-Gathering. It lasts R1 rounds.
type MapFinding struct {
	End    int
	errand *algorithms.Errand[Mapper]
	phase  algorithms.Label
}

// newMapErrand makes map finding an errand. Its token is the finder's escort, which is
// its own helpers and no other group's.
func newMapErrand(s algorithms.Setting) (*algorithms.Errand[Mapper], error) {
	if s.Nodes > maxMapNodes {
		return nil, fmt.Errorf("a finder can map at most %d nodes, not %d", maxMapNodes, s.Nodes)
	}
	return algorithms.NewErrand("mapper", func(m *Mapper, s *algorithms.Senses) algorithms.Action {
		return m.Next(s.Degree(), s.Entry(), s.TokenHere())
	}), nil
}

// NewMapFinding returns map finding from round 0.
func NewMapFinding(s algorithms.Setting) (*MapFinding, error) {
	errand, err := newMapErrand(s)
	return new(newMapFinding(s, errand, "", 0)), err
}

func newMapFinding(s algorithms.Setting, errand *algorithms.Errand[Mapper], step string, start int) MapFinding {
	return MapFinding{End: start + MappingRounds(s.Nodes), errand: errand, phase: phase(step, "map finding")}
}

// Begin takes a role, and returns the one action that fills the phase.
func (f *MapFinding) Begin(v algorithms.View) algorithms.Action {
	v.Phase(f.phase)
	if v.Alone() {
		v.Show(algorithms.Sign{Role: Waiter})
		return algorithms.WaitUntil(f.End, algorithms.OnTime)
	}
	group := v.Smallest()
	if group != v.ID() {
		v.Show(algorithms.Sign{Role: Helper, ID: group})
		return algorithms.Escort(group, f.End, algorithms.OnTime)
	}
	v.Show(algorithms.Sign{Role: Finder, ID: group})
	return f.errand.Run(f.End, algorithms.OnTime)
}

const mapUnfinished = "the map is not finished by round R1"

// MapMemory is a robot's memory when map finding runs alone.
type MapMemory struct {
	Begun bool
	Map   Atlas
}

// Step is the step function of map finding alone, which keeps the map for invariants to read.
func (f *MapFinding) Step(m *MapMemory, v algorithms.View) algorithms.Action {
	if !m.Begun {
		m.Begun = true
		return f.Begin(v)
	}
	if v.Sign().Role == Finder {
		result, ok := f.errand.Result(v)
		if !ok {
			return v.Fail(mapUnfinished)
		}
		m.Map = result.Map
	}
	return algorithms.Terminate()
}

// MapInvariants returns what must be true after map finding, given where finders keep
// their maps.
func MapInvariants(mapOf func(w invariants.World, finder algorithms.ID) Atlas) []invariants.Invariant {
	return []invariants.Invariant{{
		Name: "all-home", Claim: "every robot is back on its start node", AtEnd: true,
		Holds: func(w invariants.World) bool {
			return w.All(func(r invariants.Robot) bool { return r.Node == w.Origin(r.ID) })
		},
	}, {
		Name: "map-is-graph", Claim: "every finder's map is isomorphic to the graph, ports included", AtEnd: true,
		Holds: func(w invariants.World) bool {
			return w.All(func(r invariants.Robot) bool { return r.Sign.Role != Finder || isMapOf(new(mapOf(w, r.ID)), w, r.Node) })
		},
	}}
}

// KeptMap returns the map in a robot's MapMemory.
func KeptMap(w invariants.World, finder algorithms.ID) Atlas {
	return invariants.Memory[MapMemory](w, finder).Map
}

// isMapOf walks the map and the graph side by side, from home and from the given node.
func isMapOf(a *Atlas, w invariants.World, root int) bool {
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
	return int(a.Size) == w.NodeCount()
}

// Spec runs map finding alone.
func (f *MapFinding) Spec() algorithms.Spec {
	return algorithms.Spec{
		Program:    algorithms.Define(f.Step),
		Problem:    invariants.Custom,
		Start:      invariants.Undispersed,
		Bound:      func(invariants.World) int { return f.End },
		Invariants: MapInvariants(KeptMap),
		Phases:     []algorithms.Label{f.phase},
	}
}
