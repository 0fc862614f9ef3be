//go:build unix

package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"gathercheck/enumerate"
)

var (
	//go:embed min_algorithm.pml
	minAlgorithmPromela string
	//go:embed settle.pml
	settlePromela string
)

// An asyncDuel is one check of an asynchronous algorithm with its liveness, for both tools.
type asyncDuel struct {
	// promela is SPIN's model, and words is our command.
	promela, words string
	holds          bool
}

// minAlgorithm collides on 10 nodes unless it is repaired, and stops exploring if 3 divides their number.
func minAlgorithm(nodes int, repaired bool) asyncDuel {
	return asyncDuel{
		promela: fmt.Sprintf("#define NODES %d\n#define REPAIRED %t\n%s", nodes, repaired, minAlgorithmPromela),
		words:   model("min_algorithm", "oriented-rings", nodes, 3) + "--set repaired=" + map[bool]string{true: "True", false: "False"}[repaired],
		holds:   nodes%3 != 0 && (repaired || nodes != 10),
	}
}

// settle has as many robots as nodes, on all trees. It fails if the robots' search is too short by any hops.
func settle(nodes, short int) asyncDuel {
	var degrees, behind []int
	for in := range (enumerate.Scope{Family: enumerate.Trees}).Instances(enumerate.Cell{Nodes: nodes, Robots: 1, MaxID: 1}) {
		for _, row := range in.Canonical().Ports {
			degrees, behind = append(degrees, len(row)), append(append(behind, row...), make([]int, nodes-len(row))...)
		}
	}
	return asyncDuel{
		promela: fmt.Sprintf("#define NODES %d\n#define DEPTH %d\n#define TREES %d\nhidden byte degrees[%d] = %s;\nhidden byte behind[%d] = %s;\n%s",
			nodes, nodes-1-short, len(degrees)/nodes, len(degrees), initialiser(degrees), len(behind), initialiser(behind), settlePromela),
		words: fmt.Sprintf("verify $ROOT/bench/settle.star --set short=%d%s", short, cell("trees", nodes, nodes)),
		holds: short == 0,
	}
}

// spin compiles the model, and times the verifier alone.
func (d asyncDuel) spin(dir string) (result, error) {
	if err := os.WriteFile(filepath.Join(dir, "model.pml"), []byte(d.promela), 0o600); err != nil {
		return result{}, err
	}
	r, err := measureLast(dir, [][]string{
		{"spin", "-a", "model.pml"},
		{"gcc", "-O2", "-DNFAIR=3", "-w", "-o", "pan", "pan.c"},
		{"./pan", "-a", "-f", "-w20", "-m1000000"},
	})
	holds := strings.Contains(r.stdout, "errors: 0")
	fails := strings.Contains(r.stdout, "pan:1: assertion violated") || strings.Contains(r.stdout, "pan:1: acceptance cycle")
	if err == nil && (holds != d.holds || holds == fails || strings.Contains(r.stdout, "too small")) {
		err = fmt.Errorf("SPIN has not the verdict of %s:\n%s", d.words, r.stdout)
	}
	return r, err
}

// fightAsync runs both tools on one core each, and requires the expected verdict of both.
func (b *bench) fightAsync(d asyncDuel) (spin, ours result, err error) {
	spin, spinErr := d.spin(b.dir)
	code := map[bool]int{true: 0, false: 1}[d.holds]
	ours, err = measure(b.dir, append([]string{"env", "GOMAXPROCS=1"}, b.expand(d.words+" --no-store")...), code)
	return spin, ours, errors.Join(spinErr, err)
}

// asyncBesideSPIN compares the verdicts of all duels, and the times of the last.
func asyncBesideSPIN(duels ...asyncDuel) func(*bench) (string, error) {
	return func(b *bench) (string, error) {
		if _, err := exec.LookPath("spin"); err != nil {
			return "skipped: spin is not installed", nil //nolint:nilerr // the other figures stand without it
		}
		var spin, ours result
		var err error
		for i := 0; i < len(duels) && err == nil; i++ {
			spin, ours, err = b.fightAsync(duels[i])
		}
		return fmt.Sprintf("%.2f times: SPIN %v, gathercheck %v; the verdicts are the same", spin.wall/ours.wall, spin, ours), err
	}
}
