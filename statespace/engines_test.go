package statespace

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
	"gathercheck/statespace/internal/reference"
	"gathercheck/statespace/internal/work"
)

// digest is all in a report on which the engines must agree. Of the schedules that have the fewest
// faults, each may pick another.
func digest(t *testing.T, r *Report, err error) string {
	t.Helper()
	if errors.Is(err, ErrBadInput) && !errors.Is(err, work.ErrNotDeterministic) {
		return "bad input"
	} else if err != nil {
		return err.Error()
	}
	var b strings.Builder
	if cex := r.Counterexample; cex != nil && len(cex.Schedule) > 0 {
		fmt.Fprintf(&b, "%s %+v with %d faults\n", r.Verdict, cex.Instance, rules.Faults(cex.Schedule))
	} else {
		fmt.Fprintf(&b, "%s %+v\n", r.Verdict, cex)
	}
	for _, c := range r.Cells {
		fmt.Fprintf(&b, "%v: %v checked, %v excluded, %v violations, %v undecided, worst %d rounds and %d moves, bound %d, %q\n",
			c.Cell, c.Checked, c.Excluded, c.Violations, c.Undecided, c.WorstRounds, c.WorstMoves, c.Bound, c.Phases)
		fmt.Fprintf(&b, "ratio %v\n", c.Ratio)
		for _, p := range c.Parts {
			if p.Failed.Sign() > 0 { // the engines leave a failing instance at different points
				p.MemoryBits, p.KeptBits = 0, 0
			}
			fmt.Fprintf(&b, "%+v\n", p)
		}
	}
	return b.String()
}

// fastVariants are the fast engine as it is, without each reduction, and with late ports and port
// symmetry where they would not pay.
var fastVariants = []Options{
	{}, {lateParts: 1}, {lateParts: 3}, {lateParts: 2, Without: []string{"blind", "merge"}},
	{lateParts: 1, Without: []string{"fast-path"}},
	{Without: []string{"merge"}}, {Without: []string{"open-order"}}, {Without: []string{"skip"}}, {Without: []string{"trips"}},
	{symmetric: true}, {symmetric: true, Without: []string{"summaries"}}, {symmetric: true, Without: []string{"node-symmetry"}},
	{Workers: 1}, {Workers: 1, Without: []string{"rename", "dict-order"}},
	{Without: []string{"memo", "late-ports", "port-symmetry"}, Workers: 3},
}

// someVariants returns some of the variants, more in the full tests than in the quick ones. They
// differ from one seed to the next.
func someVariants(seed uint64) (variants []Options) {
	for i, v := range fastVariants {
		if i == 0 || (uint64(i)+seed)%variantStep == 0 {
			variants = append(variants, v)
		}
	}
	return variants
}

// agree requires the explicit engine, and each variant of the fast one, to give the reference engine's report.
func agree(t *testing.T, base Options, variants []Options, check func(Options) (*Report, error)) *Report {
	t.Helper()
	report := agreeOrRefuse(t, base, variants, check)
	if report == nil {
		t.Fatal("both engines refuse the algorithm as bad input")
	}
	return report
}

