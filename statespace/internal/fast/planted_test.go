//go:build full

package fast

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A catcher is one of the quick tests, and the folder of its package.
type catcher struct{ folder, test string }

var (
	randomAlgorithmsAgree = catcher{"../..", "TestEnginesAgreeOnRandomAlgorithms"}
	adversariesAgree      = catcher{"../..", "TestEnginesAgreeUnderAnAdversary"}
	rememberedAgree       = catcher{"../..", "TestEnginesAgreeOnWhatScriptsRemember"}
	statesAgree           = catcher{"../..", "TestEnginesAgreeOnWhatAStateHolds"}
	oneLabellingCovers    = catcher{".", "TestOneLabellingCoversAllOnRandomAlgorithms"}
	wideningLosesNothing  = catcher{".", "TestWideningLosesNoIDs"}
	memoriesAgree         = catcher{".", "TestEnginesAgreeOnWhatRobotsKeepToThemselves"}
	symmetryIsHarmless    = catcher{"../..", "TestSymmetryOfStatesChangesNoResult"}
	dictsAgree            = catcher{"../..", "TestEnginesAgreeOnTheOrderOfDicts"}
	watchersSeeMoves      = catcher{"../..", "TestWhatWatchesRobotsSeesTheirPendingMoves"}
	namesAreKept          = catcher{"../..", "TestWhatTellsRobotsOrNodesApartKeepsTheirNames"}
	lateFaultIsFound      = catcher{".", "TestLatePortsFindAFaultAfterTheExploration"}
)

// A plantedBug is a change to the source that makes the engine unsound, and the test that must catch it.
type plantedBug struct {
	file, right, wrong string
	catcher
}

const vm, lang, semantics = "../../../internal/script/vm/", "../../../internal/script/lang/", "../semantics/"

// plantedBugs has one for each reduction, under its name, and some for other parts.
var plantedBugs = map[string]plantedBug{
	"open-order": {"start.go", "from.nodes[slot] == from.nodes[slot-1]", "from.nodes[slot] == from.nodes[0]", randomAlgorithmsAgree},
	"merge":      {"state.go", "key = r.locals[slot].AppendState(key)", "", statesAgree},
	"rename":     {"rename.go", "r.locals[slot].renamer.Rename(to)", "", statesAgree},
	"skip":       {"skip.go", "case watching != 0:", "case watching == r.everyone():", randomAlgorithmsAgree},
	"trips":      {"trip.go", "return !t.looks || t.hasToken(r, slot)", "return true", randomAlgorithmsAgree},
	"late-ports": {"late.go", "st.undo(backup)", "", randomAlgorithmsAgree},
	"fast-path":  {"fastpath.go", "1 << (to & lastNode)", "1 << (min(to, b.from) & lastNode)", randomAlgorithmsAgree},
	"blind":      {"havoc.go", "h.safe[key] = safe", "h.safe[key], safe = true, true", lateFaultIsFound},
	"port-symmetry": {
		"../../../internal/model/port.go", "p.Adversary.Choose(s.Len())", "p.Adversary.Choose(max(1, s.Len()-1))", oneLabellingCovers,
	},
	"summaries":     {"cursor.go", "c.token == c.from && !order.Alone()", "c.token == c.from", oneLabellingCovers},
	"subsets":       {"subset.go", "r.subsets[slot] = c.set", "", memoriesAgree},
	"node-symmetry": {"automorphism.go", "net.distance[u][w] == net.distance[image][p[w]]", "true", oneLabellingCovers},
	"widening":      {"widen.go", "= wide, true", "= idset.Set{}, true", wideningLosesNothing},
	"dict-order":    {vm + "dicts.go", "m.require(alike)", "_ = alike", dictsAgree},

	"excluded starts are not counted": {"start.go", "s.ledger.exclude(s.start.excluded)", "", randomAlgorithmsAgree},

	"nobody crashes in round 0": {"adversary.go", "r.Model.Crashes-r.crashed.count(),", "r.Model.Crashes-r.crashed.count(), st.round,", adversariesAgree},
	"the last delay is missing": {"adversary.go", "round < r.Model.MaxDelay", "round < r.Model.MaxDelay-1", adversariesAgree},
	"visits wake nobody":        {"adversary.go", "r.company(b.node)&visitors != 0", "visitors == 0", statesAgree},

	"boards are used in one order": {"board.go", "v.forks.Choose(next.count())", "0", adversariesAgree},
	"boards are not in the key":    {"state.go", "key = appendSign(key, board)", "_ = board", statesAgree},

	"reading an ID keeps the symmetry": {semantics + "reductions.go", "kind.names(hidesIDs) & r.droppable", "kind.names(hidesIDs) & 0", namesAreKept},
	"seeing a robot holds no move":     {semantics + "reductions.go", "if kind.watchesMoves() {", "if false {", watchersSeeMoves},
	"visited nodes are not renamed":    {semantics + "symmetry.go", "g.visited = visited", "_ = visited", symmetryIsHarmless},

	"peers stay unsorted":           {vm + "peers.go", "must(u, u.SetIndex(i, element))", "_, _ = i, element", statesAgree},
	"effects are shared too widely": {vm + "tree.go", "e.Shows, e.Sign.Value}", "e.Shows, 0}", rememberedAgree},
	"a snapshot is never taken":     {vm + "encode.go", "lang.Snapshot(v)", "v", rememberedAgree},
	"a loop of waits ends late":     {vm + "robot.go", "next := v.Round() + 1", "next := v.Round()", rememberedAgree},
	"a helper forgets its reads":    {vm + "condition.go", "m.helpers[call], m.recorder.trace)", "m.helpers[call], nil)", rememberedAgree},
	"faulty robots are the correct": {lang + "world.go", "askRobot, faulty|onlyID", "askRobot, onlyID", rememberedAgree},
}

