// Package vm runs a script's robots as values, which an engine can fork and merge.
//
// Functions are compiled to instructions over registers. Registers hold the stock
// interpreter's own values, and its own operators and builtins work on them, so the machine
// adds only control flow. What it gains is that a suspended robot is data:
//
//	compile.go, expression.go   the tree becomes instructions
//	flow.go                     what can still be read at each of them
//	run.go, call.go             the instructions are run
//	peers.go, comprehension.go  IDs are ordered only as far as a script can tell
//	dicts.go                    dicts forget their order while no step depends on it
//	encode.go, decode.go        the live part of a stack becomes canonical bytes
//	segment.go, memo.go         each step is computed once, and then looked up
//	tree.go                     where it is looked up
//	recorder.go                 the questions that a step asks are noted
//	robot.go, errand.go         what the engine steps, as is adversary.go
//	condition.go                the functions of the world
package vm

import (
	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"gathercheck/internal/script/lang"
)

type opcode uint8

// Below, x, y and z are an instruction's inputs, and a result goes to its output.
const (
	opCopy     opcode = iota // x
	opAssigned               // fail if x has no value
	opFail

	opJump       // to target
	opJumpIf     // to target, if x is true
	opJumpUnless // to target, if x is false
	opLoop       // a new loop over x
	opNext       // the next element of the loop x or, at its end, jump to target
	opEndLoop    // let what the loop x ran over be changed again
	opReturn     // x

	opTurn    // lang.GuardTurn()
	opCharge  // lang.GuardCopy(x)
	opKey     // lang.GuardKey(x)
	opMethod  // lang.GuardMethod(x)
	opGuarded // x token y, by lang.Budget.Binary
	opBinary  // x token y
	opUnary   // token x

	opAttr     // x.name
	opIndex    // x[y]
	opSetIndex // x[y] = z
	opSetNew   // the same, for a key that must be new
	opSlice    // x[y:z:step]
	opTuple    // of all inputs
	opList     // of all inputs
	opDict     // a new one, empty
	opAppend   // y to the list x
	opUnpack   // x as a tuple of exactly target elements

	opBox     // a new cell that holds x
	opLoad    // what the cell x holds
	opStore   // y in the cell x
	opClosure // of function; the inputs are its defaults and then its cells
	opCall    // x, with the other inputs as arguments
	opBack    // x.move(x.entry, alone = y)
	opCompany // bool(x.peers())

	// These are for comprehensions over unsorted lists: see peers.go.
	opVisit    // opLoop, in any order
	opKeep     // note that this turn of the loop x has given an element
	opGather   // the loop x has made the list y
	opJoin     // x + y, for min or max, which do not need its order
	opPostpone // x token y, left open if both are IDs
	opDecide   // answer the open comparisons in x, for any if y is true and else for all
)

// An operand is a register or, if negative, the complement of an index into the constants.
type operand int

// discard is the output of an instruction that has none.
const discard operand = -1

type instruction struct {
	op     opcode
	token  syntax.Token
	out    operand
	in     []operand
	target int
	name   string
	// function is that of opClosure, or the one that opCall is known to call.
	function *function
	call     *callSite
	// readsPorts is true for an opAttr that may read r.entry, r.exit or r.arrival.
	readsPorts bool
}

// A callSite describes an opCall or opBack. Its arguments are the positional ones, then
// the named ones, then *args and **kwargs if it has them.
type callSite struct {
	position      syntax.Position
	names         []string
	spread, unzip bool
	// method is m in x.m(...). builtin is true for the other calls of a builtin.
	method  string
	builtin bool
	// callsBack is true if a builtin may be given a key function, which is key if that is known.
	callsBack bool
	key       *function
	// live has the registers that can be read once the call has returned, and variables
	// those of them that are no temporaries.
	live, variables []int
	// dropsResult is true if the result is never read. A frame that waits here is written
	// with the pc resumeAt, which all calls share that go on alike.
	dropsResult bool
	resumeAt    int
}

// A function is the code of a def or lambda. Its registers are the resolver's locals,
// parameters first, then the cells that it captures, then temporaries.
type function struct {
	*resolve.Function
	module *lang.Module
	number int
	// params names the parameters, without *args and **kwargs. The first positional of them
	// may be given by position.
	params     []string
	positional int

	code []instruction
	// places has the position in the source of each instruction.
	places    []syntax.Position
	constants []starlark.Value
	registers int

	// escapes is true if it may be used as a value, so that any call of an unknown may be of it.
	escapes bool
	// acts is true if a call of it may take time, and placeBits tells apart the calls within
	// it that may.
	acts      bool
	placeBits int
	// ports has the liveness of r.entry and r.exit from each instruction on: first where
	// every move is made, and then where one may be blocked.
	ports [2][]liveness
}

// A closure is a function as a value.
type closure struct {
	*function
	// defaults has nil for a parameter without one.
	defaults []starlark.Value
	cells    []starlark.Value
	// machine runs it when a builtin calls it.
	machine *machine
}

func (c *closure) Name() string          { return c.function.Name }
func (c *closure) String() string        { return "<function " + c.Name() + ">" }
func (c *closure) Type() string          { return "function" }
func (c *closure) Freeze()               {}
func (c *closure) Truth() starlark.Bool  { return true }
func (c *closure) Hash() (uint32, error) { return uint32(c.number), nil }

// Held makes a closure a lang.Holder.
func (c *closure) Held() []starlark.Value {
	return append(append([]starlark.Value(nil), c.defaults...), c.cells...)
}

// internal fills in the methods of a value that registers hold, but no script sees.
type internal struct{ starlark.NoneType }
