package checktest_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"gathercheck/algorithms/paper"
	"gathercheck/checktest"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

// t stands for the *testing.T of your test function.
var t standIn

type standIn struct{ testing.TB }

func (standIn) Helper()                           {}
func (standIn) Name() string                      { return "Example" }
func (standIn) Context() context.Context          { return context.Background() }
func (standIn) Fatal(args ...any)                 { log.Panic(args...) }
func (standIn) Fatalf(format string, args ...any) { log.Panicf(format, args...) }

func ExampleHolds() {
	scope := enumerate.Scope{MaxNodes: 3, MaxRobots: 2}
	report := checktest.Holds(t, paper.UXSGathering(), statespace.Options{Scope: scope})
	fmt.Println(report.Sum().Checked, "instances")
	// Output: 836 instances
}

func ExampleViolates() {
	tooShort := statespace.Options{Params: map[string]string{"walk": "1"}}
	report := checktest.Violates(t, paper.UXSGathering(), tooShort, invariants.NoEarlyTermination)
	fmt.Println(len(report.Counterexample.Ports), "nodes")
	// Output: 3 nodes
}

func ExampleReplay() {
	run := checktest.Replay(t, paper.UXSGathering(), "testdata/path.json")
	fmt.Println(run.Rounds, "rounds, of", run.Bound, "claimed")
	// Output: 30 rounds, of 50 claimed
}
