//go:build unix

// Command bench measures the figures of docs/performance.md on the real program.
//
//	go run ./bench            the quick form
//	go run ./bench -full      every figure
//	go run ./bench spin uxs   the figures with those words in their names
package main

import (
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
}

// A figure is one line of the benchmark.
type figure struct {
	name, target string
	quick        bool
	measure      func(*bench) (string, error)
}

func main() {
	full := flag.Bool("full", false, "measure every figure")
	flag.Parse()
	log.SetFlags(0)
	chosen := slices.DeleteFunc(slices.Clone(figures), func(f figure) bool {
		if flag.NArg() == 0 {
			return !f.quick && !*full
		}
		return !slices.ContainsFunc(flag.Args(), func(word string) bool { return strings.Contains(f.name, word) })
	})
	if len(chosen) == 0 {
		log.Fatalf("no figure has any of %q in its name", flag.Args())
	}
	if err := run(chosen); err != nil {
		log.Fatal(err)
	}
}

func run(chosen []figure) error {
	dir, err := os.MkdirTemp("", "gathercheck-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is only scratch
	module, err := measure("", []string{"go", "list", "-m", "-f", "{{.Dir}}"}, 0)
	if err != nil {
		return err
	}
	b := &bench{check: filepath.Join(dir, "check"), dir: dir, root: strings.TrimSpace(module.stdout)}
	if _, err := measure(b.root, []string{"go", "build", "-o", b.check, "./cmd/check"}, 0); err != nil {
		return err
	}
	fmt.Printf("%s on %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, f := range chosen {
		fmt.Printf("%-18s ", f.name)
		value, err := f.measure(b)
		if err != nil {
			return err
		}
		fmt.Printf("%s (target: %s)\n", value, f.target)
	}
	return nil
}

// run measures check with the given words, where $ROOT is the checkout.
func (b *bench) run(words string, wantCode int) (result, error) {
	command := []string{b.check}
	for word := range strings.FieldsSeq(words) {
		command = append(command, strings.ReplaceAll(word, "$ROOT", b.root))
	}
	return measure(b.dir, command, wantCode)
}

// inTurn runs commands that hold, one after the other and so many times over, and returns
// each one's fastest run. That way all see the same changes in the machine's speed.
func (b *bench) inTurn(times int, commands ...string) ([]result, error) {
	best := make([]result, len(commands))
	for round := range times {
		for i, words := range commands {
			r, err := b.run(words, 0)
			if err == nil {
				err = os.RemoveAll(filepath.Join(b.dir, ".check"))
			}
			if err != nil {
				return nil, err
			}
			if round == 0 || r.wall < best[i].wall {
				best[i] = r
			}
		}
	}
	return best, nil
}
