//go:build unix

package main

import "testing"

func TestEachTimeLeftIsHeldToWhenItsCellEnded(t *testing.T) {
	bars := []bar{{5, "n=4 k=1", 900, 0}, {10, "n=4 k=1", 5, 0}, {20, "n=5 k=1", 20, 60}, {39.5, "n=5 k=1", 1, 0}}
	if got, want := judge(bars, 40), "0.50 to 3.00 times the truth"; got != want {
		t.Errorf("%q, want %q", got, want)
	}
	if got, want := judge([]bar{{10, "n=4 k=1", 0, 0}}, 20), "0.00 to 0.00 times the truth"; got != want {
		t.Errorf("without a time: %q, want %q", got, want)
	}
}
