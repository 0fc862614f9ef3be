package statespace_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"sync"

	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/statespace"
)

var twoOnThree = enumerate.Scope{MaxNodes: 3, MaxRobots: 2}

func ExampleVerify() {
	report, err := statespace.Verify(context.Background(), paper.UXSGathering(), statespace.Options{Scope: twoOnThree})
	if err != nil {
		log.Fatal(err)
	}
	sum := report.Sum()
	fmt.Println(report.Verdict, "on", sum.Checked, "instances, in at most", sum.WorstRounds, "rounds")
	// Output: holds on 836 instances, in at most 50 rounds
}

func ExampleCounterexample() {
	o := statespace.Options{Params: map[string]string{"walk": "1"}}
	report, err := statespace.Verify(context.Background(), paper.UXSExploration(), o)
	if err != nil {
		log.Fatal(err)
	}
	cex := report.Counterexample
	fmt.Printf("%s %s on %d nodes: %s\n", report.Verdict, cex.Invariant, len(cex.Ports), cex.Message)
	// Output: violated all-explored on 3 nodes: the robots end having visited only 2 of the 3 nodes
}

func ExampleCellReport() {
	report, err := statespace.Verify(context.Background(), paper.UndispersedGathering(), statespace.Options{Scope: twoOnThree})
	if err != nil {
		log.Fatal(err)
	}
	last := report.Cells[len(report.Cells)-1]
	fmt.Println(last.Checked, "+", last.Excluded, "=", last.Covered(), last.Complete())
	// Output: 252 + 504 = 756 true
}

// A check that is stopped is incomplete, and no error.
func ExampleVerdict() {
	ctx, stop := context.WithCancelCause(context.Background())
	stop(errors.New("out of time"))
	report, err := statespace.Verify(ctx, paper.UXSGathering(), statespace.Options{})
	fmt.Println(report.Verdict, "-", report.Reason, "-", err)
	// Output: incomplete - out of time - <nil>
}

func ExampleOptions() {
	for _, engine := range []statespace.Engine{statespace.Fast, statespace.Reference} {
		o := statespace.Options{Scope: twoOnThree, Params: map[string]string{"walk": "1"}, All: true, Engine: engine}
		report, err := statespace.Verify(context.Background(), paper.UXSExploration(), o)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(report.Engine, report.Sum().Violations)
	}
	// Output:
	// fast 459
	// reference 459
}

func Example_badInput() {
	_, err := statespace.Verify(context.Background(), paper.UXSGathering(), statespace.Options{Scope: enumerate.Scope{MaxNodes: 17}})
	fmt.Println(errors.Is(err, statespace.ErrBadInput), err)
	// Output: true 17 nodes is past the limit of 16
}

func ExamplePlay() {
	in := enumerate.Instance{Ports: [][]int{{1}, {0}}, MaxID: 4, Robots: []enumerate.Robot{{ID: 3, Node: 0}}}
	watch := func(f statespace.Frame) {
		r := f.Robots[0]
		fmt.Printf("round %d: robot %d is on node %d, done: %t\n", f.Round, r.ID, r.Node, r.Done)
	}
	run, err := statespace.Play(context.Background(), paper.UXSExploration(), in, statespace.PlayOptions{Watch: watch})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ends in round %d, and violates %q\n", run.Rounds, run.Invariant)
	// Output:
	// round 0: robot 3 is on node 0, done: false
	// round 1: robot 3 is on node 1, done: true
	// ends in round 1, and violates ""
}

func ExampleDiff() {
	o := statespace.Options{Scope: twoOnThree, Params: map[string]string{"walk": "8"}}
	report, err := statespace.Diff(context.Background(), paper.UXSExploration(), paper.UXSExploration(), map[string]string{"walk": "9"}, o)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Counterexample.Invariant, "fails in round", report.Counterexample.Round)
	// Output: same-moves fails in round 8
}

func ExampleEstimate() {
	cells, err := statespace.Estimate(context.Background(), paper.UXSGathering(), statespace.Options{Scope: twoOnThree})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(cells), "cells")
	// Output: 5 cells
}

func ExampleProgress() {
	var last statespace.Progress
	o := statespace.Options{Scope: twoOnThree, Progress: func(p statespace.Progress) { last = p }}
	if _, err := statespace.Verify(context.Background(), paper.UXSGathering(), o); err != nil {
		log.Fatal(err)
	}
	fmt.Println(last.Done, "of", last.Total)
	// Output: 836 of 836
}

// A mapStore keeps outcomes in memory.
type mapStore struct{ outcomes sync.Map }

func (s *mapStore) Put(key statespace.Key, outcome []byte) { s.outcomes.Store(key, outcome) }

func (s *mapStore) Get(key statespace.Key) ([]byte, bool) {
	stored, _ := s.outcomes.Load(key)
	outcome, ok := stored.([]byte)
	return outcome, ok
}

// Two shards fill a store, which then answers for the whole scope.
func ExampleStore() {
	whole := statespace.Options{Scope: twoOnThree, Store: new(mapStore)}
	for index := range 2 {
		share := whole
		share.Shard = statespace.Shard{Index: index, Count: 2}
		if _, err := statespace.Verify(context.Background(), paper.UXSGathering(), share); err != nil {
			log.Fatal(err)
		}
	}
	report, err := statespace.Verify(context.Background(), paper.UXSGathering(), whole)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Verdict, "with", report.Stored, "instances from the store")
	// Output: holds with 836 instances from the store
}
