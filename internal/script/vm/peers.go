package vm

// The list of peers is put in order only when the order can matter.
//
// To order k robots by ID splits a search up to k! ways, and most uses of r.peers() need far
// less. So the machine makes that list in any order, and notes for each element the ID by which
// it ranks. A comprehension without side effects over such a list makes another. Instructions
// that are blind to order may use them as they are; any other that is given one sorts it first.
// So an unsorted list is only ever held by registers, and never outlives a step.

import (
	"math/bits"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"gathercheck/internal/model"
	"gathercheck/internal/script/lang"
)

// maxUnsorted is the most unsorted lists in a step. Later ones are sorted at once.
const maxUnsorted = 32

// An unsorted list has an element for each of some robots, in the order of their slots.
type unsorted struct {
	*starlark.List
	robots slots
}

// A slots is a set of robots.
type slots uint64

func slotOf(id model.ID) slots  { return 1 << model.SlotOf(id) }
func (s slots) first() model.ID { return model.IDOf(bits.TrailingZeros64(uint64(s))) }
func (s slots) rest() slots     { return s & (s - 1) }
func (s slots) count() int      { return bits.OnesCount64(uint64(s)) }

func (u unsorted) elementOf(id model.ID) starlark.Value {
	return u.Index((u.robots & (slotOf(id) - 1)).count())
}

// peers is r.peers().
func (m *machine) peers() starlark.Value {
	robots := m.senses.company()
	elements := m.arena.values.take(robots.count())
	for i, rest := 0, robots; rest != 0; i, rest = i+1, rest.rest() {
		elements[i] = m.runtime.PresentPeer(rest.first())
	}
	return m.noteUnsorted(m.arena.newList(elements), robots)
}

func (m *machine) noteUnsorted(list *starlark.List, robots slots) *starlark.List {
	if robots.count() > 1 {
		m.unsorted = append(m.unsorted, unsorted{list, robots})
		if m.inOrder || len(m.unsorted) > maxUnsorted {
			m.sort(list)
		}
	}
	return list
}

func (m *machine) findUnsorted(v starlark.Value) (unsorted, bool) {
	if list, ok := v.(*starlark.List); ok {
		for _, u := range m.unsorted {
			if u.List == list {
				return u, true
			}
		}
	}
	return unsorted{}, false
}

// sort puts a value in order, if it is an unsorted list.
func (m *machine) sort(v starlark.Value) {
	u, ok := m.findUnsorted(v)
	if !ok {
		return
	}
	m.unsorted = slices.DeleteFunc(m.unsorted, func(other unsorted) bool { return other == u })
	sorted := make([]starlark.Value, 0, u.Len())
	for rest := u.robots; rest != 0; {
		smallest := m.extreme(rest, true)
		sorted, rest = append(sorted, u.elementOf(smallest)), rest&^slotOf(smallest)
	}
	for i, element := range sorted {
		must(u, u.SetIndex(i, element))
	}
}

// extreme returns the smallest or the largest of some robots. All on a node ask the same
// questions for it, so the search splits only for the first of them.
func (m *machine) extreme(among slots, smallest bool) model.ID {
	best := among.first()
	for rest := among.rest(); rest != 0; rest = rest.rest() {
		if m.runtime.Less(rest.first(), best) == smallest {
			best = rest.first()
		}
	}
	return best
}

// isExtreme is extreme(among, smallest) == id, and stops asking once that is false.
func (m *machine) isExtreme(id model.ID, among slots, smallest bool) bool {
	if m.extreme(among&(slotOf(id)<<1-1), smallest) != id {
		return false
	}
	for rest := among &^ (slotOf(id)<<1 - 1); rest != 0; rest = rest.rest() {
		if m.runtime.Less(rest.first(), id) == smallest {
			return false
		}
	}
	return true
}

// sortInputs sorts the unsorted lists among the inputs of an instruction, unless it is blind to order.
func (m *machine) sortInputs(f *frame, i *instruction) {
	switch i.op {
	case opCopy, opAssigned, opJumpIf, opJumpUnless, opUnary, opCharge, opReturn, opVisit, opDecide:
		return
	case opIndex:
		if m.end(m.get(f, i.in[0]), m.get(f, i.in[1])) != nil {
			return
		}
	case opGuarded:
		if (i.token == syntax.IN || i.token == syntax.NOT_IN) && isUniform(m.get(f, i.in[1])) {
			m.sort(m.get(f, i.in[0]))
			return
		}
	case opJoin:
		if isUniform(m.get(f, i.in[0])) && isUniform(m.get(f, i.in[1])) && sameType(m.get(f, i.in[0]), m.get(f, i.in[1])) {
			return
		}
	case opCall:
		if m.callIsBlind(f, i) {
			return
		}
	}
	for _, in := range i.in {
		m.sort(m.get(f, in))
	}
}

