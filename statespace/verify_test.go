package statespace

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
)

// A memoryStore is a Store in a map, that can call a function after each Put.
type memoryStore struct {
	outcomes sync.Map
	onPut    func()
}

func (m *memoryStore) Get(key Key) ([]byte, bool) {
	outcome, ok := m.outcomes.Load(key)
	data, _ := outcome.([]byte)
	return data, ok
}

func (m *memoryStore) Put(key Key, outcome []byte) {
	if m.outcomes.Store(key, outcome); m.onPut != nil {
		m.onPut()
	}
}

func mustVerify(t *testing.T, a algorithms.Algorithm, o Options) *Report {
	t.Helper()
	report, err := Verify(t.Context(), a, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func sameReport(t *testing.T, got, want *Report) {
	t.Helper()
	if got.Sum().SpotChecked != want.Sum().SpotChecked || got.Sum().SpotChecked == 0 {
		t.Errorf("got a sample of %d, want %d", got.Sum().SpotChecked, want.Sum().SpotChecked)
	}
	if g, w := digest(t, got, nil), digest(t, want, nil); g != w || got.CutShort || !reflect.DeepEqual(got.Sum().Slowest, want.Sum().Slowest) {
		t.Errorf("got %s with %v\nwant %s with %v", g, got.Sum().Slowest, w, want.Sum().Slowest)
	}
}

// dividedChecks hold, stop at a violation, count all violations, and choose ports late.
var dividedChecks = []Options{
	{Scope: enumerate.Scope{MaxRobots: 2}},
	{Scope: enumerate.Scope{MaxRobots: 2}, Params: map[string]string{"walk": "7"}},
	{Scope: enumerate.Scope{MaxRobots: 2}, Params: map[string]string{"walk": "7"}, All: true},
	{Scope: enumerate.Scope{MaxRobots: 2, MaxID: 3}, Params: map[string]string{"walk": "4"}, All: true, lateParts: 2},
}

func TestStoppingAndResumingChangesNothing(t *testing.T) {
	for _, o := range dividedChecks {
		want, store := mustVerify(t, paper.UXSGathering(), o), new(memoryStore)
		for stops := 0; ; stops++ {
			ctx, cancel := context.WithCancel(t.Context())
			var puts atomic.Int64
			store.onPut = func() {
				if puts.Add(1) > int64(stops/2) {
					cancel()
				}
			}
			o.Store, o.Workers = store, 1+stops%3
			got, err := Verify(ctx, paper.UXSGathering(), o)
			cancel()
			if err != nil {
				t.Fatal(err)
			}
			if !got.CutShort {
				if sameReport(t, got, want); stops < 5 || got.Stored.Sign() == 0 {
					t.Errorf("stopped only %d times, with %v instances stored", stops, got.Stored)
				}
				break
			}
			if got.Verdict == Holds && !got.Sum().Complete() {
				t.Fatal("a run that was cut short holds")
			}
		}
	}
}

func TestShardsAddUpToTheWhole(t *testing.T) {
	for _, o := range dividedChecks {
		want := mustVerify(t, paper.UXSGathering(), o)
		o.Store = new(memoryStore)
		merge := o
		merge.StoredOnly = true
		for index := range 3 {
			if early := mustVerify(t, paper.UXSGathering(), merge); early.Verdict == Holds || !early.CutShort {
				t.Errorf("%d shards of 3 give %s, cut short: %t", index, early.Verdict, early.CutShort)
			}
			if o.Shard = (Shard{index, 3}); mustVerify(t, paper.UXSGathering(), o).Verdict == Holds {
				t.Error("one shard holds")
			}
		}
		sameReport(t, mustVerify(t, paper.UXSGathering(), merge), want)
	}
}

func TestRaisingNComputesOnlyNewCells(t *testing.T) {
	o := Options{Scope: enumerate.Scope{MaxNodes: 3, MaxRobots: 2}, Store: new(memoryStore)}
	small := mustVerify(t, paper.FasterGathering(), o)
	o.Scope.MaxNodes = 4
	if large := mustVerify(t, paper.FasterGathering(), o); large.Stored.Cmp(small.Sum().Total) != 0 || large.Verdict != Holds {
		t.Errorf("%s with %v instances stored, want %v", large.Verdict, large.Stored, small.Sum().Total)
	}
}

// Five nodes are the fewest on which the engine picks late ports of its own accord.
func TestLatePortsGiveTheSameAsAllLabellings(t *testing.T) {
	for _, walk := range lateWalks {
		o := Options{Scope: enumerate.Scope{MinNodes: 5, MaxNodes: 5, MaxRobots: 1}, Params: map[string]string{"walk": walk}, All: true}
		late := mustVerify(t, paper.UXSExploration(), o)
		o.Without = []string{"late-ports"}
		if got, want := digest(t, late, nil), digest(t, mustVerify(t, paper.UXSExploration(), o), nil); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}

func TestExcludingEverythingIsIncomplete(t *testing.T) {
	report := mustVerify(t, paper.HopMeeting(), Options{Scope: enumerate.Scope{MaxRobots: 1}})
	if report.Verdict != Incomplete || !strings.Contains(report.Reason, "excludes every instance") {
		t.Errorf("got %s: %s", report.Verdict, report.Reason)
	}
}

type blank struct{}

// fixture is an algorithm with one spec for all settings, whose robots have no memory.
func fixture(spec algorithms.Spec, step func(algorithms.View) algorithms.Action) algorithms.Algorithm {
	spec.Program = algorithms.Define(func(_ *blank, v algorithms.View) algorithms.Action { return step(v) })
	if spec.Problem == "" {
		spec.Problem = invariants.Custom
	}
	return algorithms.Algorithm{Name: "fixture", Build: func(algorithms.Setting) (algorithms.Spec, error) { return spec, nil }}
}

func always(action algorithms.Action) func(algorithms.View) algorithms.Action {
	return func(algorithms.View) algorithms.Action { return action }
}

func TestEachInvariantCanBeBroken(t *testing.T) {
	type spec = algorithms.Spec
	quit := always(algorithms.Terminate())
	other := func(v algorithms.View) algorithms.ID {
		if v.Alone() {
			return v.Sign().ID
		}
		return v.Peers()[0].ID
	}
	never := func(invariants.World) bool { return false }
	cases := []struct {
		spec               spec
		step               func(algorithms.View) algorithms.Action
		invariant, message string
		round              int
	}{
		{spec{}, always(algorithms.Move(0)), invariants.LegalMoves, "leaves by port 0, which a node of degree 0", 0},
		{spec{}, always(algorithms.Move(256)), invariants.LegalMoves, "port 256", 0},
		{spec{}, always(algorithms.Back()), invariants.LegalMoves, "no port of arrival", 0},
		{spec{}, always(algorithms.Exchange()), invariants.LegalMoves, "more than 1000 exchanges", 0},
		{spec{}, always(algorithms.WaitUntil(3, algorithms.OnTime)), invariants.LegalMoves, "never acts", 3},
		{spec{}, always(algorithms.Action{}), invariants.LegalMoves, "no action", 0},
		{spec{}, func(algorithms.View) algorithms.Action { panic("oops") }, invariants.LegalMoves, "crashes: oops", 0},
		{spec{}, func(v algorithms.View) algorithms.Action { return v.Fail("lost") }, invariants.LegalMoves, "fails: lost", 0},
		{spec{Start: invariants.Undispersed}, func(v algorithms.View) algorithms.Action { return algorithms.Follow(other(v)) },
			invariants.LegalMoves, "circle", 0},
		{spec{Start: invariants.Undispersed}, func(v algorithms.View) algorithms.Action {
			if v.Show(algorithms.Sign{ID: other(v)}); v.Round() > 0 {
				return algorithms.Follow(v.Sign().ID)
			} else if v.Smallest() == v.ID() {
				return algorithms.Move(0)
			}
			return algorithms.Stay()
		}, invariants.LegalMoves, "not on its node", 1},
		{spec{}, always(algorithms.WaitUntil(algorithms.Forever, algorithms.OnTime)), invariants.AllTerminate, "claims no bound", 50},
		{spec{Bound: func(invariants.World) int { return 7 }}, always(algorithms.Stay()), invariants.AllTerminate, "claimed bound", 7},
		{spec{Problem: invariants.Gathering}, quit, invariants.NoEarlyTermination, "still on 2 nodes", 0},
		{spec{Problem: invariants.Gathering, Start: invariants.Undispersed}, func(v algorithms.View) algorithms.Action {
			if v.Round() == 0 && v.Largest() == v.ID() {
				return algorithms.Move(0)
			}
			return algorithms.Terminate()
		}, invariants.NoEarlyTermination, "robot 2 terminates", 1},
		{spec{Problem: invariants.Meeting}, quit, invariants.SomeMeet, "alone", 0},
		{spec{Problem: invariants.Dispersion}, quit, invariants.AllDisperse, "same node", 0},
		{spec{Problem: invariants.Exploration}, quit, invariants.AllExplored, "only 1 of the 2", 0},
		{spec{Invariants: []invariants.Invariant{{Name: "own", Holds: never, Rounds: []int{5}}}},
			always(algorithms.WaitUntil(9, algorithms.OnTime)), "own", "is false", 5},
		{spec{Invariants: []invariants.Invariant{{Name: "own", Claim: "pigs fly", Holds: never, AtEnd: true}}}, quit, "own", "not true that pigs fly", 0},
	}
	for _, c := range cases {
		o := Options{Scope: enumerate.Scope{MaxNodes: 2, MaxRobots: 2}, MaxRounds: 50}
		got := agree(t, o, fastVariants[:2], verifier(t, fixture(c.spec, c.step))).Counterexample
		if got == nil || got.Invariant != c.invariant || got.Round != c.round || !strings.Contains(got.Message, c.message) {
			t.Errorf("want %s in round %d with %q, got %+v", c.invariant, c.round, c.message, got)
		}
	}
}

func TestARoundMayHaveAThousandExchanges(t *testing.T) {
	for exchanges, want := range map[int]Verdict{1000: Holds, 1001: Violated} {
		a := fixture(algorithms.Spec{}, func(v algorithms.View) algorithms.Action {
			if v.Sign().Value == exchanges {
				return algorithms.Terminate()
			}
			v.Show(algorithms.Sign{Value: v.Sign().Value + 1})
			return algorithms.Exchange()
		})
		if got := agree(t, Options{Scope: enumerate.Scope{MaxNodes: 1}}, fastVariants[:1], verifier(t, a)); got.Verdict != want {
			t.Errorf("%d exchanges: got %s", exchanges, got.Verdict)
		}
	}
}

func TestBadAlgorithmsAreBadInput(t *testing.T) {
	var calls atomic.Int64
	quit := always(algorithms.Terminate())
	cases := map[string]algorithms.Algorithm{
		"cannot evaluate": fixture(algorithms.Spec{Assume: func(invariants.World) bool { panic("oops") }}, quit),
		"negative":        fixture(algorithms.Spec{Bound: func(invariants.World) int { return -1 }}, quit),
		"unknown problem": fixture(algorithms.Spec{Problem: "gatherin"}, quit),
		"not deterministic": fixture(algorithms.Spec{}, func(v algorithms.View) algorithms.Action {
			if calls.Add(1) == 1 {
				return v.Fail("only once")
			}
			return algorithms.Terminate()
		}),
		"went two ways": fixture(algorithms.Spec{Start: invariants.Dispersed}, func(v algorithms.View) algorithms.Action {
			if v.Round() == 9 || v.Degree() == 0 {
				return algorithms.Terminate()
			} else if calls.Add(1)%4 == 0 {
				return algorithms.Move(0)
			}
			return algorithms.Stay()
		}),
		"is a slice": {Name: "slices", Build: func(algorithms.Setting) (algorithms.Spec, error) {
			return algorithms.Spec{Program: algorithms.Define(func(*[]int, algorithms.View) algorithms.Action { return algorithms.Stay() })}, nil
		}},
	}
	for want, a := range cases {
		for _, engine := range []Engine{Fast, Reference} {
			calls.Store(0)
			if _, err := Verify(t.Context(), a, Options{Engine: engine}); !errors.Is(err, ErrBadInput) || !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s engine: want bad input with %q, got %v", engine, want, err)
			}
		}
	}
}

func TestTheLimitsAreWithinReach(t *testing.T) {
	for _, scope := range []enumerate.Scope{
		{MinNodes: 2, MaxNodes: 2, MinRobots: 8, MaxRobots: 8, MaxID: 4096},
		{MinNodes: 16, MaxNodes: 16, MinRobots: 2, MaxRobots: 2, IDExponent: 3, Graphs: []enumerate.Graph{star(16)}},
	} {
		if report := mustVerify(t, paper.UndispersedGathering(), Options{Scope: scope}); report.Verdict != Holds {
			t.Errorf("%+v: got %s", scope, report.Verdict)
		}
	}
}

func star(n int) enumerate.Graph {
	ports := make([][]int, n)
	for leaf := 1; leaf < n; leaf++ {
		ports[0], ports[leaf] = append(ports[0], leaf), []int{0}
	}
	return enumerate.Graph{Ports: ports}
}

func TestSkippingIdleRoundsChangesNoRun(t *testing.T) {
	scope := enumerate.Scope{MaxID: 3}
	for seed := range uint64(60) {
		for in := range scope.Instances(enumerate.Cell{Nodes: 3, Robots: 2, MaxID: 3}) {
			want, _ := Play(t.Context(), randomAlgorithm(seed), in, PlayOptions{})
			if got, err := Play(t.Context(), randomAlgorithm(seed), in, PlayOptions{SkipIdle: true}); got != want || err != nil {
				t.Fatalf("seed %d, %v: got %+v, %v; want %+v", seed, in, got, err, want)
			}
		}
	}
}

// No run can break all-gather, since its last robot would break no-early-termination first.
func TestAllGatherRejectsTwoOccupiedNodes(t *testing.T) {
	spec := rules.Spec{Spec: algorithms.Spec{Problem: invariants.Gathering}}
	for occupied, want := range map[int]string{1: "", 2: invariants.AllGather} {
		if got := spec.Unsolved(rules.Census{Nodes: 2, Robots: 2, Occupied: occupied}); got != want {
			t.Errorf("%d occupied nodes: got %q", occupied, got)
		}
	}
}

func TestWithoutAcceptsAReductionThatIsGone(t *testing.T) {
	o := Options{Scope: enumerate.Scope{MaxNodes: 3, MaxRobots: 2}}
	want := mustVerify(t, paper.UXSGathering(), o)
	o.Without = []string{"memo"}
	sameReport(t, mustVerify(t, paper.UXSGathering(), o), want)
}
