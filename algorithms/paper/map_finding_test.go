package paper

import (
	"strings"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

func verify(t *testing.T, a algorithms.Algorithm, o statespace.Options) *statespace.Report {
	t.Helper()
	report, err := statespace.Verify(t.Context(), a, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// reporting changes what a mapper does once its map is finished.
func reporting(instead func(*mapper) algorithms.Action) func(*mapFinding) {
	return func(f *mapFinding) {
		f.errand = algorithms.NewErrand("mapper", func(m *mapper, s *algorithms.Senses) algorithms.Action {
			if m.Task > fetching {
				return algorithms.Report()
			}
			if move := m.next(s, s.TokenHere()); move != algorithms.Report() {
				return move
			}
			m.Task = fetching + 1
			return instead(m)
		})
	}
}

// misdrawing changes a finished map.
func misdrawing(change func(*graphMap)) func(*mapFinding) {
	return reporting(func(m *mapper) algorithms.Action {
		change(&m.Map)
		return algorithms.Report()
	})
}

func TestEachInvariantOfMapFindingCanFail(t *testing.T) {
	tests := []struct {
		name               string
		breakIt            func(*mapFinding)
		invariant, message string
	}{
		{"the finder leaves home", reporting(func(*mapper) algorithms.Action { return algorithms.Alone(algorithms.Move(0)) }), "all-home", ""},
		{"a node too many", misdrawing(func(m *graphMap) { m.addNode(algorithms.PortSet{}) }), "map-is-graph", ""},
		{"a port too many", misdrawing(func(m *graphMap) { m.addPort(home, m.port(home, 2), home) }), "map-is-graph", ""},
		{"a port missing", misdrawing(func(m *graphMap) { m.addPort(m.Size, algorithms.Port{}, home) }), "map-is-graph", ""},
		{"a port unexplored", misdrawing(func(m *graphMap) { m.Unexplored[home] = m.Unexplored[home].With(m.port(home, 2)) }), "map-is-graph", ""},
		{"two ports swapped", misdrawing(func(m *graphMap) {
			if to := m.neighbours(m.Size); len(to) > 1 {
				first, second := m.port(m.Size, to[0]), m.port(m.Size, to[1])
				m.addPort(m.Size, first, to[1])
				m.addPort(m.Size, second, to[0])
			}
		}), "map-is-graph", ""},
		{"half the time", func(f *mapFinding) { f.End /= 2 }, invariants.LegalMoves, mapUnfinished},
	}
	for _, test := range tests {
		broken := algorithms.Algorithm{Name: test.name, Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			f, err := mapFindingAlone(s)
			test.breakIt(f)
			return f.Spec(), err
		}}
		cex := verify(t, broken, statespace.Options{}).Counterexample
		if cex == nil || cex.Invariant != test.invariant || !strings.Contains(cex.Message, test.message) {
			t.Errorf("%s: the counterexample is %+v, want one to %s", test.name, cex, test.invariant)
		}
	}
}

func TestBitsCountsTheMapAndTheTour(t *testing.T) {
	var m graphMap
	child := m.addChild(m.addNode(algorithms.PortSet{}), algorithms.PortSet{})
	m.addPort(home, model.PortOf(0, 0), child)
	m.addPort(child, model.PortOf(0, 0), home)
	// The size, two moves, and for each node a degree, a parent, a neighbour and a mark.
	if got, want := m.bits(10), 10*(1+2+2*3)+2; got != want {
		t.Errorf("%d bits, want %d", got, want)
	}
}

func TestAMapThatOverflowsCanStillBeShown(t *testing.T) {
	var m graphMap
	defer func() {
		if cause := recover(); cause == nil || strings.Count(m.String(), ":") != maxMapNodes {
			t.Errorf("the panic is %v, and the map %v", cause, &m)
		}
	}()
	for range maxMapNodes + 1 {
		m.addNode(algorithms.PortSet{})
	}
}
