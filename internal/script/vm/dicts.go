package vm

// Dicts forget the order of their keys, for as long as no step depends on it.
//
// A robot that fills a dict as it meets others has a state for each order of meeting, and so has to learn
// nearly every step anew. Most scripts never care. So a dict is written with its keys sorted, and stands for
// all its orders. A step that goes through one is run for every order, and must do just the same each time.
// Then it is the real step, whatever the real order is.
//
// An instruction may be given such a dict only in the ways that are listed here. If it is given one in any
// other way, or two orders lead to different steps, the runtime notes that the order matters. All that was
// played is then void, and the engine starts again with dicts that keep their order.

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"gathercheck/internal/model"
	"gathercheck/internal/script/lang"
)

// Trying orders may take so many short runs of the machine, and one more for so many steps that were looked up.
// A run counts once more for so many turns, or values made.
const spareRuns, lookupsPerRun, workPerRun = 20_000, 32, 64

// A shuffler gives the dicts of a step each order in turn.
type shuffler struct {
	choices model.Odometer
	// orders has the one that each dict has got in this run of the step.
	orders []dictOrder
	// runs counts those for further orders.
	runs int
}

// hasShuffled reports whether the run has gone through a dict that lacks its order.
func (sh *shuffler) hasShuffled() bool { return sh.choices.Asked() > 0 }

// A dictOrder lists the places of a dict's entries.
type dictOrder struct {
	dict   *starlark.Dict
	places []int
}

// ForgetDictOrder makes the program a capability.OrderForgetter.
func (m *memo) ForgetDictOrder() { m.runtime.Unordered = true }

func (m *memo) DictOrderMatters() bool { return m.runtime.OrderMatters }

// tryOtherOrders runs a step again for each order of the dicts that it has gone through. It leaves the draft as it is.
func (m *memo) tryOtherOrders(s, given, top *segment, fault error) {
	first, cost, sh := m.draft, m.budget.Cost, &m.shuffler
	each, allowance := 1+(cost.Turns+cost.Made)/workPerRun, spareRuns+m.lookups/lookupsPerRun
	alike := fault == nil && len(m.recorder.choices) == 0 && float64(each)*sh.choices.Ways() <= float64(allowance-sh.runs)
	for alike && !m.runtime.OrderMatters && sh.choices.Next() {
		sh.runs += each
		otherTop, err := m.play(s, given)
		alike = err == nil && otherTop == top && m.draft.equals(&first) && m.budget.Cost == cost && len(m.recorder.choices) == 0 && sh.runs <= allowance
	}
	m.draft, m.budget.Cost = first, cost
	m.require(alike)
}

func (e *effect) equals(other *effect) bool {
	return e.order == other.order && e.result == other.result && e.errand == other.errand && slices.Equal(e.below, other.below) &&
		e.AnnouncesLike(&other.Deeds)
}

// require notes that the order matters, unless something is sure.
func (m *machine) require(isSure bool) { m.runtime.NeedOrderIf(!isSure) }

// lacksOrder reports whether a value is a dict whose order is not known. A condition knows that of the dicts that it makes.
func (m *machine) lacksOrder(v starlark.Value) bool {
	if !m.runtime.LacksOrder(v) {
		return false
	}
	_, _, isShown := m.runtime.Frozen(v)
	return isShown || m.senses.role != lang.Observing
}

func (m *machine) holdsNoDict(values ...starlark.Value) bool {
	return !slices.ContainsFunc(values, func(v starlark.Value) bool { return m.runtime.MayHold(v, m.lacksOrder) })
}

// inOrderAtHand takes a list with an element for each entry of a dict, and returns it in the order that this run gives that dict.
func inOrderAtHand[T any](m *machine, dict *starlark.Dict, list []T) []T {
	sh := &m.shuffler
	m.require(m.senses.role != lang.Observing)
	i := slices.IndexFunc(sh.orders, func(o dictOrder) bool { return o.dict == dict && len(o.places) == len(list) })
	// Dicts that were shown in different orders are one value, so that one gets an order each time.
	if _, _, isShown := m.runtime.Frozen(dict); i < 0 || isShown {
		places := make([]int, len(list))
		for next := range places {
			other := next - sh.choices.Choose(next+1)
			places[next], places[other] = places[other], next
		}
		i, sh.orders = len(sh.orders), append(sh.orders, dictOrder{dict, places})
	}
	ordered := make([]T, len(list))
	for k, place := range sh.orders[i].places {
		ordered[k] = list[place]
	}
	return ordered
}

// watchOperands checks what an instruction is given. Calls and loops are checked as they are run.
func (m *machine) watchOperands(f *frame, i *instruction) {
	switch i.op {
	case opCopy, opAssigned, opFail, opJump, opJumpIf, opJumpUnless, opLoop, opNext, opEndLoop, opReturn, opTurn, opCharge, opKey,
		opMethod, opUnary, opAttr, opIndex, opSetIndex, opSetNew, opSlice, opTuple, opList, opDict, opAppend, opBox, opLoad, opStore,
		opClosure, opBack, opCompany, opVisit, opKeep, opGather, opDecide:
	case opUnpack:
		m.require(!m.lacksOrder(m.get(f, i.in[0])))
	case opCall:
		spreads := lang.OneIf(i.call.spread) + lang.OneIf(i.call.unzip)
		for _, o := range i.in[len(i.in)-spreads:] {
			m.require(!m.lacksOrder(m.get(f, o)))
		}
	case opGuarded, opJoin:
		m.require(m.operatorIsBlind(i.token, m.get(f, i.in[0]), m.get(f, i.in[1])))
	default:
		for _, o := range i.in {
			m.require(m.holdsNoDict(m.get(f, o)))
		}
	}
}

