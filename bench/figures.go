//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gathercheck/algorithms/paper"
	"gathercheck/enumerate"
	"gathercheck/statespace"
)

const (
	quick, full = true, false

	faster       = "verify faster-gathering "
	fasterScript = "verify $ROOT/examples/faster_gathering.star "
	// cell52 is the one cell of five nodes and two robots.
	cell52 = " --min-nodes 5 -n 5 --min-robots 2 -k 2"
)

var figures = []figure{
	{"default", "about 1 s", quick, timed(faster, 0)},
	{"n5-k3", "30 s, 1 GiB", full, timed(faster+"-n 5 -k 3", 0)},
	{"n5-k6", "900 s, 2 GiB", full, timed(faster+"-n 5 -k 6", 0)},
	{"trees-8", "10 s", quick, timed(faster+"--family trees -n 8 -k 2", 0)},
	{"trees-10", "60 s", full, timed(faster+"--family trees -n 10 -k 2", 0)},
	{"rings-14", "60 s", full, timed(faster+"--family rings -n 14 -k 2", 0)},
	{"degree-3-n7", "60 s", full, timed(faster+"--max-degree 3 -n 7 -k 2", 0)},
	{"uxs-n6", "60 s", full, timed("verify uxs-exploration -n 6 -k 1", 0)},
	{"hop-n6", "600 s", full, timed("verify hop-meeting --set hops=1 -n 6 -k 2", 0)},
	{"fault-n6", "seconds", quick, timed("verify uxs-exploration --set walk=80 -n 7 -k 1", 1)},
	{"fault-n7", "seconds", quick, timed("verify hop-meeting --set bits=5 --min-nodes 7 -n 7 -k 2", 1)},
	{"diff", "10 s", quick, timed("diff faster-gathering faster-gathering", 0)},
	{"claims", "60 s", full, timed("claims", 0)},
	{"script-default", "30 s", quick, timed(fasterScript, 0)},
	{"script-knock", "30 s", full, timed("verify $ROOT/internal/script/testdata/conformance/knock.star -n 5 -k 2 --all", 1)},
	{"script-late-ports", "none", full, timed("verify $ROOT/bench/walk.star -n 6 -k 1", 0)},
	{"script-ratio", "15 times", full, (*bench).scriptRatio},
	{"reference-ratio", "500 times", quick, (*bench).referenceRatio},
	{"spin", "100 times", full, (*bench).besideSPIN},
	{"workers", "1.8 times", full, (*bench).workers},
	{"memory", "flat", full, (*bench).memory},
	{"store", "5%", full, (*bench).storeCost},
	{"estimate", "within 2 times", full, (*bench).estimates},
	{"shards", "2 times", full, (*bench).shardBalance},
}

// timed measures one command as users run it, with a store that starts empty.
func timed(words string, wantCode int) func(*bench) (string, error) {
	return func(b *bench) (string, error) {
		r, err := b.run(words, wantCode)
		if err != nil {
			return "", err
		}
		return r.String(), os.RemoveAll(filepath.Join(b.dir, ".check"))
	}
}

// scriptRatio compares means, with runs of the built-in before, between and after those of the
// script. The best of several short runs would catch a quiet moment that no long run can.
func (b *bench) scriptRatio() (string, error) {
	builtin, script := faster+cell52, fasterScript+cell52
	some := slices.Repeat([]string{builtin}, 4)
	commands := slices.Concat(some, []string{script}, some, []string{script}, some)
	r, err := b.inTurn(1, commands...)
	if err != nil {
		return "", err
	}
	mean := func(command string) float64 {
		sum, count := 0.0, 0.0
		for i := range commands {
			if commands[i] == command {
				sum, count = sum+r[i].wall, count+1
			}
		}
		return sum / count
	}
	return fmt.Sprintf("%.1f times: script %.1f s, built-in %.1f s", mean(script)/mean(builtin), mean(script), mean(builtin)), nil
}

