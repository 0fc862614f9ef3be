package enumerate

import (
	"math/big"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// testdata/counts.tsv was computed from nauty's graph lists and group sizes.
func TestCountsMatchNauty(t *testing.T) {
	table, err := os.ReadFile("testdata/counts.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Fields(line)
		n, _ := strconv.Atoi(row[1])
		scope := Scope{Family: Family(row[0])}
		if row[0] == "max-degree-3" {
			scope = Scope{MaxDegree: 3}
		}
		listed := Scope{Graphs: slices.Collect(scope.GraphsOn(n))}
		graphs, _ := scope.CountGraphs(n)
		cell := Cell{Nodes: n, Robots: 1, MaxID: 1}
		got := []string{strconv.Itoa(graphs), scope.Total(cell).String(), listed.Total(cell).String()}
		if want := []string{row[2], row[3], row[3]}; !slices.Equal(got, want) {
			t.Errorf("%s: graphs, rooted by formula and by listing are %v, want %v", line, got, want)
		}
	}
}

func TestFormulaMatchesListingUnderEveryDegreeLimit(t *testing.T) {
	for _, family := range []Family{All, Trees} {
		for n := 3; n <= 7; n++ {
			for degree := 2; degree < n; degree++ {
				scope := Scope{Family: family, MaxDegree: degree}
				listed := Scope{Graphs: slices.Collect(scope.GraphsOn(n))}
				cell := Cell{Nodes: n, Robots: 2, MaxID: 3}
				if got, want := scope.Total(cell), listed.Total(cell); got.Cmp(want) != 0 {
					t.Errorf("%s, n=%d, degree %d: formula gives %v, listing %v", family, n, degree, got, want)
				}
			}
		}
	}
}

func TestDefaultScopeSize(t *testing.T) {
	cells, err := Scope{}.Cells()
	if err != nil {
		t.Fatal(err)
	}
	total := new(big.Int)
	for _, c := range cells {
		total.Add(total, Scope{}.Total(c))
	}
	if total.String() != "53930574" {
		t.Errorf("got %v instances", total)
	}
}
