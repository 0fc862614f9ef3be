package statespace

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/internal/badinput"
	"gathercheck/internal/model/capability"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/fast"
	"gathercheck/statespace/internal/work"
)

// Verify checks an algorithm on every instance of a scope.
//
// Cells are taken by nodes and then robots, and graphs by edges. Unless o.All is set, it
// stops after the first edge count with a violation, which has the smallest: see
// [enumerate.Compare]. If ctx ends first, the report says what was covered, and the
// error is nil.
func Verify(ctx context.Context, a algorithms.Algorithm, o Options) (*Report, error) {
	return check(ctx, o, subject{Algorithm: a, params: o.Params})
}

// Diff checks that algorithm a, with o.Params, and b, with bParams, move every robot
// alike on each instance that both admit. They violate the invariant "same-moves" in
// the first round in which a robot moves or terminates under one only, or in which only
// one run is stopped by a violation of its own.
func Diff(ctx context.Context, a, b algorithms.Algorithm, bParams map[string]string, o Options) (*Report, error) {
	return check(ctx, o, subject{Algorithm: a, params: o.Params}, subject{Algorithm: b, params: bParams})
}

type subject struct {
	algorithms.Algorithm
	params map[string]string
	// identity names its Build function in the store.
	identity string
}

// A checker is one call of Verify or Diff.
type checker struct {
	Options
	subjects   []subject
	reductions fast.Options
	room       *work.Room
	report     *Report
	// handedOut counts units, to give them to shards round-robin.
	handedOut int
	// undecidedWork is what the first undecided run took on the reference engine, or 0.
	undecidedWork int
	// distrusted is a cell that is being checked again, without the store.
	distrusted *CellReport
	// hasMet is true once the search has met a failing instance.
	hasMet atomic.Bool
	// passed has the outcomes of the complete cells in which no instance fails.
	passed map[enumerate.Cell]*work.Outcome
	// due says when each cell's invariants are first due.
	due map[enumerate.Cell]firstDue
	// admitted is Progress.Admitted.
	admitted *big.Int

	// mutex guards progress, and the outcome of the cell at hand.
	mutex    sync.Mutex
	progress Progress
	branches work.Branches
}

func check(ctx context.Context, o Options, subjects ...subject) (*Report, error) {
	c, err := newChecker(o, subjects)
	if err != nil {
		return nil, err
	}
	for i := range c.report.Cells {
		cell := &c.report.Cells[i]
		if err != nil || !o.All && (c.report.Counterexample != nil || c.givesUp(cell)) {
			break
		}
		err = c.checkCell(ctx, cell)
	}
	if err != nil && !isStop(ctx, err) {
		return nil, err
	}
	c.report.CutShort = c.report.CutShort || err != nil
	c.report.Phases = union(c.report.Phases, c.report.Sum().Phases)
	stopped := context.Cause(ctx)
	if errors.Is(err, work.ErrNoRoom) {
		stopped = err
	}
	c.report.conclude(stopped)
	c.noteUnevaluated()
	if err := c.findWorstCases(ctx); err != nil {
		return nil, err
	}
	return c.report, nil
}

// newChecker finds all bad input that can be found without running anything.
func newChecker(o Options, subjects []subject) (*checker, error) {
	o.Scope.Full = o.Scope.Full || slices.ContainsFunc(subjects, func(s subject) bool { return s.startsFull(o) })
	cells, err := o.Scope.Cells()
	if err = cmp.Or(err, o.validate()); err != nil {
		return nil, badinput.Mark(err)
	}
	o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	c := &checker{Options: o, subjects: subjects, due: map[enumerate.Cell]firstDue{}, admitted: new(big.Int), report: &Report{
		Algorithm: subjects[0].Name, Params: o.Params, Scope: o.Scope.WithDefaults(), MaxRounds: o.MaxRounds,
		Engine: cmp.Or(o.Engine, Fast), Stored: new(big.Int), ModelOverrides: o.Model, Moves: o.Moves,
	}}
	c.passed = map[enumerate.Cell]*work.Outcome{}
	c.reductions = o.reductions()
	c.room = c.newRoom()
	o.warnOfLostReductions()
	if err := c.applyModel(cells[0]); err != nil {
		return nil, err
	}
	for _, cell := range cells {
		if err := c.inspect(cell); err != nil {
			return nil, err
		}
	}
	if err := c.refuseNeverDue(); err != nil {
		return nil, err
	}
	c.noteBridges(cells)
	for _, cell := range cells {
		c.report.Cells = append(c.report.Cells, CellReport{
			Cell: cell, Total: o.Scope.Total(cell), Checked: new(big.Int), Excluded: new(big.Int), Violations: new(big.Int), Bound: -1,
		})
	}
	c.progress = Progress{Done: new(big.Int), Stored: c.report.Stored, Total: c.report.Sum().Total, Admitted: c.admitted}
	return c, nil
}

// applyModel puts each subject under the model in force, having noted its identity.
func (c *checker) applyModel(first enumerate.Cell) error {
	for i := range c.subjects {
		s := &c.subjects[i]
		under, err := rules.Under(s.Algorithm, c.Model)
		if err != nil {
			return err
		}
		if c.Store != nil {
			spec, err := rules.Build(under, s.params, first.Nodes, first.MaxID, c.MaxRounds)
			if err != nil {
				return err
			}
			var lasting bool
			if s.identity, lasting = identify(s.Algorithm, spec.IsScript()); !lasting {
				c.warn(s.Name + " has a closure as its Build, and no Version of its own, so no other process will reuse its stored outcomes")
			}
		}
		s.Algorithm = under
	}
	c.report.Model = rules.Settings(c.subjects[0].Model)
	return nil
}

func (c *checker) warn(message string) {
	if c.Warn != nil {
		c.Warn(message)
	}
}

// inspect builds a cell's specs, to gather their phases and notes and to settle the engine.
func (c *checker) inspect(cell enumerate.Cell) error {
	specs, err := c.build(cell.Nodes, cell.MaxID)
	if err != nil {
		return err
	}
	for i, spec := range specs {
		if i == 0 {
			c.noteClaim(cell, spec)
		}
		for _, phase := range spec.Phases {
			c.report.Phases = union(c.report.Phases, []string{phase.String()})
		}
		if warner, ok := spec.Program.(capability.Warner); ok {
			for _, note := range warner.Warnings() {
				if !slices.Contains(c.report.Notes, note) {
					c.warn(note)
				}
			}
		}
		c.report.Notes = union(c.report.Notes, spec.Notes)
	}
	c.admitted.Add(c.admitted, rules.StartsOf(cell.Nodes, cell.Robots, specs...).Admitted(c.Scope.Total(cell)))
	return c.settleEngine(specs)
}

func (c *checker) build(nodes, maxID int) ([]*rules.Spec, error) {
	var specs []*rules.Spec
	for _, s := range c.subjects {
		spec, err := rules.Build(s.Algorithm, s.params, nodes, maxID, c.MaxRounds)
		if err != nil {
			return nil, err
		}
		specs = append(specs, &spec)
	}
	return specs, nil
}

func (c *checker) job(cell enumerate.Cell) work.Job {
	return work.Job{
		Cell: cell, Moves: c.Moves, Room: c.room, Without: c.Without,
		Build: func() ([]*rules.Spec, error) { return c.build(cell.Nodes, cell.MaxID) },
	}
}

// union appends the names that are missing.
func union(names, more []string) []string {
	for _, name := range more {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
