package vm

// An errand is a stack of segments too, stepped with the senses of an errand.
//
// Within one, a call whose arguments are constants is handed to the engine as a call of another
// errand. It depends on nothing but those and the senses, so the engine can summarise it.

import (
	"encoding/binary"

	"go.starlark.net/starlark"

	"gathercheck/internal/model"
	"gathercheck/internal/script/lang"
)

// maxNestedArguments is the most values in the arguments of a call that becomes an errand.
const maxNestedArguments = 16

// An errand is a function with its arguments. Equal ones are one value.
type errand struct {
	model.Errand
	start  *segment
	number int
}

// startOf returns a segment that is about to make a call.
func (m *memo) startOf(call lang.Call) *segment {
	named := make(starlark.Tuple, len(call.Kwargs))
	for i, pair := range call.Kwargs {
		named[i] = pair
	}
	m.encoder.reset()
	m.encoder.value(starlark.Tuple{call.Function, call.Args, named})
	return &segment{begins: true, data: string(m.encoder.data)}
}

// begin undoes startOf, and enters the function.
func (m *memo) begin(s *segment) error {
	call := m.decoder.result(s.data).(starlark.Tuple)
	var kwargs []starlark.Tuple
	for _, pair := range call[2].(starlark.Tuple) {
		kwargs = append(kwargs, pair.(starlark.Tuple))
	}
	return m.enter(m.loaded[call[0].(*starlark.Function)], call[1].(starlark.Tuple), kwargs)
}

func (m *memo) errandOf(call lang.Call) *errand {
	start := m.startOf(call)
	e := m.errands[start.data]
	if e == nil {
		e = &errand{start: start, number: len(m.errands) + 1}
		e.Errand = model.Errand{Name: call.Function.Name(), New: func() model.Routine { return &routine{memo: m, errand: e} }}
		m.errands[start.data] = e
	}
	return e
}

// nests suspends the machine at a call within an errand, if that can be an errand of its own.
func (m *machine) nests(fn *starlark.Function, args starlark.Tuple, kwargs []starlark.Tuple) bool {
	allowance := maxNestedArguments
	if !m.loaded[fn].acts || m.thread.CallStackDepth() > 0 || !m.runtime.IsConstant(args, &allowance) {
		return false
	}
	for _, pair := range kwargs {
		if !m.runtime.IsConstant(pair[1], &allowance) {
			return false
		}
	}
	_, err := m.Walk(model.Order{Kind: model.Call}, lang.Call{Function: fn, Args: append(starlark.Tuple{}, args...), Kwargs: kwargs})
	return err == nil
}

// A routine is an errand under way.
type routine struct {
	memo   *memo
	errand *errand
	stack
	// callee is the errand that it waits for, and result what it has returned.
	callee *errand
	result *segment
}

func (r *routine) Reset() {
	r.stack, r.callee, r.result = stack{top: r.errand.start, below: r.below[:0]}, nil, nil
}

func (r *routine) CopyFrom(original model.Routine) {
	from := original.(*routine)
	r.copyFrom(&from.stack)
	r.callee, r.result = from.callee, from.result
}

// AppendState writes segments out in full. Their serials change when the memo starts afresh, and
// a summary that failed to see that two states are equal would take far longer.
func (r *routine) AppendState(b []byte) []byte {
	b = binary.AppendUvarint(b, uint64(r.height()<<1|lang.OneIf(r.result != nil)))
	for s := range r.all {
		b = append(binary.AppendUvarint(b, uint64(len(s.data)<<1|lang.OneIf(s.begins))), s.data...)
	}
	if r.result != nil {
		b = append(binary.AppendUvarint(b, uint64(len(r.result.data))), r.result.data...)
	}
	return r.callee.appendTo(b)
}

func (e *errand) appendTo(b []byte) []byte {
	if e == nil {
		return append(b, 0)
	}
	return binary.AppendUvarint(b, uint64(e.number))
}

// Fields is never shown: traces come from the stock interpreter.
func (r *routine) Fields(func(model.ID) int) []model.Field { return nil }

// resultOf returns what a routine has reported, which is nil for None.
func resultOf(reported model.Routine) *segment {
	if reported == nil {
		return nil
	}
	return reported.(*routine).result
}

func (r *routine) Next(s *model.Senses) model.Action {
	var result *segment
	if r.callee != nil {
		result, r.callee = resultOf(model.Returned(s, &r.callee.Errand)), nil
	}
	senses := &r.memo.errandSensor
	senses.errand = s
	var spent lang.Cost
	for r.top != nil {
		o := r.memo.step(r.top, result, senses)
		if !r.apply(o, &spent) || o.order.Kind == model.Fail || r.overweight(r.memo, o) {
			panic(errFault)
		}
		if result = o.result; result == nil {
			r.callee = o.errand
			return lang.SealMove(o.order, s)
		}
	}
	if result.data == string(tagNone) {
		return model.Seal(model.Order{Kind: model.Terminate})
	}
	r.result = result
	return model.Seal(model.Order{Kind: model.Report})
}