// agreeOrRefuse is agree, but returns nil if all find bad input.
func agreeOrRefuse(t *testing.T, base Options, variants []Options, check func(Options) (*Report, error)) *Report {
	t.Helper()
	// The whole reference engine is a stronger check than a sample, so only the first variant takes one.
	spotCheck := base.SpotCheck
	base.Engine, base.SpotCheck = Reference, -1
	expected, err := check(base)
	if err != nil && strings.Contains(err.Error(), "cannot play all schedules") {
		t.Skip(err)
	}
	want := digest(t, expected, err)
	if err != nil && want != "bad input" {
		t.Fatal(err)
	}
	base.SpotCheck = spotCheck
	for _, v := range variants {
		base.Engine, base.Without, base.lateParts, base.symmetric, base.Workers = Fast, v.Without, v.lateParts, v.symmetric, v.Workers
		report, fastErr := check(base)
		if got := digest(t, report, fastErr); got != want || fastErr == nil && report.Engine != Fast {
			t.Fatalf("%v %v without %v, late parts %d, symmetric %t, scope %+v:\nfast: %s\nreference: %s\nerrors: %v; %v",
				base.Params, base.Model, v.Without, v.lateParts, v.symmetric, base.Scope, got, want, fastErr, err)
		}
		base.SpotCheck = -1
	}
	base.Engine, base.Without, base.SpotCheck = Explicit, nil, spotCheck
	report, explicitErr := check(base)
	if explicitErr == nil && err == nil && hasSchedule(report) != hasSchedule(expected) {
		// It may show another failing run of the instance, such as a cycle in place of a run past the bound.
		report, want = withSomeSchedule(report), digest(t, withSomeSchedule(expected), nil)
	}
	if got := digest(t, report, explicitErr); got != want || explicitErr == nil && report.Engine != Explicit {
		t.Fatalf("%v %v, scope %+v:\nexplicit: %s\nreference: %s\nerrors: %v; %v", base.Params, base.Model, base.Scope, got, want, explicitErr, err)
	}
	return expected
}

func hasSchedule(r *Report) bool {
	return r.Counterexample != nil && len(r.Counterexample.Schedule) > 0
}

// withSomeSchedule returns a copy whose digest has only the instance and the faults of its counterexample.
func withSomeSchedule(r *Report) *Report {
	other := *r
	if r.Counterexample != nil {
		other.Counterexample = new(*r.Counterexample)
		other.Counterexample.Schedule = append(slices.Clone(r.Counterexample.Schedule), Event{})
	}
	return &other
}

func verifier(t *testing.T, a algorithms.Algorithm) func(Options) (*Report, error) {
	return func(o Options) (*Report, error) { return Verify(t.Context(), a, o) }
}

var (
	paw     = enumerate.Graph{Ports: [][]int{{1, 2, 3}, {0, 2}, {0, 1}, {0}}}
	diamond = enumerate.Graph{Ports: [][]int{{1, 2, 3}, {0, 2}, {0, 1, 3}, {0, 2}}}
	// The ports of this square are kept by all its rotations.
	turningSquare = enumerate.Graph{Ports: [][]int{{1, 3}, {2, 0}, {3, 1}, {0, 2}}, Fixed: true}
)

var smallScopes = []enumerate.Scope{
	{MaxNodes: 3, MaxRobots: 3, MaxID: 5},
	{MinNodes: 2, MaxNodes: 3, MinRobots: 4, MaxRobots: 4, MaxID: 5},
	{MinNodes: 4, MaxRobots: 1, MaxID: 2},
	{Graphs: []enumerate.Graph{paw, turningSquare}, MinRobots: 2, MaxRobots: 2, MaxID: 4},
	{MinNodes: 3, MaxNodes: 3, MinRobots: 2, MaxRobots: 2, MaxID: 11},
	{Graphs: []enumerate.Graph{diamond}, MinRobots: 2, MaxRobots: 2, MaxID: 3},
	{Graphs: []enumerate.Graph{turningSquare}, MinRobots: 3, MaxRobots: 3, MaxID: 8},
	{MinNodes: 2, MaxNodes: 2, MinRobots: 5, MaxRobots: 5, MaxID: 7},
	{Graphs: []enumerate.Graph{paw}, MinRobots: 3, MaxRobots: 3, MaxID: 4},
}

func TestEnginesAgreeOnRandomAlgorithms(t *testing.T) {
	verdicts := map[Verdict]int{}
	for seed := range uint64(randomAlgorithms) {
		o := Options{Scope: smallScopes[seed%uint64(len(smallScopes))], All: seed%5 != 0}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			verdicts[agree(t, o, someVariants(seed), verifier(t, randomAlgorithm(seed))).Verdict]++
		})
	}
	if min(verdicts[Holds], verdicts[Violated]) < randomAlgorithms/8 {
		t.Errorf("the random algorithms are too alike: %v", verdicts)
	}
}

