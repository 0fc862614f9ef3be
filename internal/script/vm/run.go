package vm

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"gathercheck/internal/model"
	"gathercheck/internal/script/lang"
)

// errFault stands for the rarer errors that the machine finds itself. Their text is read only for the
// adversary's function: the stock interpreter replays each counterexample, and says what went wrong.
var (
	errFault      = errors.New("this line fails: --engine reference says why")
	errUnassigned = errors.New("a variable is read before it is assigned")
)

// A machine runs one robot at a time, from a decoded stack to the next action.
type machine struct {
	*Code
	runtime *lang.Runtime
	senses  *recorder
	thread  *starlark.Thread
	budget  lang.Budget
	arena   arena

	frames []frame
	// stack has the registers of all frames, and arguments those of the builtins in progress.
	stack, arguments []starlark.Value
	unsorted         []unsorted
	// visited is true once a comprehension has gone through an unsorted list. With inOrder, there are none.
	visited, inOrder bool
	// order is the action that suspends the machine, once its Kind is set.
	order model.Order
	// errandCall is the call that the order makes, if it is a Run or Call.
	errandCall lang.Call
	inErrand   bool
	shuffler   shuffler
	// recall, if set, may make the call of a top-level function itself, and returns its result if it has.
	recall func(*closure, starlark.Tuple) (starlark.Value, error)
}

// A frame is a call in progress.
type frame struct {
	*function
	// pc is the next instruction, and base the place of register 0 on the stack.
	pc, base int
	// sealed is true if it shares nothing that can change with the frames below.
	sealed bool
}

func (m *machine) reset() {
	m.frames, m.stack, m.unsorted = m.frames[:0], m.stack[:0], m.unsorted[:0]
	m.budget, m.order, m.errandCall, m.inErrand, m.visited = lang.Budget{}, model.Order{}, lang.Call{}, false, false
	m.shuffler.orders = m.shuffler.orders[:0]
	m.arena.reset()
}

// Act makes the machine a lang.Actor. The thread's own stack has only what builtins have
// called, and cannot be suspended.
func (m *machine) Act(order model.Order) error {
	if m.thread.CallStackDepth() > 0 {
		return errFault
	}
	m.order = order
	return nil
}

// Walk returns None for now. The result is delivered when the robot is next stepped.
func (m *machine) Walk(order model.Order, call lang.Call) (starlark.Value, error) {
	m.errandCall = call
	return starlark.None, m.Act(order)
}

// push adds a frame, and returns its registers, which are empty.
func (m *machine) push(f *function, pc int) []starlark.Value {
	base := len(m.stack)
	m.frames = append(m.frames, frame{function: f, pc: pc, base: base})
	m.stack = slices.Grow(m.stack, f.registers)[:base+f.registers]
	clear(m.stack[base:])
	return m.stack[base:]
}

func (m *machine) top() *frame { return &m.frames[len(m.frames)-1] }

// depth returns the calls in progress.
func (m *machine) depth() int { return len(m.frames) + m.thread.CallStackDepth() }

// deliver gives the top frame the result of the call that it is waiting for.
func (m *machine) deliver(result starlark.Value) {
	f := m.top()
	m.stack[f.base+int(f.code[f.pc-1].out)] = result
}

func (m *machine) get(f *frame, o operand) starlark.Value {
	if o < 0 {
		return f.constants[^o]
	}
	return m.stack[f.base+int(o)]
}

func (m *machine) gather(f *frame, operands []operand) []starlark.Value {
	values := m.arena.values.take(len(operands))
	for i, o := range operands {
		values[i] = m.get(f, o)
	}
	return values
}

// execute runs until only floor frames are left, and returns the result of the last call.
// If the robot acts first, it returns nil.
func (m *machine) execute(floor int) (result starlark.Value, err error) {
	for m.order.Kind == model.Invalid && err == nil {
		f := m.top()
		i := &f.code[f.pc]
		f.pc++
		if len(m.unsorted) > 0 {
			m.sortInputs(f, i)
		}
		if m.runtime.Unordered {
			m.watchOperands(f, i)
		}
		switch i.op {
		case opJump:
			f.pc = i.target
		case opJumpIf, opJumpUnless:
			if bool(m.get(f, i.in[0]).Truth()) == (i.op == opJumpIf) {
				f.pc = i.target
			}
		case opNext:
			var more bool
			m.stack[f.base+int(i.out)], more = m.get(f, i.in[0]).(loop).next()
			if !more {
				f.pc = i.target
			}
		case opCall:
			err = m.call(f, i)
		case opReturn:
			result = m.get(f, i.in[0])
			m.stack, m.frames = m.stack[:f.base], m.frames[:len(m.frames)-1]
			if len(m.frames) == floor {
				m.sort(result)
				return result, nil
			}
			m.deliver(result)
		default:
			result, err = m.evaluate(f, i)
			if i.out != discard {
				m.stack[f.base+int(i.out)] = result
			}
		}
	}
	return nil, err
}

