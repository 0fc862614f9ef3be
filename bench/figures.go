//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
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
	natural      = "verify $ROOT/bench/natural/"
	testdata     = "verify $ROOT/internal/script/testdata/"
	// cell52 is the one cell of five nodes and two robots.
	cell52 = " --min-nodes 5 -n 5 --min-robots 2 -k 2"
	// numbered keeps the workers busy with many small units.
	numbered = "verify uxs-gathering" + cell52

	late     = testdata + "adversary/late.star --set doubled=True --family rings -n 8 -k 2 --model max_delay=20 --all"
	settlers = testdata + "adversary/settlers.star -n 5 -k 5 --model crashes=1 --all"
	rotor    = testdata + "adversary/rotor.star -n 6 -k 1 --all"
	knock    = testdata + "conformance/knock.star -n 5 -k 2 --all"
	released = testdata + "released_gathering.star "
	walk     = "verify $ROOT/bench/walk.star --max-degree 4 -n 6 -k 1"
)

var figures = []figure{
	{"default", quick, timed(faster, 0)},
	{"reach-n5-k6", quick, timed(faster+"-n 5 -k 6", 0)},
	{"reach-n6-k2", quick, timed(faster+"-n 6 -k 2", 0)},
	{"reach-n6-k4", full, timed(faster+"-n 6 -k 4", 0)},
	{"reach-n6-k6", full, timed(faster+"-n 6 -k 6", 0)},
	{"reach-n7-k2", full, timed(faster+"-n 7 -k 2", 0)},
	{"reach-n7-k3", full, timed(faster+"-n 7 -k 3", 0)},
	{"part-map-n7", full, timed("verify map-finding -n 7 -k 2", 0)},
	{"part-undispersed-n7", full, timed("verify undispersed-gathering -n 7 -k 2", 0)},
	{"part-hop-n7", full, timed("verify hop-meeting -n 7 -k 2", 0)},
	{"trees-10", full, timed(faster+"--family trees -n 10 -k 2", 0)},
	{"rings-14", full, timed(faster+"--family rings -n 14 -k 2", 0)},
	{"uxs-n6", full, timed("verify uxs-exploration -n 6 -k 1", 0)},
	{"fault-n6", quick, timed("verify uxs-exploration --set walk=80 -n 7 -k 1", 1)},
	{"fault-n7", quick, timed("verify hop-meeting --set bits=5 --min-nodes 7 -n 7 -k 2", 1)},
	{"diff", quick, timed("diff faster-gathering faster-gathering", 0)},
	{"claims", full, timed("claims", 0)},
	{"adversary-late", full, timed(late, 0)},
	{"adversary-settlers", full, timed(settlers, 1)},
	{"adversary-rotor", full, timed(rotor, 1)},
	{"script-n6-k2", full, timed(fasterScript+"-n 6 -k 2", 0)},
	{"script-knock", quick, timed(knock, 1)},
	{"script-ratio-n6-k3", full, ratio(fasterScript+"-n 6 -k 3", faster+"-n 6 -k 3")},
	{"script-ratio-n5-k6", full, ratio(fasterScript+"-n 5 -k 6", faster+"-n 5 -k 6")},
	{"natural", full, (*bench).naturalScripts},
	{"triangles-n5", full, timed(natural+"triangles.star -n 5 -k 5 --max-id 5", 0)},
	{"reference-ratio", quick, (*bench).referenceRatio},
	{"spin-plain", full, besideSPIN(0)},
	{"spin-delays", full, besideSPIN(2)},
	{"workers", full, ratio(numbered+" --workers 1", numbered+" --workers 2")},
	{"store", full, ratio(numbered, numbered+" --no-store")},
	{"estimate", full, (*bench).estimates},
	{"shards", full, (*bench).shardBalance},
	{"reductions", full, (*bench).reductions},
	{"release", full, (*bench).besideRelease},
}

// timed measures one command as users run it, with a store that starts empty.
func timed(words string, wantCode int) func(*bench) (string, error) {
	return func(b *bench) (string, error) {
		r, err := b.run(words, wantCode)
		return r.String(), err
	}
}

// ratio compares the mean times of two commands that hold, run in turn. The best of several short
// runs would catch a quiet moment that no long run can.
func ratio(first, second string) func(*bench) (string, error) {
	return func(b *bench) (string, error) {
		r, err := inTurn(2, b.command(first, 0), b.command(second, 0))
		if err != nil {
			return "", err
		}
		return fmt.Sprintf("%.2f times: %v against %v", r[0].wall/r[1].wall, r[0], r[1]), nil
	}
}

