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
	holds := func(walk int) bool {
		o := statespace.Options{Scope: duel{4, 7, walk}.scope(), Params: map[string]string{"walk": strconv.Itoa(walk)}}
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
		if _, got, err := (duel{4, 7, walk}).spin(t.TempDir()); err != nil || got != (walk == least) {
			t.Errorf("T = %d, where we hold from %d: SPIN holds: %t, %v", walk, least, got, err)
		}
	}
}
