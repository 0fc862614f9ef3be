// Package work defines what the engines are asked to do, and what they answer.
package work

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"time"

	"gathercheck/enumerate"
	"gathercheck/internal/badinput"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
)

// ErrExhausted ends a unit, and the check, for a capability.Spender. Of the unit's outcome only
// the counterexample counts.
var ErrExhausted = errors.New("too many runs had to be stopped")

// ErrNotDeterministic matches the errors of NotDeterministic.
var ErrNotDeterministic = errors.New("the algorithm is not deterministic, or keeps state outside its robots' memory")

// NotDeterministic returns the error for an algorithm whose replay differs.
func NotDeterministic(evidence string) error {
	return badinput.Mark(fmt.Errorf("%w: %s", ErrNotDeterministic, evidence))
}

// Describe names an instance in a message.
func Describe(in enumerate.Instance) string {
	text, _ := json.Marshal(in) // it holds only numbers
	return "the instance " + string(text)
}

// A Job is one cell to check.
type Job struct {
	Cell enumerate.Cell
	// Moves asks for Outcome.WorstMoves.
	Moves bool
	// Without names the reductions that the explicit engine may not use.
	Without []string
	// Room is where searches may keep their states. It may be nil.
	Room *Room
	// Build returns fresh specs. With one, a run fails by violating it. With two, a
	// run fails if they part: see reference.Compare.
	Build func() ([]*rules.Spec, error)
}

// A Unit is a search state and all below it: the smallest piece of work that is
// stored or handed to a shard. The units of a graph share its instances among them.
type Unit struct {
	// Name describes the state, the same on any machine.
	Name []byte
	// Run may be called from any goroutine, with that goroutine's own scratch.
	Run func(context.Context, *Scratch) (*Outcome, error)
	// Parts returns the units that take its place if its outcome is Split.
	Parts func(context.Context) (iter.Seq[Unit], error)
}

// ExcludedUnit returns the unit of so many instances on a graph, whose start is excluded.
func ExcludedUnit(g enumerate.Graph, instances *big.Int) Unit {
	run := func(context.Context, *Scratch) (*Outcome, error) {
		return &Outcome{Excluded: *new(big.Int).Set(instances)}, nil
	}
	return Unit{Name: fmt.Append(nil, g, "excluded"), Run: run}
}

// Scratch is a worker's own.
type Scratch struct {
	// Tables lets an engine keep them from one unit of a job to the next.
	Tables interface{ Trim() }
	// Name tells the unit at hand from all others, if its states may be stored. Otherwise it is empty.
	Name string
	// Underway, if set, may be told how many instances' worth of its work a long unit has done.
	Underway func(instances float64)
	// Searched, if set, is told now and then of the states that are new, and of the search's depth.
	Searched func(states, depth int)
	// Branched, if set, is told now and then of the branches that are new.
	Branched func(Branches)
	// Found, if set, may be told of a failing instance, in canonical form, before its unit has ended.
	Found func(enumerate.Instance)
}

// Unbounded stands for rounds or moves that have no most.
const Unbounded = model.Forever

// An Outcome is what a search found. It is stored as JSON.
type Outcome struct {
	// Split, with nothing else, says that the unit has left its instances to its Parts.
	Split bool `json:"split,omitempty"`

	Checked    big.Int `json:"checked"`
	Excluded   big.Int `json:"excluded"`
	Violations big.Int `json:"violations"`
	// Overruns counts the checked instances that violate nothing, but have a run that is still
	// going at the default round limit. Overrun is the smallest, in canonical form.
	Overruns big.Int             `json:"overruns,omitzero"`
	Overrun  *enumerate.Instance `json:"overrun,omitempty"`
	// Slowest is an instance that took WorstRounds, or nil if none ran to its end.
	// The fast engine leaves out its robots.
	Slowest     *enumerate.Instance `json:"slowest,omitempty"`
	WorstRounds int                 `json:"worst_rounds"`
	WorstMoves  int                 `json:"worst_moves,omitempty"`
	// Schedule is one under which Slowest does. Only the explicit engine gives it at once.
	Schedule []model.Event `json:"schedule,omitempty"`
	// States counts those that the explicit engine has searched.
	States int64 `json:"states,omitempty"`
	// Bound is the largest bound claimed for a checked instance.
	Bound int `json:"bound"`
	// Ratio is the largest that the rounds of an instance have to its own bound, over those that violate nothing.
	Ratio float64 `json:"ratio,omitempty"`
	// MemoryBits is the most that a robot held after any action, and KeptBits the most that it kept from one
	// cycle to the next. MemoryBound is the largest bound claimed for the latter.
	MemoryBits  int `json:"memory_bits,omitempty"`
	KeptBits    int `json:"kept_bits,omitempty"`
	MemoryBound int `json:"memory_bound,omitempty"`
	// MostMoves and MostKept are instances that reach WorstMoves and KeptBits. The fast engine leaves out their robots.
	MostMoves *enumerate.Instance `json:"most_moves,omitempty"`
	MostKept  *enumerate.Instance `json:"most_kept,omitempty"`
	// Phases is sorted.
	Phases []string `json:"phases,omitempty"`
	// Counterexample is the smallest failing instance, in canonical form.
	Counterexample *enumerate.Instance `json:"counterexample,omitempty"`
}

