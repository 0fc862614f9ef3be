package statespace

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
)

// A folderStore keeps states in a folder, and outcomes in memory.
type folderStore struct {
	memoryStore
	dir string
}

func (s *folderStore) Folder() string { return s.dir }

// searches lists those that have states in the store.
func (s *folderStore) searches() []string {
	found, _ := filepath.Glob(filepath.Join(s.dir, "states", "*[0-9]"))
	return found
}

// little is memory for far fewer states than a large search has.
const little = 60 << 20

type largeSearch struct {
	name      string
	algorithm algorithms.Algorithm
	options   Options
}

// largeSearches have some 100,000 states on one graph. They hold and fail, in runs that end and that do not.
func largeSearches(t *testing.T) (searches []largeSearch) {
	type params = map[string]string
	for _, c := range []struct {
		script        string
		nodes, robots int
		params        params
		without       []string
	}{
		{"black_hole", 10, 2, nil, nil}, {"keep_going", 7, 3, nil, withNames}, {"bounce", 7, 2, params{"short": "1"}, withNames},
		{"keep_going", 11, 2, nil, withNames}, {"keep_going", 16, 3, nil, nil},
	} {
		text, err := os.ReadFile(filepath.Join("..", "internal", "script", "testdata", "models", c.script+".star"))
		if err != nil {
			t.Fatal(err)
		}
		scope := enumerate.Scope{
			MinNodes: c.nodes, MaxNodes: c.nodes, MinRobots: c.robots, MaxRobots: c.robots, MaxID: c.robots, Family: enumerate.OrientedRings,
		}
		o := Options{Scope: scope, Params: c.params, All: true, storeEvery: 1000, Without: c.without}
		searches = append(searches, largeSearch{fmt.Sprint(c.script, c.nodes), load(t, string(text)), o})
	}
	return searches
}

func mustBeAlike(t *testing.T, got, want *Report) {
	t.Helper()
	sameReport(t, got, want)
	if g, w := got.Sum(), want.Sum(); g.States != w.States || g.MemoryBits != w.MemoryBits || fmt.Sprint(g.SlowestSchedule) != fmt.Sprint(w.SlowestSchedule) {
		t.Errorf("got %+v\nwant %+v", g, w)
	}
}

// stopHalfWay runs a search with a new store, and stops it after half of its states.
func (s largeSearch) stopHalfWay(t *testing.T, states int64) *folderStore {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	store, o := &folderStore{dir: t.TempDir()}, s.options
	o.Store, o.Progress = store, func(p Progress) {
		if p.States > states/2 {
			stop()
		}
	}
	if report, err := Verify(ctx, s.algorithm, o); err != nil || !report.CutShort || len(store.searches()) != 1 {
		t.Fatalf("got %+v, %v, with the states of %v", report, err, store.searches())
	}
	return store
}

func TestWhereStatesAreKeptChangesNothing(t *testing.T) {
	for _, s := range largeSearches(t) {
		t.Run(s.name, func(t *testing.T) {
			want := mustVerify(t, s.algorithm, s.options)
			for _, memory := range []int64{0, little} {
				s.options.Memory = memory
				store, o, searched := s.stopHalfWay(t, want.Sum().States), s.options, int64(0)
				o.Store, o.Progress, o.Warn = store, func(p Progress) { searched = p.States }, func(message string) { t.Error(message) }
				mustBeAlike(t, mustVerify(t, s.algorithm, o), want)
				if searched > want.Sum().States*2/3 || len(store.searches()) > 0 {
					t.Errorf("it searched %d of %d states again, and left those of %v", searched, want.Sum().States, store.searches())
				}
			}
		})
	}
}

func TestWithoutAStoreStatesGoToATemporaryFolder(t *testing.T) {
	s, temporary, used := largeSearches(t)[0], t.TempDir(), false
	want := mustVerify(t, s.algorithm, s.options)
	t.Setenv("TMPDIR", temporary)
	inUse := func() bool {
		entries, _ := os.ReadDir(temporary)
		return len(entries) > 0
	}
	s.options.Memory, s.options.Progress = little, func(Progress) { used = used || inUse() }
	if mustBeAlike(t, mustVerify(t, s.algorithm, s.options), want); !used || inUse() {
		t.Errorf("the folder was used: %t, and is still: %t", used, inUse())
	}
	t.Setenv("TMPDIR", filepath.Join(temporary, "missing"))
	if report := mustVerify(t, s.algorithm, s.options); report.Verdict != Incomplete || !strings.Contains(report.Reason, "cannot go to disk") {
		t.Errorf("with no disk it is %s: %s", report.Verdict, report.Reason)
	}
}

func TestDamagedStatesChangeNothing(t *testing.T) {
	s := largeSearches(t)[0]
	want := mustVerify(t, s.algorithm, s.options)
	for _, pattern := range []string{"*.vlog", "*.sst", "MANIFEST"} {
		store, o, warnings := s.stopHalfWay(t, want.Sum().States), s.options, 0
		files, _ := filepath.Glob(filepath.Join(store.searches()[0], pattern))
		for _, file := range files {
			data, _ := os.ReadFile(file)
			data[len(data)/2] ^= 1
			if err := os.WriteFile(file, data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		o.Store, o.Warn = store, func(string) { warnings++ }
		if mustBeAlike(t, mustVerify(t, s.algorithm, o), want); warnings != 1 {
			t.Errorf("damage to %s gives %d warnings", pattern, warnings)
		}
	}
}

func TestAStoreThatCannotBeWrittenChangesNothing(t *testing.T) {
	s := largeSearches(t)[0]
	want := mustVerify(t, s.algorithm, s.options)
	for _, memory := range []int64{0, little} {
		s.options.Store, s.options.Memory = &folderStore{dir: filepath.Join(os.DevNull, "store")}, memory
		mustBeAlike(t, mustVerify(t, s.algorithm, s.options), want)
	}
}

func TestASmallSearchStoresNoStates(t *testing.T) {
	s, store := largeSearches(t)[0], &folderStore{dir: t.TempDir()}
	s.options.Store, s.options.storeEvery = store, 0
	mustVerify(t, s.algorithm, s.options)
	if entries, _ := os.ReadDir(store.dir); len(entries) > 0 {
		t.Errorf("the store has %v", entries)
	}
}

func TestAComponentThatDoesNotFitIsIncomplete(t *testing.T) {
	a := load(t, "problem = 'custom'\nmodel = Model(ends = 'stable', scheduler = 'async')\n"+
		"def run(r):\n while True:\n  for lap in range(9):\n   r.move(0)")
	scope := enumerate.Scope{MinNodes: 8, MaxNodes: 8, MinRobots: 3, MaxRobots: 3, MaxID: 3, Family: enumerate.OrientedRings}
	report := mustVerify(t, a, Options{Scope: scope, Memory: 1})
	if report.Verdict != Incomplete || !strings.Contains(report.Reason, "on cycles with it") {
		t.Errorf("got %s: %s", report.Verdict, report.Reason)
	}
}

func TestACheckThatIsStoppedKeepsTheCounterexampleThatItMet(t *testing.T) {
	s := largeSearches(t)[2]
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var met *Counterexample
	s.options.Found = func(c *Counterexample) {
		met = c
		stop()
	}
	report, err := Verify(ctx, s.algorithm, s.options)
	if err != nil || report.Verdict != Violated || !report.CutShort || report.Counterexample != met || report.Sum().Violations.Int64() != 1 {
		t.Errorf("got %+v, %v", report, err)
	}
}
