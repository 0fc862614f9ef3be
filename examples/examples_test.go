package examples

import (
	"testing"

	"gathercheck/enumerate"
	"gathercheck/internal/script"
	"gathercheck/statespace"
)

func check(t *testing.T, name string, o statespace.Options, want statespace.Verdict) *statespace.Report {
	t.Helper()
	algorithm, err := script.Example(name)
	if err != nil {
		t.Fatal(err)
	}
	report, err := statespace.Verify(t.Context(), algorithm, o)
	if err != nil {
		t.Fatal(err)
	}
	if report.Verdict != want || o.Engine == "" && report.Engine != statespace.Fast {
		t.Fatalf("%s is %s on the %s engine, want %s: %+v", name, report.Verdict, report.Engine, want, report.Counterexample)
	}
	return report
}

// withoutHops sends every dispersed start to step 7.
var withoutHops = map[string]string{"hops": "0"}

func TestFasterGathering(t *testing.T) {
	for _, o := range []statespace.Options{
		{Scope: enumerate.Scope{MaxNodes: 3}},
		{Scope: enumerate.Scope{MaxNodes: 3, MaxRobots: 3}, Params: withoutHops},
	} {
		check(t, "faster_gathering.star", o, statespace.Holds)
	}
}

func TestDispersionReachesItsBound(t *testing.T) {
	for _, c := range check(t, "dispersion.star", statespace.Options{}, statespace.Holds).Cells {
		if c.Checked.Sign() > 0 && c.WorstRounds != c.Bound {
			t.Errorf("%+v takes %d rounds, and claims %d", c.Cell, c.WorstRounds, c.Bound)
		}
	}
}

func TestRendezvous(t *testing.T) {
	rings := statespace.Options{Scope: enumerate.Scope{MaxNodes: 6, MaxRobots: 2, Family: enumerate.Rings}}
	check(t, "rendezvous_naive.star", rings, statespace.Violated)
	check(t, "rendezvous.star", rings, statespace.Holds)
}
