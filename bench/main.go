//go:build unix

// Command bench measures the figures of docs/performance.md on the real program.
//
//	go run ./bench            the quick form
//	go run ./bench -full      every figure
//	go run ./bench spin uxs   the figures with those words in their names
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A bench runs the check program in a scratch folder.
type bench struct {
	check, dir string
	// root is the checkout, for the scripts in it.
	root string
	// release is an earlier build of check to compare with, if one was given.
	release string
}

// A figure is one line of the benchmark.
type figure struct {
	name    string
	quick   bool
	measure func(*bench) (string, error)
}

func main() {
	full := flag.Bool("full", false, "measure every figure")
	release := flag.String("release", "", "compare with the check at this absolute `path`")
	flag.Parse()
	log.SetFlags(0)
	chosen := slices.DeleteFunc(slices.Concat(figures, stateFigures), func(f figure) bool {
		if flag.NArg() == 0 {
			return !f.quick && !*full
		}
		return !slices.ContainsFunc(flag.Args(), func(word string) bool { return strings.Contains(f.name, word) })
	})
	if len(chosen) == 0 {
		log.Fatalf("no figure has any of %q in its name", flag.Args())
	}
	if err := run(chosen, *release); err != nil {
		log.Fatal(err)
	}
}

func run(chosen []figure, release string) error {
	dir, err := os.MkdirTemp("", "gathercheck-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is only scratch
	b, err := newBench(dir, release)
	if err != nil {
		return err
	}
	fmt.Printf("%s on %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, f := range chosen {
		fmt.Printf("%-20s ", f.name)
		value, err := f.measure(b)
		if err != nil {
			return err
		}
		fmt.Printf("%s\n", value)
	}
	return nil
}

// newBench builds check in a scratch folder.
func newBench(dir, release string) (*bench, error) {
	module, err := measure("", []string{"go", "list", "-m", "-f", "{{.Dir}}"}, 0)
	if err != nil {
		return nil, err
	}
	b := &bench{check: filepath.Join(dir, "check"), dir: dir, root: strings.TrimSpace(module.stdout), release: release}
	_, err = measure(b.root, []string{"go", "build", "-o", b.check, "./cmd/check"}, 0)
	return b, err
}

// run measures check with the given words, where $ROOT is the checkout. It leaves no store.
func (b *bench) run(words string, wantCode int) (result, error) {
	r, err := measure(b.dir, b.expand(words), wantCode)
	return r, errors.Join(err, os.RemoveAll(filepath.Join(b.dir, ".check")))
}

func (b *bench) expand(words string) []string {
	command := []string{b.check}
	for word := range strings.FieldsSeq(words) {
		command = append(command, strings.ReplaceAll(word, "$ROOT", b.root))
	}
	return command
}

// command returns the measuring of a command.
func (b *bench) command(words string, wantCode int) func() (result, error) {
	return func() (result, error) { return b.run(words, wantCode) }
}

// inTurn runs commands one after the other, so many times over, and returns each one's mean times
// and peak memory. That way all see the same changes in the machine's speed.
func inTurn(times float64, commands ...func() (result, error)) ([]result, error) {
	means := make([]result, len(commands))
	for range int(times) {
		for i, command := range commands {
			r, err := command()
			if err != nil {
				return nil, err
			}
			means[i] = result{wall: means[i].wall + r.wall/times, cpu: means[i].cpu + r.cpu/times, memory: max(means[i].memory, r.memory)}
		}
	}
	return means, nil
}
