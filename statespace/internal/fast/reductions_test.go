package fast

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/internal/graph"
	"gathercheck/invariants"
	"gathercheck/statespace/internal/reference"
	"gathercheck/statespace/internal/work"
)

var featureNames = []string{
	"k = 1", "k = 2 or 3", "k ≥ 4", "`diff`", "conditions", "goals", "exploration", "faults", "delays", "whiteboards", "counted moves",
}

func TestTheManualHasTheTable(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range table {
		var off []string
		for i, name := range featureNames {
			if row.supports>>i&1 == 0 {
				off = append(off, name)
			}
		}
		want := fmt.Sprintf("| %s | %s | %s |", strings.Join(row.needs.Names(), ", "), strings.Join(row.excludes.Names(), ", "), strings.Join(off, ", "))
		want = strings.Join(strings.Fields(want), " ")
		_, rest, _ := strings.Cut(string(manual), fmt.Sprintf("\n| `%s` | `%s` |", row.name, row.file))
		if line, _, _ := strings.Cut(rest, "\n"); !strings.HasSuffix(line, want) {
			t.Errorf("the manual's row for %s in %s should end in %s", row.name, row.file, want)
		}
		if _, err := os.Stat(row.file); err != nil {
			t.Error(err)
		}
	}
}

func TestWithoutNamesWhatElseIsLost(t *testing.T) {
	_, lost := Without([]string{"merge"})
	if want := []string{"rename", "subsets", "node-symmetry", "widening"}; !slices.Equal(lost.Names(), want) {
		t.Errorf("%v", lost.Names())
	}
}

func TestEachReductionSavesEffort(t *testing.T) {
	everyLabelling := func(s *search) {
		l, orbit := rootedAtRarest(graph.FromPorts(diamond))
		s.net.Labelling = l
		s.checkCompletions(orbit)
	}
	oneLabelling := func(s *search) {
		s.net.Labelling = graph.Labelled(diamond)
		s.playAll(false)
	}
	lazily := func(s *search) { newDescent(s, 0, 1).checkPart() }
	effort := func(a algorithms.Algorithm, robots int, on Reductions, play func(*search)) int {
		job := jobFor(a, nil, enumerate.Cell{Nodes: 4, Robots: robots, MaxID: 7})
		s, err := tablesOf(job, new(work.Scratch)).search(t.Context(), job, strategy{allowed: on}, graph.NewLabelling(graph.FromPorts(diamond)), play)
		if err != nil {
			t.Fatal(err)
		}
		return s.effort
	}
	eager, faster := Options{}.eager().allowed, paper.FasterGathering()
	for _, test := range []struct {
		reduction, among Reductions
		algorithm        algorithms.Algorithm
		robots           int
		play             func(*search)
	}{
		{openOrder, eager, faster, 4, oneLabelling}, {merging, eager, faster, 3, oneLabelling}, {renaming, eager, faster, 4, oneLabelling},
		{skipping, eager, faster, 2, oneLabelling}, {cachedWalks, eager, faster, 2, oneLabelling},
		{havocing, eager | latePorts, paper.UXSExploration(), 1, lazily},
		{subsetting, eager | portSymmetry, faster, 4, oneLabelling},
		{summarising, eager | portSymmetry, faster, 2, oneLabelling}, {nodeSymmetry, eager | portSymmetry, faster, 3, oneLabelling},
	} {
		with, without := effort(test.algorithm, test.robots, test.among, test.play), effort(test.algorithm, test.robots, test.among&^test.reduction, test.play)
		if with >= without {
			t.Errorf("%v: an effort of %d with it, and %d without", test.reduction.Names(), with, without)
		}
	}
	if late, all := effort(paper.HopMeeting(), 2, eager|latePorts, lazily), effort(paper.HopMeeting(), 2, eager&^cachedWalks, everyLabelling); late >= all {
		t.Errorf("late-ports: an effort of %d with it, and %d without", late, all)
	}
	if one, all := effort(faster, 2, eager|portSymmetry, oneLabelling), effort(faster, 2, eager, everyLabelling); one >= all {
		t.Errorf("port-symmetry: an effort of %d with it, and %d without", one, all)
	}
	// The other two save time that effort does not count. The planted bugs show that they are used.
}

