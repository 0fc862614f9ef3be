package paper

import (
	"strconv"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

// quickNodes is the largest n whose length can be certified in a quick test.
const quickNodes = 5

var exploration = algorithms.Algorithm{
	Name: "exploration", Params: []algorithms.Param{walkParam},
	Build: func(s algorithms.Setting) (algorithms.Spec, error) { return explorationSpec(s), nil },
}

// certify checks that the length for n nodes explores them all, and that one less does not.
func certify(t *testing.T, n int) {
	t.Helper()
	o := statespace.Options{Scope: enumerate.Scope{MinNodes: n, MaxNodes: n, MaxRobots: 1, MaxID: 1}}
	if report := verify(t, exploration, o); report.Verdict != statespace.Holds || report.Sum().WorstRounds != certifiedWalks[n] {
		t.Errorf("%d nodes, length %d: %s in %d rounds", n, certifiedWalks[n], report.Verdict, report.Sum().WorstRounds)
	}
	if certifiedWalks[n] == 0 {
		return
	}
	o.Params = map[string]string{walkParam.Name: strconv.Itoa(certifiedWalks[n] - 1)}
	if cex := verify(t, exploration, o).Counterexample; cex == nil || cex.Invariant != invariants.AllExplored {
		t.Errorf("%d nodes, one term less: the counterexample is %+v", n, cex)
	}
}

func TestCertifiedLengthsAreTheLeastThatExplore(t *testing.T) {
	for n := 1; n <= quickNodes; n++ {
		certify(t, n)
	}
}

func TestOnlyAnUncertifiedLengthHasANote(t *testing.T) {
	for n := 1; n <= len(certifiedWalks); n++ {
		if notes := explorationSpec(algorithms.Setting{Nodes: n}).Notes; (len(notes) > 0) != (n == len(certifiedWalks)) {
			t.Errorf("%d nodes: %q", n, notes)
		}
	}
}

// The C++ standard requires this 10,000th value of its minstd_rand.
func TestTheSequenceIsMinstd(t *testing.T) {
	var term uint32
	for range 10_000 {
		term = termAfter(term)
	}
	if term != 399268537 {
		t.Errorf("term 10,000 is %d", term)
	}
}
