package paper_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

type params = map[string]string

func verify(t *testing.T, a algorithms.Algorithm, p params, scope enumerate.Scope) *statespace.Report {
	t.Helper()
	report, err := statespace.Verify(t.Context(), a, statespace.Options{Params: p, Scope: scope})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestEachHoldsAndTakesTheRoundsThatItClaims(t *testing.T) {
	// On 4 nodes: T = 18, IDs have 5 bits, R1 = 75, and a cycle for one hop has 6 rounds.
	want := map[string]int{
		"uxs-exploration": 18, "uxs-gathering": 2 * 18 * (5 + 1), "map-finding": 75, "undispersed-gathering": 75 + 2*4,
		"hop-meeting": 5 * 6, "faster-gathering": 6*83 + 5*(6+24+78+240+726) + 2*18*(5+1),
	}
	for _, a := range paper.Algorithms() {
		report := verify(t, a, nil, enumerate.Scope{MaxRobots: 3})
		if sum := report.Sum(); report.Verdict != statespace.Holds || sum.WorstRounds != want[a.Name] || sum.Bound != want[a.Name] {
			t.Errorf("%s: %s, in %d rounds of %d, want %d", a.Name, report.Verdict, sum.WorstRounds, sum.Bound, want[a.Name])
		}
	}
}

func TestFasterGatheringHoldsWithRivalGroups(t *testing.T) {
	report := verify(t, paper.FasterGathering(), nil, enumerate.Scope{})
	if checked := report.Sum().Checked; report.Verdict != statespace.Holds || checked.Cmp(big.NewInt(53_930_574)) != 0 {
		t.Errorf("%s on %v instances", report.Verdict, checked)
	}
}

func TestTwoRobotsOnAPathOfSevenReachEveryPhase(t *testing.T) {
	report := verify(t, paper.FasterGathering(), nil, enumerate.Scope{MinNodes: 7, MaxNodes: 7, MinRobots: 2, MaxRobots: 2,
		Family: enumerate.Trees, MaxDegree: 2})
	reached := slices.Sorted(slices.Values(report.Sum().Phases))
	if report.Verdict != statespace.Holds || !slices.Equal(reached, slices.Sorted(slices.Values(report.Phases))) {
		t.Errorf("%s, and reached only %q of %q", report.Verdict, reached, report.Phases)
	}
}

func TestSettingsThatAreTooSmallFail(t *testing.T) {
	tests := []struct {
		algorithm algorithms.Algorithm
		params    params
		invariant string
	}{
		{paper.UXSExploration(), params{"walk": "3"}, invariants.AllExplored},
		{paper.UXSGathering(), params{"walk": "3"}, invariants.NoEarlyTermination},
		{paper.HopMeeting(), params{"bits": "1"}, invariants.SomeMeet},
		{paper.FasterGathering(), params{"bits": "1"}, invariants.AllTerminate},
	}
	for _, test := range tests {
		if cex := verify(t, test.algorithm, test.params, enumerate.Scope{}).Counterexample; cex == nil || cex.Invariant != test.invariant {
			t.Errorf("%s with %v: the counterexample is %+v, want one to %s", test.algorithm.Name, test.params, cex, test.invariant)
		}
	}
}

func TestRobotsAreToldOnlyTheTruth(t *testing.T) {
	// Two robots with IDs 1 and 2 on the trees of 4 nodes. The path has 8 rooted labellings
	// and the star 4, and the second robot has 4 nodes to start on. B is 2, and R is 83.
	scope := enumerate.Scope{MinNodes: 4, MinRobots: 2, MaxRobots: 2, MaxID: 2, Family: enumerate.Trees}
	tests := []struct {
		algorithm       algorithms.Algorithm
		params          params
		checked, rounds int
	}{
		{paper.FasterGathering(), nil, 48, 4*83 + 2*(6+24+78)},
		{paper.FasterGathering(), params{"distance": "0"}, 12, 83},
		{paper.FasterGathering(), params{"distance": "3"}, 4, 83 + 2*78},
		{paper.FasterGathering(), params{"distance": "4"}, 0, 0},
		{paper.FasterGathering(), params{"max-degree": "2"}, 32, 4*83 + 2*(4+12+28)},
		{paper.FasterGathering(), params{"max-degree": "9"}, 48, 4*83 + 2*(6+24+78)},
		{paper.FasterGathering(), params{"max-degree": "2", "distance": "2"}, 8, 83 + 2*12},
		{paper.HopMeeting(), params{"max-degree": "2"}, 12, 2 * 4},
	}
	for _, test := range tests {
		sum := verify(t, test.algorithm, test.params, scope).Sum()
		if !sum.Complete() || sum.Violations.Sign() > 0 || sum.Checked.Int64() != int64(test.checked) || sum.WorstRounds != test.rounds {
			t.Errorf("%s with %v: %+v, want %d checked in %d rounds", test.algorithm.Name, test.params, sum, test.checked, test.rounds)
		}
	}
}

func completeGraph(n int) (ports [][]int) {
	for node := range n {
		ports = append(ports, nil)
		for step := 1; step < n; step++ {
			ports[node] = append(ports[node], (node+step)%n)
		}
	}
	return ports
}

func TestAFinderMapsUpTo32Nodes(t *testing.T) {
	in := enumerate.Instance{Ports: completeGraph(32), MaxID: 2, Robots: []enumerate.Robot{{ID: 1}, {ID: 2}}}
	o := statespace.PlayOptions{SkipIdle: true}
	if run, err := statespace.Play(t.Context(), paper.MapFinding(), in, o); err != nil || run.Excluded || run.Invariant != "" {
		t.Errorf("32 nodes: %+v, %v", run, err)
	}
	in.Ports = completeGraph(33)
	for _, a := range []algorithms.Algorithm{paper.MapFinding(), paper.UndispersedGathering(), paper.FasterGathering()} {
		if _, err := statespace.Play(t.Context(), a, in, o); !errors.Is(err, statespace.ErrBadInput) {
			t.Errorf("%s on 33 nodes: %v", a.Name, err)
		}
	}
}
