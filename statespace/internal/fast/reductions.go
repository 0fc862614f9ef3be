package fast

import "slices"

// Reductions is a set of reductions.
type Reductions uint16

const (
	openOrder Reductions = 1 << iota
	merging
	renaming
	skipping
	cachedWalks
	latePorts
	fastPath
	havocing
	portSymmetry
	summarising
	subsetting
	nodeSymmetry
	widening
	unorderedDicts
)

// A reduction is a row of the table.
type reduction struct {
	Reductions
	name, file string
	// It is off unless all that it needs are on, and it switches off those that it excludes.
	needs, excludes Reductions
	// It is off in a check that has any other feature than these.
	supports features
}

// The table of reductions. Each comes after those that it needs. Of late-ports and port-symmetry,
// the plan for a graph picks at most one.
var table = []reduction{
	{openOrder, "open-order", "start.go", 0, 0,
		anyRobots | twoAlgorithms | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{merging, "merge", "frontier.go", 0, 0,
		anyRobots | twoAlgorithms | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{renaming, "rename", "rename.go", openOrder | merging, 0,
		anyRobots | twoAlgorithms | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{skipping, "skip", "skip.go", 0, 0,
		anyRobots | twoAlgorithms | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{cachedWalks, "trips", "trip.go", 0, 0,
		anyRobots | twoAlgorithms | conditions | goals | exploration | delays | whiteboards | countedMoves},
	{latePorts, "late-ports", "late.go", 0, openOrder | cachedWalks | unorderedDicts,
		anyRobots | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{fastPath, "fast-path", "fastpath.go", skipping, 0,
		anyRobots | goals | exploration | whiteboards},
	{havocing, "blind", "havoc.go", latePorts, 0,
		oneRobot | exploration},
	{portSymmetry, "port-symmetry", "symmetric.go", 0, cachedWalks | fastPath,
		anyRobots | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{summarising, "summaries", "summary.go", portSymmetry, 0,
		anyRobots | conditions | goals | delays | whiteboards},
	{subsetting, "subsets", "subset.go", summarising | merging, 0,
		anyRobots | exploration | faults | delays | countedMoves},
	{nodeSymmetry, "node-symmetry", "automorphism.go", portSymmetry | merging, 0,
		anyRobots | conditions | goals | exploration | faults | delays | countedMoves},
	{widening, "widening", "widen.go", portSymmetry | merging, 0,
		manyRobots | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
	{unorderedDicts, "dict-order", "dicts.go", 0, 0,
		anyRobots | conditions | goals | exploration | faults | delays | whiteboards | countedMoves},
}

const allReductions = unorderedDicts<<1 - 1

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

// Without returns those of its reductions that are named, and the others that cannot work without them.
func Without(names []string) (off, lost Reductions) {
	for _, row := range table {
		if slices.Contains(names, row.name) {
			off |= row.Reductions
		}
	}
	return off, allReductions &^ off &^ (allReductions &^ off).possible(0)
}

// possible drops the reductions that the features rule out, and those that need a missing one.
func (r Reductions) possible(f features) Reductions {
	for _, row := range table {
		if f&^row.supports != 0 || row.needs&^r != 0 {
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
