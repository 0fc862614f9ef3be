// Package statespace checks an algorithm on every instance of a scope, and gives
// the verdict.
//
// [Verify] is the main call. [Play] runs one instance on the reference engine, which
// plays the model as it is defined. The other engines give the same outcomes in far less time.
package statespace

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"gathercheck/enumerate"
	"gathercheck/internal/badinput"
	"gathercheck/statespace/internal/explicit"
	"gathercheck/statespace/internal/fast"
)

// ErrBadInput matches, under errors.Is, each error that the user can mend: in a scope,
// a parameter, an instance or the algorithm itself.
var ErrBadInput = badinput.Err

// An Engine is a way to check instances.
type Engine string

const (
	// Fast covers many instances with each run. It knows only synchronous rounds on a fixed graph.
	Fast Engine = "fast"
	// Explicit searches the graph of states, in any model.
	Explicit Engine = "explicit"
	// Reference plays each instance alone, with no shortcuts.
	Reference Engine = "reference"
)

// Options says what to check, and how. The zero value checks the default scope on
// all cores, with no store.
type Options struct {
	Scope  enumerate.Scope
	Params map[string]string
	// Model overrides settings of the algorithm's model, as in {"max_delay": "2"}.
	Model map[string]string
	// MaxRounds is claimed as the bound of an algorithm that has none. Left at 0 it claims
	// nothing, and a run is given up after 100,000 rounds: see [Report.Unfinished].
	MaxRounds int
	// Moves asks for [CellReport.WorstMoves].
	Moves bool
	// Worst asks for a run with the most moves or memory: see [Report.MostMoves] and [Report.MostMemory].
	Worst Measure
	// SpotCheck is how many instances of each cell to play again on the reference engine.
	// At 0 their number follows the work that the cell took, and below 0 there are none.
	SpotCheck int
	// All counts every violating instance, in place of stopping at the smallest.
	All bool

	// Engine defaults to the one that suits the check. [Report.Engine] names the one that ran.
	Engine Engine
	// Without names reductions to switch off, as docs/architecture.md lists them. The outcome stays the same.
	Without []string
	// Workers defaults to the number of cores.
	Workers int
	// Memory is the most bytes that the process may take, or 0 if that is not known. Past a share
	// of it, the explicit engine moves states to disk. The caller enforces it, by ending the context.
	Memory int64

	// Store, if set, answers for work done before, and keeps what is done now.
	Store Store
	// Shard, if its Count is set, limits the work to one fixed share.
	Shard Shard
	// StoredOnly computes no outcome, and reports only what the store has.
	StoredOnly bool

	// Progress, if set, is called often, by one goroutine at a time.
	Progress func(Progress)
	// Found, if set, is told of the first counterexample that the search meets. If the check is
	// then stopped, its report has that one or a smaller.
	Found func(*Counterexample)
	// Warn, if set, is told of what does not affect the verdict.
	Warn func(message string)

	// lateParts lets tests choose ports late where that does not pay, in so many units a graph.
	lateParts int
	// symmetric lets tests try port symmetry where that does not pay.
	symmetric bool
	// storeEvery lets tests store the states of small searches.
	storeEvery int
}

// A Shard is share Index of Count, counted from 0. The shares are the same on every
// machine, and together they are all the work.
type Shard struct{ Index, Count int }

// Progress says how far a check has come.
type Progress struct {
	// Cell is being worked on. CellDone instances of its CellTotal are covered.
	Cell                enumerate.Cell
	CellDone, CellTotal *big.Int
	// Done instances of the scope's Total are covered, Stored of them by the store.
	Done, Stored, Total *big.Int
	// Admitted is Total without the instances that the problem or the algorithm's Start excludes.
	// Those are counted by formula, and take no work.
	Admitted *big.Int
	// Underway is a guess at how many more of the cell's instances the work that is not finished yet
	// is worth. It is 0 unless some piece of work is long.
	Underway float64
	// States counts those that the explicit engine has searched, and Depth the steps on its latest path.
	States int64
	Depth  int
	// Hint names what has cost the most so far and what to do about it, if the measurements show that.
	Hint string
}

func (p Progress) clone() Progress {
	p.Done, p.Stored = new(big.Int).Set(p.Done), new(big.Int).Set(p.Stored)
	return p
}

func (o Options) validate() error {
	switch {
	case o.Engine != "" && o.Engine != Fast && o.Engine != Explicit && o.Engine != Reference:
		return fmt.Errorf("unknown engine %q: choose fast, explicit or reference", o.Engine)
	case o.Worst != "" && o.Worst != ByRounds && o.Worst != ByMoves && o.Worst != ByMemory:
		return fmt.Errorf("unknown measure %q: choose rounds, moves or memory", o.Worst)
	case o.Worst == ByMoves && !o.Moves:
		return errors.New("the run with the most moves cannot be found unless moves are counted")
	case o.Workers < 0:
		return errors.New("the number of workers is negative")
	case o.Shard != Shard{} && (o.Shard.Index < 0 || o.Shard.Index >= o.Shard.Count):
		return fmt.Errorf("there is no shard %d of %d: they count from 0", o.Shard.Index, o.Shard.Count)
	}
	for _, name := range o.Without {
		if !slices.Contains(Reductions(), name) && !slices.Contains(retired, name) {
			return fmt.Errorf("unknown reduction %q: choose from %v", name, Reductions())
		}
	}
	return nil
}

// retired has the names of reductions that are gone, which Without accepts all the same.
var retired = []string{"memo"}

// Reductions lists the names that [Options.Without] takes.
func Reductions() []string {
	return union((^fast.Reductions(0)).Names(), slices.Sorted(maps.Keys(explicit.Reductions)))
}

func (o Options) reductions() fast.Options {
	off, _ := fast.Without(o.Without)
	return fast.Options{Off: off, LateParts: o.lateParts, Symmetric: o.symmetric}
}

// warnOfLostReductions names the reductions that are off only because they need another.
func (o Options) warnOfLostReductions() {
	if _, lost := fast.Without(o.Without); lost != 0 && o.Warn != nil {
		o.Warn(fmt.Sprintf("without %s, these are off too: %s", strings.Join(o.Without, " and "), strings.Join(lost.Names(), ", ")))
	}
}
