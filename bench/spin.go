//go:build unix

package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gathercheck/enumerate"
)

//go:embed uxs_gathering.pml
var promela []byte

// move is a move of the exploration sequence in C. The count shows that SPIN played
// as many instances as we did.
const move = `
static long instances;
__attribute__((destructor)) static void report(void) { printf("instances %ld\n", instances); }
static inline void move(int g, int t, unsigned char *node, unsigned char *entry) {
	unsigned port = (*entry + term[t]) % degree[g][*node];
	*entry = back[g][*node][port];
	*node = behind[g][*node][port];
}
`

// A duel is one cell of UXS gathering, with two robots and degrees up to 3, for both tools.
type duel struct {
	nodes, maxID, walk, delay int
}

func (d duel) scope() enumerate.Scope {
	return enumerate.Scope{MinNodes: d.nodes, MaxNodes: d.nodes, MinRobots: 2, MaxRobots: 2, MaxID: d.maxID, MaxDegree: 3}
}

// tables returns tables.h, and the number of rooted graphs in it.
func (d duel) tables() (header string, graphs int) {
	var degree, behind, back [][]int
	for in := range d.scope().Instances(enumerate.Cell{Nodes: d.nodes, Robots: 1, MaxID: 1}) {
		ports := in.Canonical().Ports
		degrees, to, entries := make([]int, d.nodes), make([]int, 3*d.nodes), make([]int, 3*d.nodes)
		for u, row := range ports {
			degrees[u] = len(row)
			for p, w := range row {
				to[3*u+p], entries[3*u+p] = w, slices.Index(ports[w], u)
			}
		}
		degree, behind, back = append(degree, degrees), append(behind, to), append(back, entries)
	}
	terms := make([]int, d.walk)
	for t, term := 0, 1; t < d.walk; t++ {
		term = term * 48271 % (1<<31 - 1)
		terms[t] = term
	}
	return fmt.Sprintf("static const unsigned char degree[][%[1]d] = %[2]s, behind[][%[1]d][3] = %[3]s, back[][%[1]d][3] = %[4]s;\n"+
		"static const unsigned term[] = %[5]s;\n%[6]s", d.nodes, initialiser(degree...), initialiser(behind...), initialiser(back...), initialiser(terms), move), len(degree)
}

// initialiser writes numbers as C and Promela take them for an array.
func initialiser(rows ...[]int) string {
	return strings.NewReplacer("[", "{", "]", "}", " ", ",").Replace(fmt.Sprint(slices.Concat(rows...)))
}

// spin compiles the model, and times the verifier alone.
func (d duel) spin(dir string) (r result, holds bool, err error) {
	header, graphs := d.tables()
	err = errors.Join(os.WriteFile(filepath.Join(dir, "tables.h"), []byte(header), 0o600), os.WriteFile(filepath.Join(dir, "model.pml"), promela, 0o600))
	define := func(name string, value int) string { return "-D" + name + "=" + strconv.Itoa(value) }
	if err != nil {
		return r, false, err
	}
	r, err = measureLast(dir, [][]string{
		{
			"spin", define("NODES", d.nodes), define("GRAPHS", graphs), define("MAXID", d.maxID), define("WALK", d.walk),
			define("DELAY", d.delay), "-a", "model.pml",
		},
		{"gcc", "-O2", "-DSAFETY", "-w", "-o", "pan", "pan.c"},
		{"./pan", "-w16"},
	})
	holds = strings.Contains(r.stdout, "errors: 0")
	total := d.scope().Total(enumerate.Cell{Nodes: d.nodes, Robots: 2, MaxID: d.maxID})
	switch {
	case err != nil:
	case holds && !strings.Contains(r.stdout, fmt.Sprintf("instances %v\n", total)):
		err = fmt.Errorf("SPIN did not play %v instances:\n%s", total, r.stdout)
	case !holds && !strings.Contains(r.stdout, "assertion violated"):
		err = fmt.Errorf("SPIN failed:\n%s", r.stdout)
	}
	return r, holds, err
}

// fight runs both tools on one core each, and requires both to give the expected verdict.
func (b *bench) fight(d duel, wantHolds bool) (spin, ours result, err error) {
	spin, holds, err := d.spin(b.dir)
	if err == nil && holds != wantHolds {
		err = fmt.Errorf("for %+v SPIN says that it holds: %t", d, holds)
	}
	if err != nil {
		return spin, ours, err
	}
	code := 1
	if wantHolds {
		code = 0
	}
	ours, err = measure(b.dir, append([]string{"env", "GOMAXPROCS=1", b.check}, strings.Fields(fmt.Sprintf(
		"verify uxs-gathering --no-store --min-nodes %[1]d -n %[1]d --min-robots 2 -k 2 --max-degree 3 --max-id %d --set walk=%d --model max_delay=%d",
		d.nodes, d.maxID, d.walk, d.delay))...), code)
	return spin, ours, err
}

func besideSPIN(delay int) func(*bench) (string, error) {
	return func(b *bench) (string, error) {
		if _, err := exec.LookPath("spin"); err != nil {
			return "skipped: spin is not installed", nil //nolint:nilerr // the other figures stand without it
		}
		if _, _, err := b.fight(duel{5, 25, 10, delay}, false); err != nil {
			return "", err
		}
		spin, ours, err := b.fight(duel{5, 25, 80, delay}, true)
		return fmt.Sprintf("%.0f times: SPIN %.1f s, gathercheck %.2f s; both hold for T = 80 and fail for T = 10",
			spin.wall/ours.wall, spin.wall, ours.wall), err
	}
}
