package statespace

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/internal/script"
	"gathercheck/internal/script/scripttest"
)

func load(t *testing.T, text string) algorithms.Algorithm {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.star")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	a, _, err := script.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// The scripts' own tests cannot force the reductions that do not pay on such small graphs.
func TestEnginesAgreeOnScriptsWithEachReduction(t *testing.T) {
	scopes := []enumerate.Scope{
		{Graphs: []enumerate.Graph{paw}, MaxRobots: 1, MaxID: 2},
		{MinNodes: 3, MaxNodes: 3, MinRobots: 2, MaxRobots: 2, MaxID: 3},
	}
	kinds := map[string]func(uint64) string{"plain": scripttest.Random, "adversarial": scripttest.Adversarial, "opaque": scripttest.Opaque}
	for kind, random := range kinds {
		verdicts := map[Verdict]int{}
		for seed := range uint64(randomAlgorithms / 3) {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				o := Options{Scope: scopes[seed%uint64(len(scopes))], All: true}
				if r := agreeOrRefuse(t, o, someVariants(seed/2), verifier(t, load(t, random(seed)))); r != nil {
					verdicts[r.Verdict]++
				}
			})
		}
		if min(verdicts[Holds], verdicts[Violated]) < randomAlgorithms/36 {
			t.Errorf("the %s scripts are too alike: %v", kind, verdicts)
		}
	}
}

// The errand's runaway is never due, but costs as much to find. That may not add up from graph to graph.
func TestARunawayOnOneGraphDoesNotCountAgainstTheNext(t *testing.T) {
	a := load(t, `
problem = "custom"
def walk(r):
    degree = r.degree
    r.move(0)
    while degree > 0:
        pass
def run(r):
    r.errand(walk, until = 1)
def goal(world):
    return world.edges < 5
`)
	r := mustVerify(t, a, Options{Scope: enumerate.Scope{MinNodes: 5, MaxNodes: 5, MaxRobots: 1, MaxID: 1}, Workers: 1, SpotCheck: -1})
	if r.Verdict != Violated || r.CutShort {
		t.Errorf("%s, and cut short is %v", r.Verdict, r.CutShort)
	}
}
