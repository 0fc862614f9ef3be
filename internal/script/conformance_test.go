package script

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"gathercheck/enumerate"
	"gathercheck/statespace"
)

// isQuick reports whether a row is checked without the build tag full.
func isQuick(engine statespace.Engine, instances, violations int) bool {
	if engine == statespace.Reference {
		return instances <= 1100
	}
	return violations < 30_000 // each of them is looked at
}

func TestConformance(t *testing.T) {
	table, err := os.ReadFile("testdata/conformance/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Fields(line)
		number := func(column int) int {
			n, err := strconv.Atoi(row[column])
			if err != nil {
				t.Fatal(err)
			}
			return n
		}
		o := statespace.Options{Scope: cell(number(1), number(2), number(3)), All: true}
		o.Scope.Family = enumerate.Family(row[4])
		if name, value, set := strings.Cut(row[5], "="); set {
			o.Params = map[string]string{name: value}
		}
		algorithm, _, err := Load("testdata/conformance/" + row[0])
		if err != nil {
			t.Fatal(err)
		}
		for _, o.Engine = range engines {
			if !full && !isQuick(o.Engine, number(6), number(7)) {
				continue
			}
			t.Run(strings.Join(append(row[:6:6], string(o.Engine)), " "), func(t *testing.T) {
				sum := verify(t, algorithm, o).Sum()
				if got, want := fmt.Sprint(sum.Checked, sum.Violations, sum.WorstRounds), strings.Join(row[6:], " "); got != want {
					t.Errorf("checked, violations and worst rounds are %s, want %s", got, want)
				}
			})
		}
	}
}