func (m *machine) operatorIsBlind(op syntax.Token, x, y starlark.Value) bool {
	switch dict, isDict := y.(*starlark.Dict); {
	case (op == syntax.EQL || op == syntax.NEQ) && (x == starlark.None || y == starlark.None):
		return true
	case (op == syntax.IN || op == syntax.NOT_IN) && isDict:
		return m.holdsNoDict(x) && lang.SearchesAlike(x, dict)
	case op == syntax.PLUS || op == syntax.PLUS_EQ:
		return !m.lacksOrder(y)
	case (op == syntax.PIPE || op == syntax.PIPE_EQ) && isDict && m.senses.role != lang.Observing:
		return true
	}
	return m.holdsNoDict(x, y)
}

// loopOver is newLoop, in the order at hand.
func (m *machine) loopOver(over starlark.Value) (loop, error) {
	l, err := newLoop(over)
	if m.lacksOrder(over) {
		dict := over.(*starlark.Dict)
		l.(*scan).keys = inOrderAtHand(m, dict, dict.Keys())
	}
	return l, err
}

// callUnordered calls a builtin, which may be given dicts that lack their order.
func (m *machine) callUnordered(callee *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	name, receiver := callee.Name(), callee.Receiver()
	readsKeys := slices.Contains([]string{"sorted", "min", "max", "list", "tuple", "set", "sum", "any", "all"}, name)
	if receiver == nil && readsKeys && len(args) == 1 && m.lacksOrder(args[0]) {
		dict, copied := args[0].(*starlark.Dict), new(starlark.Dict)
		if len(kwargs) == 0 && reduces(name, starlark.NewList(dict.Keys())) {
			return callee.CallInternal(m.thread, args, nil)
		}
		for _, item := range inOrderAtHand(m, dict, dict.Items()) {
			must(copied, copied.SetKey(item[0], item[1]))
		}
		m.require(len(kwargs) == 0 || len(kwargs) == 1 && kwargs[0][0] == starlark.String("reverse"))
		return callee.CallInternal(m.thread, starlark.Tuple{copied}, kwargs)
	}
	m.require(m.callIsBlindToDicts(name, receiver, args, kwargs))
	result, err := callee.CallInternal(m.thread, args, kwargs)
	dict, isMethod := receiver.(*starlark.Dict)
	switch {
	case !isMethod || err != nil:
	case name == "pop" || name == "clear" || name == "popitem": // the same number of keys may come back in another order
		m.shuffler.orders = slices.DeleteFunc(m.shuffler.orders, func(o dictOrder) bool { return o.dict == dict })
	case listsEntries(name) && m.lacksOrder(dict) && !m.isReducedAtOnce(result):
		return starlark.NewList(inOrderAtHand(m, dict, slices.Collect(result.(*starlark.List).Elements()))), nil
	}
	return result, err
}

// isReducedAtOnce reports whether the list that the call at hand returns goes straight into a builtin
// that makes the same of it in any order.
func (m *machine) isReducedAtOnce(list starlark.Value) bool {
	f := m.top()
	call, next := &f.code[f.pc-1], &f.code[f.pc]
	if next.op != opCall || !next.call.builtin || len(next.in) != 2 || next.in[1] != call.out || len(next.call.names) > 0 || next.call.spread || next.call.unzip {
		return false
	}
	return reduces(m.get(f, next.in[0]).(*starlark.Builtin).Name(), list)
}

func reduces(builtin string, list starlark.Value) bool {
	return builtin == "len" || (builtin == "sum" || lang.TakesKey(builtin)) && isUniform(list)
}

func listsEntries(method string) bool {
	return method == "keys" || method == "values" || method == "items"
}

// callIsBlindToDicts reports whether a call of a builtin is sure not to look at the order of a dict, or only lists its entries.
func (m *machine) callIsBlindToDicts(name string, receiver starlark.Value, args starlark.Tuple, kwargs []starlark.Tuple) bool {
	isOneOf := func(names ...string) bool { return slices.Contains(names, name) }
	dict, ofDict := receiver.(*starlark.Dict)
	_, ofList := receiver.(*starlark.List)
	isFunction, isRobot := receiver == nil, m.senses.role != lang.Observing
	switch {
	case ofDict && listsEntries(name), ofDict && name == "clear", isFunction && isOneOf("len", "bool", "type", "struct"),
		ofList && isOneOf("append", "insert", "pop", "clear"), receiver == m.runtime.Robot() && isOneOf("show", "write"):
		return true
	case ofDict && isOneOf("get", "pop", "setdefault") && len(args) > 0:
		return m.holdsNoDict(args[0]) && lang.SearchesAlike(args[0], dict)
	case (ofDict && name == "update" || isFunction && name == "dict") && isRobot: // what they make lacks its order too
		return !slices.ContainsFunc(args, func(v starlark.Value) bool { return v.Type() != "dict" && !m.holdsNoDict(v) })
	case ofList && name == "extend", isFunction && isOneOf("list", "tuple", "enumerate", "zip", "reversed", "any", "all"):
		return !slices.ContainsFunc(args, m.lacksOrder)
	case isFunction && lang.TakesKey(name) && len(args) == 1 && slices.ContainsFunc(kwargs, isKeyFunction):
		return !m.lacksOrder(args[0]) // what is compared is checked in closure.CallInternal
	case !ofDict && !isFunction && isOneOf("get", "read", "input") && len(args) > 0: // the rest is a default
		return m.holdsNoDict(args[0])
	}
	return m.holdsNoDict(receiver) && m.holdsNoDict(args...) && m.holdsNoDict(slices.Concat(kwargs...)...)
}

func isKeyFunction(pair starlark.Tuple) bool {
	_, isOwn := pair[1].(*closure)
	return isOwn && pair[0] == starlark.String("key")
}
