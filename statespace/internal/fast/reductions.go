package fast

import (
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// Reductions is a set of reductions.
type Reductions uint16

const (
	openOrder Reductions = 1 << iota
	merging
	renaming
	skipping
	cachedWalks
	memoing
	latePorts
	fastPath
	havocing
	portSymmetry
	summarising
	subsetting
	nodeSymmetry
	widening
)

// features is a set of things that a check may involve, and that some reduction cannot handle.
type features uint16

const (
	twoAlgorithms features = 1 << iota
	severalRobots
	fewRobots
	manyRobots
	conditions
	exploration
	faults
	delays
	whiteboards
	countedMoves
	// fixedIDs is a program that is no capability.Renamer.
	fixedIDs
)

// A reduction is a row of the table.
type reduction struct {
	Reductions
	name, file string
	// It is off unless all that it needs are on, and it switches off those that it excludes.
	needs, excludes Reductions
	// It is off in a check that has any of these features.
	offWith features
}

// The table of reductions. Each comes after those that it needs. Of late-ports and port-symmetry,
// the plan for a graph picks at most one.
var table = []reduction{
	{openOrder, "open-order", "start.go", 0, 0, 0},
	{merging, "merge", "frontier.go", 0, 0, 0},
	{renaming, "rename", "rename.go", openOrder | merging, 0, fixedIDs},
	{skipping, "skip", "skip.go", 0, 0, 0},
	{cachedWalks, "trips", "trip.go", 0, 0, faults},
	{memoing, "memo", "memo.go", merging | skipping | cachedWalks, 0,
		twoAlgorithms | manyRobots | conditions | exploration | faults | delays | countedMoves},
	{latePorts, "late-ports", "late.go", 0, openOrder | cachedWalks, twoAlgorithms},
	{fastPath, "fast-path", "fastpath.go", skipping, 0, conditions | faults | delays | countedMoves},
	{havocing, "blind", "havoc.go", latePorts, 0, severalRobots | conditions | whiteboards | countedMoves},
	{portSymmetry, "port-symmetry", "symmetric.go", 0, cachedWalks | fastPath, twoAlgorithms},
	{summarising, "summaries", "summary.go", portSymmetry, 0, exploration | faults | countedMoves},
	{subsetting, "subsets", "subset.go", summarising | merging, 0, conditions | whiteboards},
	{nodeSymmetry, "node-symmetry", "automorphism.go", portSymmetry | merging, 0, whiteboards},
	{widening, "widening", "widen.go", portSymmetry | merging, 0, fewRobots},
}

const allReductions = widening<<1 - 1

func (r Reductions) has(one Reductions) bool { return r&one != 0 }

// Names lists the reductions of the set, as Without takes them.
func (r Reductions) Names() (names []string) {
	for _, row := range table {
		if r.has(row.Reductions) {
			names = append(names, row.name)
		}
	}
	return names
}

// Without returns the named reductions, and the others that cannot work without them.
func Without(names []string) (off, lost Reductions, err error) {
	for _, name := range names {
		i := slices.IndexFunc(table, func(row reduction) bool { return row.name == name })
		if i < 0 {
			return 0, 0, fmt.Errorf("unknown reduction %q: choose from %v", name, allReductions.Names())
		}
		off |= table[i].Reductions
	}
	return off, allReductions &^ off &^ (allReductions &^ off).possible(0), nil
}

// possible drops the reductions that the features rule out, and those that need a missing one.
func (r Reductions) possible(f features) Reductions {
	for _, row := range table {
		if row.offWith&f != 0 || row.needs&^r != 0 {
			r &^= row.Reductions
		}
	}
	return r
}

// inForce returns the reductions of the set that a search with some features uses.
func (r Reductions) inForce(f features) Reductions {
	r = r.possible(f)
	for _, row := range table {
		if r.has(row.Reductions) {
			r &^= row.excludes
		}
	}
	return r.possible(f)
}

func featuresOf(subjects []*subject, robots int, moves bool) features {
	first := subjects[0]
	m := &first.Model
	var f features
	for feature, present := range map[features]bool{
		twoAlgorithms: len(subjects) > 1,
		severalRobots: robots > 1,
		fewRobots:     robots <= 3,
		manyRobots:    robots > 3,
		conditions:    len(first.Invariants) > 0 || m.Ends != algorithms.Terminated,
		exploration:   first.Problem == invariants.Exploration,
		faults:        robots > 1 && m.Crashes+m.Byzantine > 0,
		delays:        robots > 1 && m.MaxDelay > 0,
		whiteboards:   m.Whiteboards,
		countedMoves:  moves,
		fixedIDs:      slices.ContainsFunc(subjects, func(s *subject) bool { return !s.renamable }),
	} {
		if present {
			f |= feature
		}
	}
	return f
}
