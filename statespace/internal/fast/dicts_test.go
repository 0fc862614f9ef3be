package fast

import (
	"testing"

	"gathercheck/algorithms/script"
	"gathercheck/enumerate"
	"gathercheck/statespace/internal/work"
)

// The results would be the same with the order kept, so only this test shows that the reduction is used.
func TestNaturalScriptsDoWithoutTheOrderOfDicts(t *testing.T) {
	clique := [][]int{{1, 2, 3}, {2, 3, 0}, {1, 0, 3}, {0, 1, 2}}
	for _, name := range []string{"group_dfs", "independent_set", "rooted_dfs", "triangles"} {
		a, err := script.Load("../../../bench/natural/" + name + ".star")
		if err != nil {
			t.Fatal(err)
		}
		job, scratch := jobFor(a, nil, enumerate.Cell{Nodes: 4, Robots: 4, MaxID: 4}), new(work.Scratch)
		s, err := onLabelling(t.Context(), job, Options{}, scratch, clique, func(s *search) { s.checkLabelling(1, false) })
		if err != nil || s.ledger.outcome.Checked.Sign() == 0 || !s.on.has(unorderedDicts) || tablesOf(job, scratch).needsDictOrder {
			t.Errorf("%s needs the order, or was not checked: %v", name, err)
		}
	}
}