// evaluate runs an instruction that goes on with the next.
func (m *machine) evaluate(f *frame, i *instruction) (starlark.Value, error) {
	var x, y starlark.Value
	if len(i.in) > 0 {
		x = m.get(f, i.in[0])
		if len(i.in) > 1 {
			y = m.get(f, i.in[1])
		}
	}
	switch i.op {
	case opCopy:
		return x, nil
	case opAssigned:
		return assigned(x)
	case opLoop:
		return m.loopOver(x)
	case opEndLoop:
		x.(loop).end()
		return nil, nil
	case opTurn:
		return nil, m.budget.Turn(m.depth())
	case opCharge:
		return x, m.budget.Make(lang.Length(x))
	case opKey:
		return x, m.budget.Hash(x)
	case opMethod:
		return lang.Guarded(x), nil
	case opGuarded, opJoin:
		return m.budget.Binary(i.token, x, y)
	case opBinary:
		return starlark.Binary(i.token, x, y)
	case opUnary:
		return starlark.Unary(i.token, x)
	case opAttr:
		return attr(x, i.name)
	case opIndex:
		if element := m.end(x, y); element != nil {
			return element, nil
		}
		return index(x, y)
	case opSetIndex, opSetNew:
		return nil, setIndex(x, y, m.get(f, i.in[2]), i.op == opSetNew)
	case opSlice:
		return m.budget.Slice(x, y, m.get(f, i.in[2]), m.get(f, i.in[3]))
	case opTuple:
		return starlark.Tuple(m.gather(f, i.in)), nil
	case opList:
		return m.arena.newList(m.gather(f, i.in)), nil
	case opDict:
		return m.arena.newDict(), nil
	case opAppend:
		return nil, x.(*starlark.List).Append(y)
	case opUnpack:
		return unpack(x, i.target)
	case opBox:
		return &lang.Cell{Value: x}, nil
	case opLoad:
		return assigned(x.(*lang.Cell).Value)
	case opStore:
		x.(*lang.Cell).Value = y
		return nil, nil
	case opClosure:
		return m.newClosure(i.function, m.gather(f, i.in)), nil
	case opBack, opCompany:
		return m.shortcut(i.op, x, y)
	}
	return m.evaluateUnsorted(i, x, y)
}

func (m *machine) evaluateUnsorted(i *instruction, x, y starlark.Value) (starlark.Value, error) {
	v, visiting := x.(*visit)
	switch {
	case i.op == opFail:
		return nil, errFault
	case i.op == opVisit:
		return m.newVisit(x)
	case i.op == opPostpone:
		return m.postpone(i.token, x, y)
	case i.op == opDecide:
		m.decide(x.(*starlark.List), y == starlark.True)
	case i.op == opKeep && visiting:
		v.kept |= v.current
	case i.op == opGather && visiting:
		m.noteUnsorted(y.(*starlark.List), v.kept)
	}
	return nil, nil
}

// shortcut runs the instructions that stand for a common use of r.
func (m *machine) shortcut(op opcode, robot, alone starlark.Value) (starlark.Value, error) {
	switch place, isPlace := robot.(lang.Vista); {
	case isPlace && op == opCompany:
		return place.Occupied()
	case robot != m.runtime.Robot():
		return nil, errFault
	case op == opCompany && m.inErrand:
		return attr(robot, "peers")
	case op == opCompany:
		return starlark.Bool(!m.senses.holds(askAlone)), nil
	case bool(alone.Truth()):
		return starlark.None, m.Act(model.Order{Kind: model.Back, How: model.Alone})
	}
	return starlark.None, m.Act(model.Order{Kind: model.Back})
}

func (m *machine) newClosure(f *function, held []starlark.Value) *closure {
	return &closure{function: f, defaults: held[:len(f.params)], cells: held[len(f.params):], machine: m}
}

func assigned(v starlark.Value) (starlark.Value, error) {
	if v == nil {
		return nil, errUnassigned
	}
	return v, nil
}

func attr(x starlark.Value, name string) (value starlark.Value, err error) {
	if owner, ok := x.(starlark.HasAttrs); ok {
		value, err = owner.Attr(name)
	}
	if value == nil && err == nil {
		err = fmt.Errorf("%s has no .%s field or method", x.Type(), name)
	}
	return value, err
}

// position returns the place that an index names in a sequence.
func position(sequence starlark.Indexable, index starlark.Value) (int, error) {
	i, err := starlark.AsInt32(index)
	if i < 0 {
		i += sequence.Len()
	}
	if err == nil && (i < 0 || i >= sequence.Len()) {
		err = fmt.Errorf("index %v out of range: the %s has %d elements", index, sequence.Type(), sequence.Len())
	}
	return i, err
}

func index(x, y starlark.Value) (starlark.Value, error) {
	switch x := x.(type) {
	case starlark.Indexable:
		i, err := position(x, y)
		if err != nil {
			return nil, err
		}
		return x.Index(i), nil
	case starlark.Mapping:
		if value, found, err := x.Get(y); found {
			return value, err
		}
		return nil, fmt.Errorf("the key is not in the %s", x.Type())
	}
	return nil, errFault
}

func setIndex(x, y, z starlark.Value, mustBeNew bool) error {
	switch x := x.(type) {
	case *starlark.List:
		i, err := position(x, y)
		if err != nil {
			return err
		}
		return x.SetIndex(i, z)
	case *starlark.Dict:
		before := x.Len()
		if err := x.SetKey(y, z); err != nil || !mustBeNew || x.Len() > before {
			return err
		}
	}
	return errFault
}

func unpack(x starlark.Value, count int) (starlark.Value, error) {
	if tuple, ok := x.(starlark.Tuple); ok && len(tuple) == count {
		return x, nil
	}
	var tuple starlark.Tuple
	iterable, ok := x.(starlark.Iterable)
	if !ok {
		return nil, errFault
	}
	for element := range starlark.Elements(iterable) {
		tuple = append(tuple, element)
		if len(tuple) > count {
			break
		}
	}
	if len(tuple) != count {
		return nil, errFault
	}
	return tuple, nil
}
