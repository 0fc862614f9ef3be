package checktest_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"gathercheck/algorithms/paper"
	"gathercheck/checktest"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

// A probe is a test that keeps its failure to itself.
type probe struct {
	testing.TB
	deadline time.Time
	failure  string
}

func (p *probe) Deadline() (time.Time, bool)       { return p.deadline, !p.deadline.IsZero() }
func (p *probe) Fatalf(format string, args ...any) { p.Fatal(fmt.Sprintf(format, args...)) }

func (p *probe) Fatal(args ...any) {
	p.failure = fmt.Sprint(args...)
	runtime.Goexit()
}

// fails requires a test to stop with a message that has all the given parts.
func fails(p *probe, test func(testing.TB), parts ...string) {
	p.Helper()
	done := make(chan struct{})
	go func() {
		defer close(done)
		test(p)
	}()
	<-done
	for _, part := range parts {
		if !strings.Contains(p.failure, part) {
			p.Errorf("the failure lacks %q:\n%s", part, p.failure)
		}
	}
}

var (
	small     = statespace.Options{Scope: enumerate.Scope{MaxNodes: 3, MaxRobots: 2}}
	shortWalk = statespace.Options{Scope: small.Scope, Params: map[string]string{"walk": "1"}}
)

func TestAFailurePrintsItsTraceAndSavesItsInstance(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Run("../odd name", func(t *testing.T) {
		fails(&probe{TB: t}, func(t testing.TB) { checktest.Holds(t, paper.UXSGathering(), shortWalk) },
			"violated: uxs-gathering walk=1", "round 0", "terminates while the robots are still on 2 nodes", "saved as testdata")
	})
	saved, _ := filepath.Glob("testdata/counterexamples/*_odd_name-*.json")
	if len(saved) != 1 {
		t.Fatalf("saved %v", saved)
	}
	fails(&probe{TB: t}, func(t testing.TB) { checktest.Replay(t, paper.UXSGathering(), saved[0]) }, saved[0], invariants.NoEarlyTermination)
}

func TestAFailureIsShownEvenIfItCannotBeSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("testdata", nil, 0o644); err != nil {
		t.Fatal(err)
	}
	fails(&probe{TB: t}, func(t testing.TB) { checktest.Holds(t, paper.UXSGathering(), shortWalk) }, "round 0", "cannot save")
}

func TestOnlyWhatWasAskedForPasses(t *testing.T) {
	instance, _ := filepath.Abs("testdata/path.json")
	t.Chdir(t.TempDir())
	uxs, alone := paper.UXSGathering(), statespace.Options{Scope: enumerate.Scope{MaxRobots: 1}}
	for want, test := range map[string]func(testing.TB){
		"excludes every instance": func(t testing.TB) { checktest.Holds(t, paper.UndispersedGathering(), alone) },
		"has no parameter":        func(t testing.TB) { checktest.Holds(t, paper.MapFinding(), shortWalk) },
		"but got\nholds":          func(t testing.TB) { checktest.Violates(t, uxs, small, invariants.AllGather) },
		"but got\nviolated":       func(t testing.TB) { checktest.Violates(t, uxs, shortWalk, invariants.AllGather) },
		"missing.json":            func(t testing.TB) { checktest.Replay(t, uxs, "missing.json") },
		"incomplete":              func(t testing.TB) { checktest.Replay(t, paper.UndispersedGathering(), instance) },
	} {
		fails(&probe{TB: t}, test, want)
	}
	fails(&probe{TB: t, deadline: time.Now()}, func(t testing.TB) { checktest.Holds(t, uxs, small) },
		"incomplete: the -timeout of go test is near")
}
