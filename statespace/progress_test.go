package statespace

import (
	"testing"

	"gathercheck/algorithms"
	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/internal/script"
)

// Each case is one long unit. When it tells depends on its effort, and not on the machine.
func TestALongUnitTellsHowFarItHasCome(t *testing.T) {
	late, _, err := script.Load("../internal/script/testdata/adversary/late.star")
	if err != nil {
		t.Fatal(err)
	}
	ring := Options{
		Scope:  enumerate.Scope{Family: enumerate.Rings, MinNodes: 5, MaxNodes: 5, MinRobots: 2, MaxRobots: 2},
		Params: map[string]string{"doubled": "True"}, Model: map[string]string{"max_delay": "12"},
	}
	attempt := ring
	attempt.Scope.MinNodes, attempt.Scope.MaxNodes, attempt.Scope.MaxID = 9, 9, 15
	wheel := enumerate.Graph{Ports: [][]int{{1, 2, 3, 4}, {0, 2, 4}, {0, 1, 3}, {0, 2, 4}, {0, 1, 3}}}
	for name, c := range map[string]struct {
		algorithms.Algorithm
		Options
	}{
		"labellings": {late, ring},
		"attempt":    {late, attempt},
		"late ports": {paper.UXSGathering(), Options{Scope: enumerate.Scope{Graphs: []enumerate.Graph{wheel}, MaxRobots: 1, MaxID: 2}, lateParts: 1}},
	} {
		o := c.Options
		var told []float64
		var last Progress
		o.Workers, o.All, o.Progress = 1, true, func(p Progress) {
			if last = p; p.Underway > 0 {
				done, _ := p.CellDone.Float64()
				total, _ := p.CellTotal.Float64()
				told = append(told, (done+p.Underway)/total)
			}
		}
		if _, err := Verify(t.Context(), c.Algorithm, o); err != nil {
			t.Fatal(err)
		}
		if len(told) == 0 || told[len(told)-1] < 0.5 || told[len(told)-1] > 1.001 || last.Underway != 0 {
			t.Errorf("%s: told of the shares %v, and of %v instances underway at the end", name, told, last.Underway)
		}
	}
}