func (m *machine) callIsBlind(f *frame, i *instruction) bool {
	if i.call.spread || i.call.unzip {
		return false
	}
	switch callee := m.get(f, i.in[0]).(type) {
	case *starlark.Function:
		return !callee.HasVarargs() && !callee.HasKwargs()
	case *starlark.Builtin:
		if callee.Receiver() != nil || len(i.in) != 2 {
			return false
		}
		switch callee.Name() {
		case "len", "bool", "any", "all":
			return true
		case "min", "max", "sum":
			return isUniform(m.get(f, i.in[1]))
		}
	}
	return false
}

// isUniform reports whether a value is a list of one type, in which equal elements cannot be told
// apart, and whose sum is the same in any order and at the same cost.
func isUniform(v starlark.Value) bool {
	list, ok := v.(*starlark.List)
	if !ok || list.Len() == 0 || !slices.Contains([]string{"id", "int", "bool", "string"}, list.Index(0).Type()) {
		return false
	}
	for i := range list.Len() {
		if element := list.Index(i); element.Type() != list.Index(0).Type() || !isPlain(element) {
			return false
		}
	}
	return true
}

func sameType(a, b starlark.Value) bool {
	return a.(*starlark.List).Index(0).Type() == b.(*starlark.List).Index(0).Type()
}

// isPlain is false for a number that is long enough to cost something.
func isPlain(v starlark.Value) bool {
	number, isInt := v.(starlark.Int)
	if !isInt {
		return true
	}
	_, err := starlark.AsInt32(number)
	return err == nil
}

// end returns list[0] or list[-1] of an unsorted list, and nil for any other list or index.
func (m *machine) end(list, index starlark.Value) starlark.Value {
	u, ok := m.findUnsorted(list)
	if !ok {
		return nil
	}
	i, err := starlark.AsInt32(index)
	if err != nil || i != 0 && i != -1 {
		return nil
	}
	return u.elementOf(m.extreme(u.robots, i == 0))
}

// A visit is the loop of a comprehension over an unsorted list.
type visit struct {
	internal
	elements []starlark.Value
	// left are the robots whose elements are to come, and kept those that gave one to the result.
	left, current, kept slots
}

func (m *machine) newVisit(over starlark.Value) (loop, error) {
	u, ok := m.findUnsorted(over)
	if !ok {
		return m.loopOver(over)
	}
	m.visited = true
	v := &visit{elements: m.arena.values.take(u.Len()), left: u.robots}
	for i := range v.elements {
		v.elements[i] = u.Index(i)
	}
	return v, nil
}

func (v *visit) next() (element starlark.Value, ok bool) {
	if v.left == 0 {
		return nil, false
	}
	v.current, v.left = v.left&^v.left.rest(), v.left.rest()
	element, v.elements = v.elements[0], v.elements[1:]
	return element, true
}

func (v *visit) end() {}

// A comparison is "the ID smaller is below the ID larger", not yet asked. It is only ever an
// element of the list that any or all is given.
type comparison struct {
	internal
	smaller, larger model.ID
}

// postpone is x op y, but leaves it open if it orders two IDs.
func (m *machine) postpone(op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	a, isID := lang.IDOf(x)
	b, bothIDs := lang.IDOf(y)
	if !isID || !bothIDs || a == b {
		return m.budget.Binary(op, x, y)
	}
	if op == syntax.GT || op == syntax.GE {
		a, b = b, a
	}
	return comparison{smaller: a, larger: b}, nil
}

// decide gives any (if sought is true) or all a list in which the open comparisons are
// answered, as far as that bears on the result.
func (m *machine) decide(list *starlark.List, sought bool) {
	var open []comparison
	found := false
	for i := range list.Len() {
		c, isOpen := list.Index(i).(comparison)
		if !isOpen {
			found = found || bool(list.Index(i).Truth()) == sought
			continue
		}
		if !sought {
			c.smaller, c.larger = c.larger, c.smaller
		}
		open = append(open, c)
		must(list, list.SetIndex(i, starlark.Bool(!sought)))
	}
	if !found && len(open) > 0 && m.anyHolds(open) {
		must(list, list.SetIndex(0, starlark.Bool(sought)))
	}
}

func (m *machine) anyHolds(open []comparison) bool {
	var smaller, larger slots
	for _, c := range open {
		smaller, larger = smaller|slotOf(c.smaller), larger|slotOf(c.larger)
	}
	switch {
	case larger.count() == 1:
		return !m.isExtreme(larger.first(), smaller|larger, true)
	case smaller.count() == 1:
		return !m.isExtreme(smaller.first(), smaller|larger, false)
	}
	return slices.ContainsFunc(open, func(c comparison) bool { return m.runtime.Less(c.smaller, c.larger) })
}