// reductions runs each reduction's scope without it and with it.
func (b *bench) reductions() (string, error) {
	const uxs, exploration = "verify uxs-gathering --max-degree 3 -n 5 -k 3", "verify uxs-exploration --max-degree 4 -k 1 "
	var lines strings.Builder
	for _, row := range [][2]string{
		{"open-order", faster + "-n 4 -k 6"}, {"merge", faster + "-n 4 -k 3"}, {"rename", faster + "-n 6 -k 4"},
		{"skip", uxs}, {"trips", uxs},
		{"late-ports", exploration + "-n 5"}, {"fast-path", exploration + "-n 6"}, {"blind", exploration + "-n 5"},
		{"port-symmetry", faster + "--max-degree 3 -n 6 -k 2"}, {"summaries", faster + "-n 5 -k 2 --min-robots 2"},
		{"subsets", faster + "-n 5 -k 5"}, {"node-symmetry", faster + "--family complete --min-nodes 7 -n 7 -k 3"},
		{"widening", faster + "-n 5 -k 5"}, {"dict-order", natural + "triangles.star -n 4 --max-id 6"},
		{"rename", model("keep_going", "oriented-rings", 16, 3)}, {"node-symmetry", model("keep_going", "oriented-rings", 16, 3)},
		{"instant-moves", model("settle", "trees", 5, 5)},
	} {
		row[1] += " --no-store --workers 1"
		r, err := inTurn(1, b.command(row[1]+" --without "+row[0], 0), b.command(row[1], 0))
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&lines, "\n  %-14s %.2f times: %.3g against %.3g core-seconds, %s", row[0], r[0].cpu/r[1].cpu, r[0].cpu, r[1].cpu, row[1])
	}
	return lines.String(), nil
}

// naturalScripts runs scripts as people write them from pseudocode, and an earlier build beside them if one was given.
func (b *bench) naturalScripts() (string, error) {
	scopes := []string{
		"triangles.star -n 4 --max-id 6", "group_dfs.star --family trees -n 7 -k 6", "election.star -n 4 --max-id 6",
		"independent_set.star -n 4 --max-id 6", "ring_census.star --family rings -n 5 -k 3", "rooted_dfs.star -n 5 -k 5",
		"byzantine_gathering.star --family rings -n 3 -k 2 --max-id 4",
	}
	earlier := *b
	earlier.check = b.release
	var lines strings.Builder
	mean := 1.0
	for _, words := range scopes {
		commands := []func() (result, error){b.command(natural+words, 0)}
		if b.release != "" {
			commands = append(commands, earlier.command(natural+words, 0))
		}
		r, err := inTurn(1, commands...)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&lines, "\n  %.3g core-seconds, %v, %s", r[0].cpu, r[0], words)
		if b.release != "" {
			mean *= math.Pow(r[1].cpu/r[0].cpu, 1/float64(len(scopes)))
			fmt.Fprintf(&lines, "; the release takes %.3g core-seconds, %v", r[1].cpu, r[1])
		}
	}
	if b.release != "" {
		fmt.Fprintf(&lines, "\n  %.2f times as fast, as a geometric mean", mean)
	}
	return lines.String(), nil
}

// besideRelease runs checks without an adversary on this build and on an earlier one.
func (b *bench) besideRelease() (string, error) {
	if b.release == "" {
		return "skipped: give -release with the path of an earlier check", nil
	}
	earlier := *b
	earlier.check = b.release
	var lines strings.Builder
	for _, words := range []string{
		faster, faster + "--family trees -n 9 -k 2", faster + "--family rings -n 12 -k 2", numbered,
		"verify uxs-exploration --max-degree 4 -n 6 -k 1", "verify map-finding --family trees -n 10 -k 2",
		released + "--min-nodes 4 --min-robots 6 -k 6", released + "--max-degree 3 -n 5 -k 2", walk, knock,
		"verify uxs-gathering --engine reference -k 2", testdata + "conformance/settle.star --engine reference --max-id 5",
	} {
		code := map[string]int{knock: 1}[words]
		r, err := inTurn(3, b.command(words, code), earlier.command(words, code))
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&lines, "\n  %.2f times: %.3g s against %.3g s, %s", r[0].wall/r[1].wall, r[0].wall, r[1].wall, words)
	}
	return lines.String(), nil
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

func (b *bench) estimates() (string, error) {
	var lines []string
	for _, words := range []string{
		"faster-gathering -n 7 -k 2", "faster-gathering -n 6 -k 4", "uxs-gathering --max-degree 3 -n 6 -k 2",
		"$ROOT/examples/faster_gathering.star -n 6 -k 2", "hop-meeting --engine reference -k 3",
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
	const shards = 10
	var times []float64
	mean := 0.0
	for i := range shards {
		r, err := b.run(fmt.Sprintf("%s -n 7 -k 2 --workers 1 --shard %d/%d --out shard-%[2]d", faster, i, shards), 3)
		if err != nil {
			return "", err
		}
		times, mean = append(times, r.cpu), mean+r.cpu/shards
	}
	return fmt.Sprintf("the slowest of %d takes %.2f times the mean of %.2f core-seconds", shards, slices.Max(times)/mean, mean), nil
}