// referenceRatio runs the fast engine on the whole cell, and the reference engine on a
// random sample of it.
func (b *bench) referenceRatio() (string, error) {
	const samples = 5
	scope := enumerate.Scope{MinNodes: 5, MaxNodes: 5, MinRobots: 2, MaxRobots: 2}
	r, err := b.run(faster+"--no-store"+cell52, 0)
	coreSeconds, instances := 0.0, 0.0
	for i := 0; i < samples && err == nil; i++ {
		var cells []statespace.CellEstimate
		cells, err = statespace.Estimate(context.Background(), paper.FasterGathering(), statespace.Options{Scope: scope, Engine: statespace.Reference})
		for _, cell := range cells {
			coreSeconds += cell.CoreSeconds / samples
			instances, _ = scope.Total(cell.Cell).Float64()
		}
	}
	return fmt.Sprintf("%.0f times: %.2g against %.2g instances a core-second", coreSeconds/r.cpu, instances/r.cpu, instances/coreSeconds), err
}

func (b *bench) workers() (string, error) {
	r, err := b.inTurn(5, faster+"--workers 1"+cell52, faster+"--workers 2"+cell52)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%.2f times: one worker %.1f s, two %.1f s", r[0].wall/r[1].wall, r[0].wall, r[1].wall), nil
}

// memory compares a cell with a tenth of itself, and with the cell of one node fewer, which
// has an eighteenth of the instances and smaller states.
func (b *bench) memory() (string, error) {
	const degree3 = faster + "--max-degree 3 --min-robots 2 -k 2 --max-id 36 "
	r, err := b.inTurn(1, degree3+"--no-store --min-nodes 7 -n 7", degree3+"--no-store --min-nodes 6 -n 6")
	if err != nil {
		return "", err
	}
	tenth, err := b.run(degree3+"--min-nodes 7 -n 7 --shard 0/10 --out tenth.shard", 3)
	return fmt.Sprintf("%.0f MiB for the cell, %.0f MiB for a tenth of it, %.0f MiB with a node fewer", r[0].memory, tenth.memory, r[1].memory), err
}

func (b *bench) storeCost() (string, error) {
	r, err := b.inTurn(3, faster+"--no-store -n 5 -k 2", faster+"-n 5 -k 2")
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%+.1f%%: %.1f s with the store, %.1f s without", 100*(r[1].wall/r[0].wall-1), r[1].wall, r[0].wall), nil
}

func (b *bench) estimates() (string, error) {
	var lines []string
	for _, words := range []string{
		"faster-gathering -n 5 -k 2", "uxs-gathering --max-degree 3 -n 6 -k 2", "hop-meeting -n 6 -k 2",
		"$ROOT/examples/faster_gathering.star --max-degree 3 -n 5 -k 3", "hop-meeting --engine reference -k 3",
	} {
		predicted, err := b.run("count --json --estimate "+words, 0)
		if err != nil {
			return "", err
		}
		var counts struct{ Estimate struct{ Seconds float64 } }
		if err := json.Unmarshal([]byte(predicted.stdout), &counts); err != nil {
			return "", err
		}
		r, err := b.run("verify --no-store "+words, 0)
		if err != nil {
			return "", err
		}
		lines = append(lines, fmt.Sprintf("%.1f s for %.1f s", counts.Estimate.Seconds, r.wall))
	}
	return "predicted " + strings.Join(lines, ", "), nil
}

func (b *bench) shardBalance() (string, error) {
	const shards = 100
	var times []float64
	mean := 0.0
	for i := range shards {
		r, err := b.run(fmt.Sprintf("%s -n 5 -k 3 --workers 1 --shard %d/%d --out shard-%[2]d", faster, i, shards), 3)
		if err != nil {
			return "", err
		}
		times, mean = append(times, r.cpu), mean+r.cpu/shards
	}
	return fmt.Sprintf("the slowest of %d takes %.2f times the mean of %.2f core-seconds", shards, slices.Max(times)/mean, mean), nil
}
