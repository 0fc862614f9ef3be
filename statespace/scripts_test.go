package statespace

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"gathercheck/enumerate"
	"gathercheck/internal/script"
	"gathercheck/internal/script/scripttest"
)

// The scripts' own tests compare the engines on graphs too small for late ports to be picked.
func TestEnginesAgreeOnScriptsWithLatePorts(t *testing.T) {
	scopes := []enumerate.Scope{
		{Graphs: []enumerate.Graph{paw}, MaxRobots: 1, MaxID: 2},
		{MinNodes: 3, MaxNodes: 3, MinRobots: 2, MaxRobots: 2, MaxID: 3},
	}
	late := []Options{{lateParts: 3}, {lateParts: 1, Without: []string{"blind", "merge"}}}
	path, verdicts := filepath.Join(t.TempDir(), "random.star"), map[Verdict]int{}
	for seed := range uint64(randomAlgorithms) {
		if err := os.WriteFile(path, []byte(scripttest.Random(seed)), 0o600); err != nil {
			t.Fatal(err)
		}
		a, _, err := script.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			o := Options{Scope: scopes[seed%uint64(len(scopes))], All: true}
			verdicts[agree(t, o, late, verifier(t, a)).Verdict]++
		})
	}
	if min(verdicts[Holds], verdicts[Violated]) < randomAlgorithms/8 {
		t.Errorf("the random scripts are too alike: %v", verdicts)
	}
}
