//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"time"

	"golang.org/x/sync/errgroup"
)

const byzantine = "verify $ROOT/bench/natural/byzantine_gathering.star --family rings -n 3 --min-robots 3 -k 3 --max-id 3 --max-rounds 90"

// model returns the words that check one cell of a script in a wider model.
func model(script, family string, nodes, robots int) string {
	return testdata + "models/" + script + ".star" + cell(family, nodes, robots)
}

func cell(family string, nodes, robots int) string {
	return fmt.Sprintf(" --family %s --min-nodes %d -n %[2]d --min-robots %d -k %[3]d --max-id %[3]d ", family, nodes, robots)
}

// stateFigures are those of the explicit engine.
var stateFigures = []figure{
	{"states-byzantine", quick, (*bench).byzantineBesideRelease},
	{"states-first-bug", quick, timed(byzantine+" --set blacklist=False", 1)},
	{"states-black-hole", full, timed(model("black_hole", "rings", 9, 2)+"--memory 2GiB", 0)},
	{"states-bounce", full, timed(model("bounce", "rings", 9, 2)+"--memory 2GiB", 0)},
	{"states-keep-going", full, timed(model("keep_going", "oriented-rings", 16, 3)+"--memory 2GiB", 0)},
	{"states-settle", full, timed(model("settle", "trees", 5, 5)+"--memory 2GiB", 0)},
	{"states-on-disk", full, (*bench).statesOnDisk},
	{"states-spin-settle", full, asyncBesideSPIN(settle(4, 1), settle(5, 0))},
	{"states-spin-min", full, asyncBesideSPIN(minAlgorithm(10, false), minAlgorithm(10, true), minAlgorithm(16, true))},
}

func (b *bench) byzantineBesideRelease() (string, error) {
	if b.release == "" {
		return timed(byzantine, 0)(b)
	}
	earlier := *b
	earlier.check = b.release
	r, err := inTurn(1, b.command(byzantine, 0), earlier.command(byzantine, 0))
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%v, against %v on the release", r[0], r[1]), nil
}

// statesOnDisk runs one search without a store, with one, with a fifth of the memory that it took, and after a kill.
func (b *bench) statesOnDisk() (string, error) {
	words := model("bounce", "oriented-rings", 11, 3)
	// A search takes one core, so these two run at once, and see the same changes in the machine's speed.
	var plain, stored result
	var both errgroup.Group
	both.Go(func() (err error) {
		plain, err = measure(b.dir, b.expand(words+"--no-store"), 0)
		return err
	})
	both.Go(func() (err error) {
		stored, err = b.run(words, 0)
		return err
	})
	if err := both.Wait(); err != nil {
		return "", err
	}
	fifth := fmt.Sprintf("--memory %.0fMiB", math.Floor(plain.memory/5))
	capped, err := b.run(words+fifth, 0)
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Duration(stored.wall*0.75*float64(time.Second)))
	defer cancel()
	command := b.expand(words)
	killed := exec.CommandContext(ctx, command[0], command[1:]...)
	if killed.Dir = b.dir; killed.Run() == nil {
		return "", errors.New("the search ended before it was killed")
	}
	resumed, err := b.run(words, 0)
	if err == nil && (stored.stdout != plain.stdout || capped.stdout != plain.stdout || resumed.stdout != plain.stdout) {
		err = errors.New("the reports differ")
	}
	return fmt.Sprintf("no store: %v; stored: %v; %s: %v; after a kill at three quarters: %v", plain, stored, fifth, capped, resumed), err
}