// adversaryScopes are small enough for the reference engine to play every schedule.
var adversaryScopes = []enumerate.Scope{
	{MaxNodes: 3, MaxRobots: 2, MaxID: 3},
	{MinNodes: 2, MaxNodes: 2, MinRobots: 3, MaxRobots: 3, MaxID: 4},
	{MinNodes: 3, MaxNodes: 3, MinRobots: 3, MaxRobots: 3, MaxID: 3, Family: enumerate.Trees},
	{Graphs: []enumerate.Graph{paw}, MaxRobots: 1, MaxID: 2},
	{Graphs: []enumerate.Graph{star(4), turningSquare}, MinRobots: 2, MaxRobots: 2, MaxID: 2},
}

// skipIfBushy skips an algorithm that has too many schedules on some instances of a scope's last cell.
func skipIfBushy(t *testing.T, a algorithms.Algorithm, scope enumerate.Scope) {
	cells, _ := scope.Cells()
	cell, random := cells[len(cells)-1], rand.New(rand.NewPCG(1, 1))
	spec, _ := rules.Build(a, nil, cell.Nodes, cell.MaxID, 0)
	for g := range scope.GraphsOn(cell.Nodes) {
		for range 3 {
			in := reference.Draw(random, cell, g, rules.StartsOf(cell.Nodes, cell.Robots, &spec))
			if runs, _ := reference.Summarise(t.Context(), []*rules.Spec{&spec}, in, reference.Options{Budget: bushy}); runs.Partial {
				t.Skip("too many schedules for the reference engine")
			}
		}
	}
}

func TestEnginesAgreeUnderAnAdversary(t *testing.T) {
	verdicts, scheduled := map[Verdict]int{}, 0
	for seed := range uint64(adversarialAlgorithms) {
		o := Options{Scope: adversaryScopes[seed%uint64(len(adversaryScopes))], All: seed%7 != 0, Moves: seed%3 == 0}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			skipIfBushy(t, randomAdversarial(seed), o.Scope)
			if r := agreeOrRefuse(t, o, someVariants(seed), verifier(t, randomAdversarial(seed))); r != nil {
				if verdicts[r.Verdict]++; r.Counterexample != nil && len(r.Counterexample.Schedule) > 0 {
					scheduled++
				}
			}
		})
	}
	if min(verdicts[Holds], verdicts[Violated]) < adversarialAlgorithms/8 || scheduled < adversarialAlgorithms/20 {
		t.Errorf("the random algorithms are too alike: %v, and %d counterexamples need a schedule", verdicts, scheduled)
	}
}

func TestEnginesAgreeOnDiffsUnderAnAdversary(t *testing.T) {
	verdicts := map[Verdict]int{}
	for seed := range uint64(adversarialAlgorithms / 4) {
		a, b := randomAdversarial(seed), randomAdversarial(seed+seed%2)
		a.Model.Whiteboards = false // which the fast engine does not compare
		b.Model = a.Model
		o := Options{Scope: adversaryScopes[seed%uint64(len(adversaryScopes))], All: true}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			skipIfBushy(t, a, o.Scope)
			skipIfBushy(t, b, o.Scope)
			if r := agreeOrRefuse(t, o, fastVariants[:1], func(o Options) (*Report, error) { return Diff(t.Context(), a, b, nil, o) }); r != nil {
				verdicts[r.Verdict]++
			}
		})
	}
	if verdicts[Holds] == 0 || verdicts[Violated] == 0 {
		t.Errorf("the diffs are too alike: %v", verdicts)
	}
}

