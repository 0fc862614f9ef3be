//go:build unix && full

package main

import (
	"strconv"
	"testing"

	"gathercheck/algorithms/paper"
	"gathercheck/internal/testenv"
	"gathercheck/statespace"
)

// The Promela model is an independent implementation, so it also checks ours: both must
// turn from failing to holding at the same length.
func TestSPINAgreesOnTheVerdict(t *testing.T) {
	testenv.Need(t, "spin")
	testenv.Need(t, "gcc")
	for _, delay := range []int{0, 2} {
		agreeWithSPIN(t, delay)
	}
}

func agreeWithSPIN(t *testing.T, delay int) {
	t.Helper()
	holds := func(walk int) bool {
		o := statespace.Options{Scope: duel{4, 7, walk, delay}.scope(), Params: map[string]string{"walk": strconv.Itoa(walk)}}
		o.Model = map[string]string{"max_delay": strconv.Itoa(delay)}
		report, err := statespace.Verify(t.Context(), paper.UXSGathering(), o)
		if err != nil {
			t.Fatal(err)
		}
		return report.Verdict == statespace.Holds
	}
	least := 1
	for !holds(least) {
		least++
	}
	for _, walk := range []int{least - 1, least} {
		if _, got, err := (duel{4, 7, walk, delay}).spin(t.TempDir()); err != nil || got != (walk == least) {
			t.Errorf("delay %d, T = %d, where we hold from %d: SPIN holds: %t, %v", delay, walk, least, got, err)
		}
	}
}

func TestSPINAgreesOnAsynchronousAlgorithms(t *testing.T) {
	testenv.Need(t, "spin")
	testenv.Need(t, "gcc")
	b, err := newBench(t.TempDir(), "")
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range []asyncDuel{minAlgorithm(10, false), minAlgorithm(10, true), minAlgorithm(12, true), settle(4, 0), settle(4, 1)} {
		if _, _, err := b.fightAsync(d); err != nil {
			t.Error(err)
		}
	}
}
