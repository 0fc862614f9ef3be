package lang

// While a runtime is Unordered, a dict stands for all that have its entries in any order. The compiled form
// sees to it that no step depends on the order: see vm/dicts.go. This file has what it needs of values and signs.

import (
	"cmp"
	"slices"

	"go.starlark.net/starlark"

	"gathercheck/internal/model"
)

// DictOrder says whether a runtime keeps the order of dicts.
type DictOrder struct {
	// Unordered is true if it does not. OrderMatters then turns true once that may have changed a step.
	Unordered, OrderMatters bool
}

// NeedOrderIf notes that the order matters, if it may.
func (o *DictOrder) NeedOrderIf(mayMatter bool) { o.OrderMatters = o.OrderMatters || mayMatter }

// LacksOrder reports whether a value is a dict whose order is not known. Those among the globals keep theirs.
func (s *Runtime) LacksOrder(v starlark.Value) bool {
	dict, ok := v.(*starlark.Dict)
	if !ok || !s.Unordered || dict.Len() < 2 {
		return false
	}
	_, isGlobal := s.frozen.number(v)
	return !isGlobal
}

// MayHold reports whether a value may be, or have within it, a container of some kind.
func (s *Runtime) MayHold(v starlark.Value, isOfKind func(starlark.Value) bool) bool {
	allowance := MaxHeld // which also ends the walk round a list that holds itself
	return s.mayHold(v, isOfKind, &allowance)
}

func (s *Runtime) mayHold(v starlark.Value, isOfKind func(starlark.Value) bool, allowance *int) bool {
	if !isContainer(v) && !is[*starlark.Builtin](v) {
		return false
	}
	*allowance--
	if *allowance < 0 || isOfKind(v) {
		return true
	}
	_, isGlobal := s.frozen.number(v)
	return !isGlobal && slices.ContainsFunc(parts(v), func(part starlark.Value) bool { return s.mayHold(part, isOfKind, allowance) })
}

// SearchesAlike reports whether looking for a key costs the same, and is allowed, whichever key of a dict is its first.
func SearchesAlike(key starlark.Value, dict *starlark.Dict) bool {
	var b Budget
	for first := range dict.Entries() {
		if b.checkComparison(key, first, starlark.CompareLimit) != nil {
			return false
		}
	}
	return b.Cost == Cost{}
}

// AppendSorted appends a dict's keys with their values, in an order that mostly follows from the keys alone.
// It asks nothing about IDs.
func AppendSorted(items [][2]starlark.Value, dict *starlark.Dict) [][2]starlark.Value {
	first := len(items)
	for key, value := range dict.Entries() {
		items = append(items, [2]starlark.Value{key, value})
	}
	slices.SortStableFunc(items[first:], func(a, b [2]starlark.Value) int { return compareKeys(a[0], b[0]) })
	return items
}

func compareKeys(a, b starlark.Value) int {
	if a.Type() != b.Type() {
		return cmp.Compare(a.Type(), b.Type())
	}
	switch a := a.(type) {
	case *id:
		return cmp.Compare(model.SlotOf(a.ID), model.SlotOf(b.(*id).ID))
	case starlark.String:
		return cmp.Compare(a, b.(starlark.String))
	case starlark.Int:
		order, _ := a.Cmp(b, 1) // numbers always compare
		return order
	case starlark.Tuple:
		return slices.CompareFunc(a, b.(starlark.Tuple), compareKeys)
	}
	return 0
}

// noteComparison notes that two signs are compared, which goes by the order of their dicts too.
func (s *Runtime) noteComparison(a, b *sign) {
	lacksOrder := func(e entry) bool { return s.MayHold(e.value, s.LacksOrder) }
	s.NeedOrderIf(s.Unordered && (slices.ContainsFunc(a.entries, lacksOrder) || slices.ContainsFunc(b.entries, lacksOrder)))
}