// These loops would never end on IDs that no instance has, such as two equal ones.
func TestOnlyPossibleIDsArePlayed(t *testing.T) {
	a := fixture(algorithms.Spec{Problem: invariants.Dispersion, Start: invariants.Rooted}, func(v algorithms.View) algorithms.Action {
		differs, length := 0, 0
		for peer := v.Peers()[0].ID; v.Bit(peer, differs) == v.Bit(v.ID(), differs); {
			differs++
		}
		for v.Longer(v.ID(), length) {
			length++
		}
		return algorithms.Terminate()
	})
	o := Options{Scope: enumerate.Scope{Graphs: []enumerate.Graph{star(5)}, MinRobots: 5, MaxRobots: 5, MaxID: 9}, All: true}
	if got := mustVerify(t, a, o).Sum(); got.Violations.Cmp(got.Checked) != 0 || got.Checked.Int64() != 5*126 {
		t.Errorf("%v violations in %v instances", got.Violations, got.Checked)
	}
}

func TestEnginesAgreeOnDiffs(t *testing.T) {
	verdicts := map[Verdict]int{}
	for seed := range uint64(randomAlgorithms / 4) {
		a, b := randomAlgorithm(seed), randomAlgorithm(seed+seed%2)
		o := Options{Scope: smallScopes[seed%uint64(len(smallScopes))], All: true}
		verdicts[agree(t, o, fastVariants[:2], func(o Options) (*Report, error) { return Diff(t.Context(), a, b, nil, o) }).Verdict]++
	}
	for _, params := range []map[string]string{{"walk": "4"}, {"bits": "2"}} {
		o, a := Options{Scope: enumerate.Scope{MaxNodes: 3, MaxRobots: 2, MaxID: 4}, All: true}, paper.FasterGathering()
		verdicts[agree(t, o, fastVariants[:1], func(o Options) (*Report, error) { return Diff(t.Context(), a, a, params, o) }).Verdict]++
	}
	if verdicts[Holds] == 0 || verdicts[Violated] == 0 {
		t.Errorf("the diffs are too alike: %v", verdicts)
	}
}

func TestEnginesAgreeOnThePaper(t *testing.T) {
	type params = map[string]string
	cases := []struct {
		algorithm algorithms.Algorithm
		params    params
		want      Verdict
	}{
		{paper.UXSExploration(), nil, Holds}, {paper.UXSExploration(), params{"walk": "3"}, Violated},
		{paper.UXSGathering(), nil, Holds}, {paper.UXSGathering(), params{"walk": "3"}, Violated},
		{paper.MapFinding(), nil, Holds}, {paper.UndispersedGathering(), nil, Holds},
		{paper.HopMeeting(), nil, Holds}, {paper.HopMeeting(), params{"hops": "2"}, Holds},
		{paper.HopMeeting(), params{"bits": "1"}, Violated},
		{paper.FasterGathering(), nil, Holds}, {paper.FasterGathering(), params{"bits": "1"}, Violated},
		{paper.FasterGathering(), params{"bits": "1", "walk": "3"}, Violated},
	}
	for seed, c := range cases {
		t.Run(fmt.Sprint(c.algorithm.Name, c.params), func(t *testing.T) {
			for i, scope := range paperScopes {
				report := agree(t, Options{Scope: scope, Params: c.params, All: true}, someVariants(uint64(seed+i)), verifier(t, c.algorithm))
				if i == 0 && report.Verdict != c.want {
					t.Errorf("got %s, want %s", report.Verdict, c.want)
				}
			}
		})
	}
}

func TestConditionsMayReadPortsFarFromAnyRobot(t *testing.T) {
	leadsToRobot := func(w invariants.World) bool {
		for node := range w.NodeCount() {
			if w.CountAt(w.Neighbour(node, 0)) > 0 {
				return true
			}
		}
		return false
	}
	a := fixture(algorithms.Spec{Assume: leadsToRobot}, always(algorithms.Terminate()))
	agree(t, Options{Scope: enumerate.Scope{MinNodes: 2, MaxNodes: 4, MaxRobots: 2, MaxID: 2}}, fastVariants, verifier(t, a))
}
