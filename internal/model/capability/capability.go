// Package capability names what programs and robots may be able to do beyond stepping.
// The engines find each by a type assertion.
package capability

import (
	"errors"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
)

// A Forker is a robot that is a value, as the fast and the explicit engine need.
type Forker interface {
	algorithms.Robot
	// CopyFrom overwrites the robot with a deep copy of another of its program. The
	// robot may have been left in any state, even in the middle of a step.
	CopyFrom(algorithms.Robot)
	// AppendState appends bytes that are equal only for robots that behave alike
	// from here on, in any slot and round. No state's bytes may be a prefix of another's.
	AppendState([]byte) []byte
}

// A Renamer is a Forker whose IDs can be changed, which lets more states merge. It may
// hold IDs only in its memory and in Sign.ID, unless it is a SignRenamer too.
type Renamer interface {
	// Rename replaces each ID in memory by model.Renamed(id, to).
	Rename(to model.Renaming)
}

// A SignRenamer is a Renamer whose signs stand for values that may hold IDs. The engine calls it,
// on any robot of the run, for each sign that is shown or on a board.
type SignRenamer interface {
	RenameSign(sign model.Sign, to model.Renaming) model.Sign
}

// A PortHolder is a Forker that can tell when it holds no opaque port, in its memory or its sign.
// While no robot does, the fast engine may move all of them by an automorphism of the graph.
type PortHolder interface {
	HoldsPorts() bool
}

// A PortReader is a robot that can tell whether it may still read Entry, Exit or Arrival before another
// move sets them. If not, the engine need not keep them, not even those of a move that it has just chosen.
type PortReader interface {
	ReadsPorts() bool
}

// A PortNumberer is a program that can tell from its text that its robots use no opaque port.
type PortNumberer interface {
	OnlyNumbersPorts() bool
}

// An Accelerable program is told that it runs on the fast engine. It may then give equal states
// different bytes, in order to keep its tables small. Otherwise it never does.
type Accelerable interface {
	Accelerate()
	// Bloated reports whether the tables that it cannot shrink have grown large. It should then be built anew.
	Bloated() bool
}

// An OrderForgetter is an Accelerable program whose states can do without the order of their dicts.
type OrderForgetter interface {
	// ForgetDictOrder must be called before any step. It holds for all programs and conditions of the spec.
	ForgetDictOrder()
	// DictOrderMatters reports whether a step may have depended on it. All steps so far are then void.
	DictOrderMatters() bool
}

// A Compiler is a spec's program that has a second form for the fast and the explicit engine.
//
// The fast engine calls Algorithm.Build many times, and uses each spec from
// one goroutine at a time. So a compiled program and the spec's conditions may
// share tables that grow as it runs, such as one that interns signs.
type Compiler interface {
	// Compile returns a program whose robots are Forkers, or says why there is none.
	Compile() (algorithms.Program, error)
}

// A StrategyForker is to the adversary's function what a Forker is to a robot.
type StrategyForker interface {
	algorithms.Strategy
	CopyFrom(algorithms.Strategy)
	AppendState([]byte) []byte
}

// An AdversaryCompiler is to the adversary's function what a Compiler is to a program. The
// strategies of its second form are StrategyForkers.
type AdversaryCompiler interface {
	Compile() (algorithms.Adversary, error)
}

// A Spender is a spec's program whose faults can be costly, as a loop that has to be
// stopped is. A check ends at the first violation after which it has spent its allowance.
type Spender interface {
	// Spent returns the share of the allowance that has gone on such faults.
	Spent() float64
}

// A Warner is a program with notes that should not wait for the end of a search.
type Warner interface {
	Warnings() []string
}

// A Line is a place in a script that reads an ID.
type Line struct {
	// Place is "file:line".
	Place string
	// Whole is true if it reads the value, and false if only bits or the length.
	Whole bool
}

// A Locator is a robot that can say which line is asking the view for a bit, length or value.
type Locator interface {
	Asking() Line
}

// A Meter is a robot that measures its memory. The engines ask after each step.
type Meter interface {
	MemoryBits() int
}

// An Itemiser is a Meter that can say what it holds.
type Itemiser interface {
	Meter
	// MemoryItems add up to MemoryBits. The largest comes first.
	MemoryItems() []model.Item
}

// A Measurable program has a slower form whose robots do all that its own do, and are Itemisers too.
// The program of a spec with a MemoryBound is of that form already.
type Measurable interface {
	Measured() (algorithms.Program, error)
}

// A SignMeter is a program whose signs stand for values, which it measures.
type SignMeter interface {
	SignBits(model.Sign) int
}

// A SignSorter is a program whose signs stand for values, by which it orders them.
type SignSorter interface {
	CompareSigns(a, b model.Sign) int
}

// A Narrator is a robot that describes itself to traces, in place of its raw sign.
type Narrator interface {
	// Narrate returns its place in the source, its role, and what a sign stands for.
	Narrate(sign model.Sign, idValue func(model.ID) int) (source, role string, shows []model.Field)
}

// A ChoiceNarrator is a robot or a strategy whose options stand for values.
type ChoiceNarrator interface {
	// Chosen returns the value of each option that was picked in its last step.
	Chosen(idValue func(model.ID) int) []string
}

// A Closer is a robot with something to release when its run ends.
type Closer interface {
	Close()
}

// Forkable returns the form of a program whose robots can be copied, or says
// why there is none.
func Forkable(p algorithms.Program) (algorithms.Program, error) {
	if compiler, ok := p.(Compiler); ok {
		return compiler.Compile()
	}
	robot := p.NewRobot()
	if closer, ok := robot.(Closer); ok {
		defer closer.Close()
	}
	if _, ok := robot.(Forker); !ok {
		return nil, errors.New("its robots cannot be copied: make the program with algorithms.Define")
	}
	return p, nil
}