// Add joins the outcome of other instances to this one. The result does not depend
// on the order in which outcomes are added.
func (o *Outcome) Add(other *Outcome) {
	o.Checked.Add(&o.Checked, &other.Checked)
	o.Excluded.Add(&o.Excluded, &other.Excluded)
	o.Violations.Add(&o.Violations, &other.Violations)
	o.Overruns.Add(&o.Overruns, &other.Overruns)
	o.States += other.States
	o.Overrun, o.Bound, o.Ratio = Smaller(o.Overrun, other.Overrun), max(o.Bound, other.Bound), max(o.Ratio, other.Ratio)
	o.MemoryBits, o.MemoryBound = max(o.MemoryBits, other.MemoryBits), max(o.MemoryBound, other.MemoryBound)
	o.WorstMoves, o.MostMoves = Worse(o.WorstMoves, o.MostMoves, other.WorstMoves, other.MostMoves)
	o.KeptBits, o.MostKept = Worse(o.KeptBits, o.MostKept, other.KeptBits, other.MostKept)
	for _, phase := range other.Phases {
		o.AddPhase(phase)
	}
	o.AddCounterexample(other.Counterexample)
	switch {
	case other.Slowest == nil:
	case o.Beats(other.WorstRounds), other.WorstRounds == o.WorstRounds && enumerate.Compare(*other.Slowest, *o.Slowest) < 0:
		o.Slowest, o.WorstRounds, o.Schedule = other.Slowest, other.WorstRounds, other.Schedule
	}
}

// Beats reports whether a run of so many rounds would be the slowest yet.
func (o *Outcome) Beats(rounds int) bool { return o.Slowest == nil || rounds > o.WorstRounds }

// BeatsMoves reports whether a run of so many moves would have the most yet.
func (o *Outcome) BeatsMoves(moves int) bool { return o.MostMoves == nil || moves > o.WorstMoves }

// Worse returns the larger of two figures, with the smallest instance that reaches it.
func Worse(a int, inA *enumerate.Instance, b int, inB *enumerate.Instance) (int, *enumerate.Instance) {
	switch {
	case a > b:
		return a, inA
	case a < b:
		return b, inB
	}
	return a, Smaller(inA, inB)
}

// Ratio returns the share of its bound that a run took. A run that ends in round 0 has taken none.
// Equal fractions give the same number, since a division is rounded only once.
func Ratio(rounds, bound int) float64 { return float64(rounds) / float64(max(bound, 1)) }

// AddPhase notes that a phase was reached.
func (o *Outcome) AddPhase(phase string) {
	if i, found := slices.BinarySearch(o.Phases, phase); !found {
		o.Phases = slices.Insert(o.Phases, i, phase)
	}
}

// AddCounterexample keeps a canonical instance if it is the smallest yet.
func (o *Outcome) AddCounterexample(in *enumerate.Instance) {
	o.Counterexample = Smaller(o.Counterexample, in)
}

// Smaller returns the smaller of two canonical instances, of which either may be nil.
func Smaller(a, b *enumerate.Instance) *enumerate.Instance {
	if a == nil || b != nil && enumerate.Compare(*b, *a) < 0 {
		return b
	}
	return a
}

// MeanTime returns the seconds that a call of sample takes. It calls it for about the
// given time, at most so often, and until it returns false. The first call warms caches,
// so it counts only if it is the only one. The others are timed in short batches, of which
// the median counts: on a busy machine, some include a pause.
func MeanTime(slice time.Duration, most float64, sample func() bool) float64 {
	began := time.Now()
	more := sample()
	warm, calls := time.Now(), 1.0
	var batches []float64
	for more && calls < most && (batches == nil || time.Since(warm) < slice) {
		from, count := time.Now(), 0.0
		for ; more && calls < most && (count == 0 || time.Since(from) < time.Millisecond); calls, count = calls+1, count+1 {
			more = sample()
		}
		batches = append(batches, time.Since(from).Seconds()/count)
	}
	if batches == nil {
		return warm.Sub(began).Seconds()
	}
	slices.Sort(batches)
	return batches[(len(batches)-1)/2]
}