func TestEachReductionHasAPlantedBug(t *testing.T) {
	for _, name := range allReductions.Names() {
		if _, ok := plantedBugs[name]; !ok {
			t.Errorf("%s has none", name)
		}
	}
}

// The control compiles the right text in by the same means, and the same test must then pass.
func TestEachPlantedBugIsCaughtByItsTest(t *testing.T) {
	controlled := map[catcher]bool{}
	for name, bug := range plantedBugs {
		t.Run(name, func(t *testing.T) {
			if !controlled[bug.catcher] {
				controlled[bug.catcher] = true
				if out := bug.runWith(t, bug.right); !strings.Contains(out, "\n--- PASS: "+bug.test+" ") {
					t.Fatalf("%s does not pass without the bug:\n%.2000s", bug.test, out)
				}
			}
			if out := bug.runWith(t, bug.wrong); !strings.Contains(out, "\n--- FAIL: "+bug.test+" ") || strings.Contains(out, "\npanic: ") {
				t.Errorf("%s does not catch it:\n%s", bug.test, out[max(0, len(out)-2000):])
			}
		})
	}
}

// runWith runs the bug's test with some text in place of the right one, and returns the output.
func (bug plantedBug) runWith(t *testing.T, text string) string {
	t.Helper()
	path, _ := filepath.Abs(bug.file)
	source, err := os.ReadFile(path)
	if err != nil || !strings.Contains(string(source), bug.right) {
		t.Fatalf("%s lacks %q (%v)", bug.file, bug.right, err)
	}
	changed, overlay := filepath.Join(t.TempDir(), "changed.go"), filepath.Join(t.TempDir(), "overlay.json")
	replace, _ := json.Marshal(map[string]map[string]string{"Replace": {path: changed}})
	err = errors.Join(os.WriteFile(changed, []byte(strings.ReplaceAll(string(source), bug.right, text)), 0o600), os.WriteFile(overlay, replace, 0o600))
	if err != nil {
		t.Fatal(err)
	}
	// The output says how it went.
	out, _ := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-vet=off", "-v", "-failfast", "-timeout=5m",
		"-run", "^"+bug.test+"$", bug.folder).CombinedOutput()
	return string(out)
}
