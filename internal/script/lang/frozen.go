package lang

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
)

// A registry numbers frozen values by their identity. The interpreter does not say whether
// a value is frozen, and a robot's state need not spell out one that is.
type registry struct {
	values []starlark.Value
	// Lists are looked up the most, and are seldom frozen. others has the other mutable
	// sorts, the functions and the cells, and tables the long tuples.
	lists  map[*starlark.List]int
	others map[starlark.Value]int
	tables map[table]int
}

// A table is the identity of a tuple with at least TableLength elements.
type table struct {
	first  *starlark.Value
	length int
}

// TableLength is the least length with which a global tuple counts as frozen.
const TableLength = 16

func (r *registry) number(v starlark.Value) (number int, found bool) {
	switch x := v.(type) {
	case *starlark.List:
		number, found = r.lists[x]
	case *starlark.Dict, *starlark.Set, *starlark.Function, *starlark.Builtin, *Cell:
		number, found = r.others[v]
	case starlark.Tuple:
		if len(x) >= TableLength {
			number, found = r.tables[table{&x[0], len(x)}]
		}
	}
	return number, found
}

// add numbers a value, if it is of a sort that has an identity.
func (r *registry) add(v starlark.Value) {
	if r.lists == nil {
		r.lists, r.others, r.tables = map[*starlark.List]int{}, map[starlark.Value]int{}, map[table]int{}
	}
	switch x := v.(type) {
	case *starlark.List:
		r.lists[x] = len(r.values)
	case *starlark.Dict, *starlark.Set, *starlark.Function, *starlark.Builtin, *Cell:
		r.others[v] = len(r.values)
	case starlark.Tuple:
		if len(x) < TableLength {
			return
		}
		r.tables[table{&x[0], len(x)}] = len(r.values)
	default:
		return
	}
	r.values = append(r.values, v)
}

// freeze freezes and numbers all that a module's globals reach.
func (r *registry) freeze(m *Module) error {
	f := freezer{registry: r, open: map[starlark.Value]bool{}}
	for _, name := range m.Globals.Keys() {
		if err := f.visit(m.Globals[name], nil, 0); err != nil {
			return fmt.Errorf("%s: %w", m.PlaceOf(name), err)
		}
	}
	for _, v := range f.mutable {
		v.Freeze()
	}
	return nil
}

// A freezer goes the way that Freeze would, to see that it ends. That visits a list, set or
// dict once, but a tuple or a function as often as it is held.
type freezer struct {
	*registry
	mutable []starlark.Value
	// open has the functions that are being visited.
	open   map[starlark.Value]bool
	visits int
}

// visit numbers v and its parts. within is the innermost list, set or dict that holds it, if any.
func (f *freezer) visit(v, within starlark.Value, depth int) error {
	if f.visits++; f.visits > loadAllowance*maxMade {
		return runawayf("runaway memory: written out, the globals hold more than %s values", loadAllowance*maxMade)
	}
	if depth > maxNesting {
		return errNested
	}
	_, known := f.number(v)
	fn, isFunction := v.(*starlark.Function)
	switch {
	case known && (within == nil || isMutable(v)):
		return nil
	case isFunction && within != nil && f.open[fn]:
		return fmt.Errorf("a global %s cannot hold %s, a nested function that calls itself: define it at top level", within.Type(), fn.Name())
	case isFunction && within != nil:
		f.open[fn] = true
		defer delete(f.open, fn)
	case isMutable(v):
		outer := f.open
		f.mutable, within, f.open = append(f.mutable, v), v, map[starlark.Value]bool{}
		defer func() { f.open = outer }()
	}
	if !known {
		f.add(v)
	}
	for _, part := range parts(v) {
		if err := f.visit(part, within, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// Functions returns the functions that were made while loading.
func (p *Program) Functions() (functions []*starlark.Function) {
	for _, v := range p.frozen.values {
		if fn, ok := v.(*starlark.Function); ok {
			functions = append(functions, fn)
		}
	}
	return functions
}

func isMutable(v starlark.Value) bool {
	switch v.(type) {
	case *starlark.List, *starlark.Dict, *starlark.Set:
		return true
	}
	return false
}

func isContainer(v starlark.Value) bool {
	switch v.(type) {
	case starlark.Tuple, *starlark.List, *starlark.Dict, *starlark.Set, *starlarkstruct.Struct:
		return true
	}
	return false
}

// A Holder is a value of another package that holds values.
type Holder interface {
	starlark.Value
	Held() []starlark.Value
}

// contents returns what a container holds: for a dict, each key and then its value.
func contents(v starlark.Value) (values []starlark.Value) {
	switch v := v.(type) {
	case starlark.Tuple:
		return v
	case *starlark.List:
		values = make([]starlark.Value, v.Len())
		for i := range values {
			values[i] = v.Index(i)
		}
	case *starlark.Set:
		return slices.Collect(v.Elements())
	case *starlark.Dict:
		values = make([]starlark.Value, 0, 2*v.Len())
		for key, value := range v.Entries() {
			values = append(values, key, value)
		}
	case *starlarkstruct.Struct:
		for _, field := range Fields(v) {
			values = append(values, field[1])
		}
	}
	return values
}

// parts returns the values that any value holds directly.
func parts(v starlark.Value) []starlark.Value {
	switch v := v.(type) {
	case starlark.Int, starlark.Tuple:
	case *starlark.Builtin:
		return present([]starlark.Value{v.Receiver()})
	case *starlark.Function:
		return present(heldBy(v))
	case *Cell:
		return present([]starlark.Value{v.Value})
	case Holder:
		return present(v.Held())
	}
	return contents(v)
}

func present(values []starlark.Value) []starlark.Value {
	return slices.DeleteFunc(values, func(v starlark.Value) bool { return v == nil })
}

func heldBy(fn *starlark.Function) (held []starlark.Value) {
	for i := range fn.NumParams() {
		held = append(held, fn.ParamDefault(i))
	}
	return append(held, Cells(fn)...)
}

// Weigh counts the values that variables hold, up to just over MaxHeld. Frozen values
// count as one each. A variable may be nil.
func (s *Runtime) Weigh(variables []starlark.Value) (weight int) {
	seen := map[starlark.Value]bool{}
	var weigh func(v starlark.Value)
	weigh = func(v starlark.Value) {
		weight++
		switch v.(type) {
		case starlark.NoneType, starlark.Bool, *id, peer, *self, *Port:
			return
		case starlark.Int, starlark.String, starlark.Bytes:
			weight += Length(v)
			return
		case *starlark.List, *starlark.Dict, *starlark.Set, *starlark.Function, *Cell, Holder:
			if seen[v] {
				return
			}
			seen[v] = true
		}
		if _, _, frozen := s.Frozen(v); frozen {
			return
		}
		for _, part := range parts(v) {
			if weigh(part); weight > MaxHeld {
				return
			}
		}
	}
	for _, v := range present(variables) {
		weigh(v)
	}
	return weight
}