// Each robot notes its own ID and a neighbour's degree, and uses them only two rounds later.
func TestEnginesAgreeOnWhatRobotsKeepToThemselves(t *testing.T) {
	peek := algorithms.NewErrand("peek", func(m *porter, s *algorithms.Senses) algorithms.Action {
		switch m.Moves++; m.Moves {
		case 1:
			return s.Take(s.First(s.Ports()))
		case 2:
			m.State = uint8(s.Degree())
			return algorithms.Back()
		}
		return algorithms.Report()
	})
	type memory struct {
		Self algorithms.ID
		Seen uint8
	}
	program := algorithms.Define(func(m *memory, v algorithms.View) algorithms.Action {
		switch v.Round() {
		case 0:
			m.Self = v.ID()
			return peek.Run(2, algorithms.OnTime)
		case 2:
			result, _ := peek.Result(v)
			m.Seen = result.State
			return algorithms.Stay()
		case 3:
			return v.Take(v.First(v.Ports()))
		case 4:
			return algorithms.WaitUntil(6, algorithms.OnTime)
		}
		if v.Phase(sights[int(m.Seen)*16+v.Degree()*4+v.PeerCount()]); m.Self != v.ID() {
			return v.Fail("it has another ID")
		}
		return algorithms.Terminate()
	})
	a := algorithms.Algorithm{Name: "reticent", Build: func(algorithms.Setting) (algorithms.Spec, error) {
		return algorithms.Spec{Program: program, Problem: invariants.Custom}, nil
	}}
	for robots := 1; robots <= 3; robots++ {
		job := jobFor(a, nil, enumerate.Cell{Nodes: 5, Robots: robots, MaxID: 3})
		want, _ := total(t, reference.Units(job, enumerate.Graph{Ports: fork5}))
		if got, _ := fastTotal(t, job, fork5, Options{Off: portSymmetry}); describe(got) != describe(want) {
			t.Errorf("fast: %s\nreference: %s", describe(got), describe(want))
		}
		with, without := bounds(t, job, fork5, 0), bounds(t, job, fork5, subsetting)
		sets := with.rounds.computing.stepper.(*subsets).sets
		if with.err != nil || len(sets) == 0 || describe(with.ledger.outcome) != describe(without.ledger.outcome) {
			t.Errorf("%v, %d subsets: %s\nwithout: %s", with.err, len(sets), describe(with.ledger.outcome), describe(without.ledger.outcome))
		}
	}
}

// The walker has often seen every node well before its last move, which goes wrong on some ports.
func TestLatePortsFindAFaultAfterTheExploration(t *testing.T) {
	const moves = 20
	walk := algorithms.NewErrand("walk", func(m *porter, s *algorithms.Senses) algorithms.Action {
		if m.Moves++; m.Moves == moves && s.Entry() == 2 {
			return algorithms.Move(s.Degree())
		}
		return algorithms.Move((s.Entry() + 1 + int(m.Moves)/7) % s.Degree())
	})
	program := algorithms.Define(func(_ *struct{}, v algorithms.View) algorithms.Action {
		if v.Round() > moves {
			return algorithms.Terminate()
		}
		return walk.Run(moves+1, algorithms.OnTime)
	})
	job := jobFor(algorithms.Algorithm{Name: "stumbler", Build: func(algorithms.Setting) (algorithms.Spec, error) {
		return algorithms.Spec{Program: program, Problem: invariants.Exploration}, nil
	}}, nil, enumerate.Cell{Nodes: 4, Robots: 1, MaxID: 1})
	want, _ := total(t, reference.Units(job, enumerate.Graph{Ports: diamond}))
	got, _ := fastTotal(t, job, diamond, Options{Off: portSymmetry, LateParts: 1})
	if describe(got) != describe(want) || want.Violations.Sign() == 0 || want.Violations.Cmp(&want.Checked) == 0 {
		t.Errorf("fast: %s\nreference: %s", describe(got), describe(want))
	}
}

// The robots start together and read a bit, which widening forgets. Both values of the next must still be met.
func TestWideningLosesNoIDs(t *testing.T) {
	program := algorithms.Define(func(_ *struct{}, v algorithms.View) algorithms.Action {
		if v.Round() == 0 {
			v.Bit(v.ID(), 0)
			return algorithms.WaitUntil(2, algorithms.OnTime)
		}
		v.Phase(sights[bit(v.Bit(v.ID(), 1))])
		return algorithms.Terminate()
	})
	job := jobFor(algorithms.Algorithm{Name: "reader", Build: func(algorithms.Setting) (algorithms.Spec, error) {
		return algorithms.Spec{Program: program, Problem: invariants.Custom, Start: invariants.Rooted}, nil
	}}, nil, enumerate.Cell{Nodes: 4, Robots: 4, MaxID: 7})
	if s := bounds(t, job, path4, 0); s.err != nil || !s.ledger.widened || len(s.ledger.outcome.Phases) != 2 {
		t.Errorf("error %v, widened %t, phases %q", s.err, s.ledger.widened, s.ledger.outcome.Phases)
	}
}
