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

// quickOnReference is the most instances of a row that the reference engine plays without
// the build tag full.
const quickOnReference = 2500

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
			if o.Engine == statespace.Reference && number(6) > quickOnReference && !full {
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
