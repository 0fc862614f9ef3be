package paper

import (
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// MapFinding returns phase 1 of Undispersed-Gathering alone.
func MapFinding() algorithms.Algorithm {
	return builtIn(algorithms.Algorithm{
		Name:    "map-finding",
		Summary: "each finder maps the graph in R1 rounds, with its helpers as a token (section 2.2, phase 1)",
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			f, err := mapFindingAlone(s)
			return f.Spec(), err
		},
	})
}

// The states of a robot in section 2.2. Each shows its state as its role, and its group
// as the ID on its sign.
var (
	finder = algorithms.NewLabel("finder")
	helper = algorithms.NewLabel("helper")
	waiter = algorithms.NewLabel("waiter")
)

// mapFinding is phase 1 of Undispersed-Gathering. It lasts R1 rounds.
type mapFinding struct {
	End    int
	errand *algorithms.Errand[mapper]
	phase  algorithms.Label
}

// newMapErrand makes map finding an errand. Its token is the finder's escort, which is
// its own helpers and no other group's.
func newMapErrand(s algorithms.Setting) (*algorithms.Errand[mapper], error) {
	if s.Nodes > maxMapNodes {
		return nil, fmt.Errorf("a finder can map at most %d nodes, not %d", maxMapNodes, s.Nodes)
	}
	return algorithms.NewErrand("mapper", func(m *mapper, s *algorithms.Senses) algorithms.Action {
		return m.next(s, s.TokenHere())
	}), nil
}

// mapFindingAlone returns map finding from round 0.
func mapFindingAlone(s algorithms.Setting) (*mapFinding, error) {
	errand, err := newMapErrand(s)
	return new(newMapFinding(s, errand, "", 0)), err
}

func newMapFinding(s algorithms.Setting, errand *algorithms.Errand[mapper], step string, start int) mapFinding {
	return mapFinding{End: start + mappingRounds(s.Nodes), errand: errand, phase: phase(step, "map finding")}
}

// Begin takes a role, and returns the one action that fills the phase.
func (f *mapFinding) Begin(v algorithms.View) algorithms.Action {
	v.Phase(f.phase)
	if v.Alone() {
		v.Show(algorithms.Sign{Role: waiter})
		return algorithms.WaitUntil(f.End, algorithms.OnTime)
	}
	group := v.Smallest()
	if group != v.ID() {
		v.Show(algorithms.Sign{Role: helper, ID: group})
		return algorithms.Escort(group, f.End, algorithms.OnTime)
	}
	v.Show(algorithms.Sign{Role: finder, ID: group})
	return f.errand.Run(f.End, algorithms.OnTime)
}

const mapUnfinished = "the map is not finished by round R1"

// mapMemory is a robot's memory when map finding runs alone.
type mapMemory struct {
	Begun bool
	Map   graphMap
}

// Step is the step function of map finding alone, which keeps the map for invariants to read.
func (f *mapFinding) Step(m *mapMemory, v algorithms.View) algorithms.Action {
	if !m.Begun {
		m.Begun = true
		return f.Begin(v)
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

// mapInvariants returns what must be true after map finding, given where finders keep
// their maps.
func mapInvariants(mapOf func(w invariants.World, finder algorithms.ID) graphMap) []invariants.Invariant {
	return []invariants.Invariant{{
		Name: "all-home", Claim: "every robot is back on its start node", AtEnd: true,
		Holds: func(w invariants.World) bool {
			return w.All(func(r invariants.Robot) bool { return r.Node == w.Origin(r.ID) })
		},
	}, {
		Name: "map-is-graph", Claim: "every finder's map is isomorphic to the graph, ports included", AtEnd: true,
		Holds: func(w invariants.World) bool {
			return w.All(func(r invariants.Robot) bool { return r.Sign.Role != finder || isMapOf(new(mapOf(w, r.ID)), w, r.Node) })
		},
	}}
}

// keptMap returns the map in a robot's mapMemory.
func keptMap(w invariants.World, id algorithms.ID) graphMap {
	return invariants.Memory[mapMemory](w, id).Map
}

// MapBits returns the size of a finder's map and tour at the end of [MapFinding], given the bits
// of one number. It is 0 for any other robot.
func MapBits(w invariants.World, robot algorithms.ID, word int) int {
	if w.Robot(robot).Sign.Role != finder {
		return 0
	}
	return new(keptMap(w, robot)).bits(word)
}

// isMapOf reports whether a map is the graph, with home at the given node. Its tree tells which
// node of the graph each of its own must be.
func isMapOf(m *graphMap, w invariants.World, root int) bool {
	if int(m.Size) != w.NodeCount() || m.unfinished() != 0 {
		return false
	}
	actual := []int{home: root}
	for node := uint8(home + 1); node <= m.Size; node++ {
		parent := m.Links[node].Parent
		if parent == 0 || parent >= node || m.port(parent, node).None() {
			return false
		}
		next := w.Behind(actual[parent], m.port(parent, node))
		if slices.Contains(actual[home:], next) {
			return false
		}
		actual = append(actual, next)
	}
	for node := uint8(home); node <= m.Size; node++ {
		degree := 0
		for other := uint8(home); other <= m.Size; other++ {
			if port := m.port(node, other); !port.None() {
				if degree++; w.Behind(actual[node], port) != actual[other] {
					return false
				}
			}
		}
		if degree != w.Degree(actual[node]) {
			return false
		}
	}
	return true
}

// Spec runs map finding alone.
func (f *mapFinding) Spec() algorithms.Spec {
	return algorithms.Spec{
		Program:    algorithms.Define(f.Step),
		Problem:    invariants.Custom,
		Start:      invariants.Undispersed,
		Bound:      func(invariants.World) int { return f.End },
		Invariants: mapInvariants(keptMap),
		Phases:     []algorithms.Label{f.phase},
	}
}
