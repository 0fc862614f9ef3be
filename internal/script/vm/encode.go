package vm

import (
	"encoding/binary"
	"math"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"gathercheck/internal/script/lang"
)

// Frames are written from the outermost on: a function's number, its pc, and the value of
// each live register. A value is a tag and what the tag's comment lists. Numbers are
// varints, and text is a length and bytes. The bytes never leave the process.
//
// Values with an identity are numbered as they are met, and written only once. So stacks
// that differ only in addresses have the same bytes, and aliases stay aliases.
const (
	tagUnassigned byte = iota
	tagNone
	tagFalse
	tagTrue
	tagInt      // the number, zigzagged
	tagBigInt   // hexadecimal text
	tagFloat    // its bits as a number
	tagString   // text
	tagAtom     // the number of any other immutable value, in a table
	tagPort     // its lang.PortCode
	tagPorts    // the owner, the members
	tagPortLoop // the ports that are left
	tagFrozen   // a number from lang.Runtime.Frozen
	tagAlias    // the number of a value met before
	tagTuple    // the length, the elements
	tagList     // the length, the elements
	tagSet      // the length, the elements
	tagDict     // the length, each key and value
	tagStruct   // the number of fields, each name and value
	tagCell     // the value
	tagClosure  // the function's number, the defaults, the cells
	tagCount    // how many numbers are left and, if any, the next and the step
	tagScan     // the number of elements taken, what it runs over
	tagBuiltin  // the name as text
	tagMethod   // the receiver, then an alias or a tagBuiltin
	tagShared   // a tuple or struct, which is then numbered
	// tagSmall and all above stand for 0 and the numbers that follow.
	tagSmall
)

// maxSpelt is the most values that are written before tuples, structs and strings too are written only once.
// A temporary or a result has no limit, and may hold one such part very many times.
const maxSpelt = 8 * lang.MaxHeld

// A sharedTuple is the identity of a tuple.
type sharedTuple struct {
	internal
	first  *starlark.Value
	length int
}

// An encoder writes values, and measures them as docs/scripts.md describes.
type encoder struct {
	runtime *lang.Runtime
	atoms   *atoms
	data    []byte
	// met has the first values with an identity, and metLater the others.
	met      []starlark.Value
	metLater map[starlark.Value]int
	numbered int
	// aliased has the numbers that were written, and unsteady those that another order of a dict would change.
	aliased, unsteady []int
	// items has those of the dicts that are being written.
	items [][2]starlark.Value
	// values is at least what lang.Runtime.Weigh would count.
	values, bits int
	holdings     lang.Holdings
	// suspended is true once it has written a frame, in which every place is stale.
	suspended bool
}

// atoms numbers immutable values.
type atoms struct {
	values  []starlark.Value
	numbers map[starlark.Value]int
}

func (a *atoms) number(v starlark.Value) int {
	number, known := a.numbers[v]
	if !known {
		number = len(a.values)
		a.values, a.numbers[v] = append(a.values, v), number
	}
	return number
}

func (e *encoder) reset() {
	e.data, e.met, e.metLater, e.values, e.bits = e.data[:0], e.met[:0], nil, 0, 0
	e.aliased, e.unsteady = e.aliased[:0], e.unsteady[:0]
	e.numbered, e.holdings, e.suspended = 0, lang.Holdings{}, false
}

func (e *encoder) number(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }

func (e *encoder) tagged(tag byte, n int) {
	e.data = append(e.data, tag)
	e.number(n)
}

func (e *encoder) text(tag byte, s string) {
	e.tagged(tag, len(s))
	e.data = append(e.data, s...)
}

func (e *encoder) frame(f *frame, stack []starlark.Value) {
	e.number(f.number)
	site := f.code[f.pc-1].call
	e.number(site.resumeAt)
	e.bits, e.suspended = e.bits+f.placeBits, true
	for _, register := range site.live {
		e.value(stack[f.base+register])
	}
}

// element writes a part of a container, which takes at least one bit.
func (e *encoder) element(v starlark.Value) {
	before := e.bits
	e.value(v)
	e.bits = max(e.bits, before+1)
}

func (e *encoder) value(v starlark.Value) {
	e.values++
	switch x := v.(type) {
	case nil:
		e.data = append(e.data, tagUnassigned)
	case starlark.Int:
		e.integer(x)
	case *lang.Port:
		e.tagged(tagPort, x.Code)
		e.bits, e.holdings.Ports = e.bits+e.runtime.Bits(v), true
	case lang.Ports:
		e.ports(tagPorts, x)
	case *portLoop:
		e.ports(tagPortLoop, x.rest)
	case starlark.Tuple:
		if len(x) == 0 {
			e.record(v)
		} else if len(x) < lang.TableLength || !e.frozen(v) {
			e.share(v)
		}
	case *starlark.List, *starlark.Set, *starlark.Dict, *starlark.Function, *lang.Cell, *closure:
		if !e.frozen(v) && !e.alias(v) {
			e.object(v)
		}
	case *starlarkstruct.Struct:
		e.share(v)
	case lang.Vista:
		if e.suspended {
			x = x.Stale()
		}
		e.scalar(x)
	case *starlark.Builtin:
		e.builtin(x)
	case *count:
		e.count(x)
	case *scan:
		e.scan(x)
	default:
		e.scalar(lang.Snapshot(v))
	}
}

// share writes a tuple or struct, past maxSpelt only once. It is numbered after its parts, since it is made of them.
func (e *encoder) share(v starlark.Value) {
	if e.values <= maxSpelt {
		e.record(v)
		return
	}
	identity := v
	if tuple, ok := v.(starlark.Tuple); ok {
		identity = sharedTuple{first: &tuple[0], length: len(tuple)}
	}
	if !e.metBefore(identity) {
		e.data = append(e.data, tagShared)
		e.record(v)
		e.meet(identity)
	}
}

// record writes a tuple or struct in full.
func (e *encoder) record(v starlark.Value) {
	if tuple, ok := v.(starlark.Tuple); ok {
		e.length(tagTuple, len(tuple))
		for _, element := range tuple {
			e.element(element)
		}
		return
	}
	fields := lang.Fields(v.(*starlarkstruct.Struct))
	e.tagged(tagStruct, len(fields))
	e.bits += e.runtime.StructBits(v.(*starlarkstruct.Struct))
	for _, field := range fields {
		e.text(tagString, string(field[0].(starlark.String)))
		e.element(field[1])
	}
}

func (e *encoder) ports(tag byte, set lang.Ports) {
	e.tagged(tag, int(set.Owner))
	e.number(int(set.Members))
	e.bits, e.holdings = e.bits+e.runtime.Bits(set), e.holdings.Plus(e.runtime.Holdings(set))
}

func (e *encoder) all(values []starlark.Value) {
	for _, v := range values {
		e.value(v)
	}
}

func (e *encoder) length(tag byte, length int) {
	e.tagged(tag, length)
	e.bits += lang.IntBits(int64(length))
}

func (e *encoder) integer(x starlark.Int) {
	switch i, small := x.Int64(); {
	case !small:
		e.text(tagBigInt, x.BigInt().Text(16))
		e.values, e.bits = e.values+lang.Length(x), e.bits+e.runtime.Bits(x)
	case i >= 0 && i <= int64(math.MaxUint8-tagSmall):
		e.data, e.bits = append(e.data, tagSmall+byte(i)), e.bits+lang.IntBits(i)
	default:
		e.tagged(tagInt, int(i<<1^i>>63))
		e.bits += lang.IntBits(i)
	}
}

func (e *encoder) scalar(v starlark.Value) {
	e.bits += e.runtime.Bits(v)
	switch x := v.(type) {
	case starlark.NoneType:
		e.data = append(e.data, tagNone)
	case starlark.Bool:
		if x {
			e.data = append(e.data, tagTrue)
		} else {
			e.data = append(e.data, tagFalse)
		}
	case starlark.Float:
		e.tagged(tagFloat, int(math.Float64bits(float64(x))))
	case starlark.String:
		if e.values <= maxSpelt {
			e.text(tagString, string(x))
		} else {
			e.tagged(tagAtom, e.atoms.number(v))
		}
		e.values += lang.Length(v)
	case starlark.Bytes:
		e.tagged(tagAtom, e.atoms.number(v))
		e.values += lang.Length(v)
	default:
		e.tagged(tagAtom, e.atoms.number(v))
		e.holdings = e.holdings.Plus(e.runtime.Holdings(v))
	}
}

// frozen writes a value, if it is frozen.
func (e *encoder) frozen(v starlark.Value) bool {
	number, bits, frozen := e.runtime.Frozen(v)
	if frozen {
		e.tagged(tagFrozen, number)
		e.bits, e.holdings = e.bits+bits, e.holdings.Plus(e.runtime.Holdings(v))
	}
	return frozen
}

// alias writes a value if it was met before, and otherwise numbers it.
func (e *encoder) alias(v starlark.Value) bool {
	known := e.metBefore(v)
	if !known {
		e.meet(v)
	}
	return known
}

// metBefore writes a value if it has a number.
func (e *encoder) metBefore(v starlark.Value) bool {
	number, known := e.metLater[v]
	if !known {
		number = slices.Index(e.met, v)
	}
	if number >= 0 {
		e.tagged(tagAlias, number)
		e.bits, e.aliased = e.bits+lang.IntBits(int64(number)), append(e.aliased, number)
		e.runtime.NeedOrderIf(slices.Contains(e.unsteady, number))
	}
	return number >= 0
}

func (e *encoder) meet(v starlark.Value) {
	const fewEnoughToScan = 16
	switch {
	case len(e.met) < fewEnoughToScan:
		e.met = append(e.met, v)
	case e.metLater == nil:
		e.metLater = map[starlark.Value]int{v: e.numbered}
	default:
		e.metLater[v] = e.numbered
	}
	e.numbered++
}

func (e *encoder) object(v starlark.Value) {
	switch x := v.(type) {
	case *starlark.List:
		e.length(tagList, x.Len())
		for i := range x.Len() {
			e.element(x.Index(i))
		}
	case *starlark.Set:
		e.length(tagSet, x.Len())
		for element := range x.Elements() {
			e.element(element)
		}
	case *starlark.Dict:
		e.dict(x)
	case *lang.Cell:
		e.data = append(e.data, tagCell)
		e.value(x.Value)
	case *closure:
		e.length(tagClosure, x.number)
		e.all(x.defaults)
		e.all(x.cells)
	}
}

func (e *encoder) dict(d *starlark.Dict) {
	e.length(tagDict, d.Len())
	if !e.runtime.LacksOrder(d) {
		for key, value := range d.Entries() {
			e.element(key)
			e.element(value)
		}
		return
	}
	first, outer := e.numbered, len(e.items)
	e.items = lang.AppendSorted(e.items, d)
	for _, item := range e.items[outer:] {
		e.element(item[0])
		e.element(item[1])
	}
	e.items = e.items[:outer]
	for number := first; number < e.numbered; number++ {
		e.unsteady = append(e.unsteady, number)
	}
	e.runtime.NeedOrderIf(e.values > maxSpelt || slices.ContainsFunc(e.aliased, func(number int) bool { return number >= first }))
}

func (e *encoder) builtin(b *starlark.Builtin) {
	if e.frozen(b) {
		return
	}
	if b.Receiver() != nil {
		e.data = append(e.data, tagMethod)
		e.value(b.Receiver())
	}
	if !e.alias(b) {
		e.text(tagBuiltin, b.Name())
	}
}

func (e *encoder) count(c *count) {
	e.tagged(tagCount, c.left)
	if c.left > 0 {
		e.number(c.at)
		e.number(c.step * min(1, c.left-1))
		e.bits += lang.IntBits(int64(c.at)) + lang.IntBits(int64(c.at+(c.left-1)*c.step))
	}
}

// scan writes only what is still to come of a tuple, so that more states merge.
func (e *encoder) scan(s *scan) {
	over, taken := s.over, s.taken
	e.runtime.NeedOrderIf(e.runtime.LacksOrder(over))
	if tuple, ok := over.(starlark.Tuple); ok {
		if _, _, frozen := e.runtime.Frozen(over); !frozen {
			over, taken = tuple[taken:], 0
		}
	}
	e.tagged(tagScan, taken)
	if taken > 0 {
		e.bits += lang.IntBits(int64(taken))
	}
	e.value(over)
}
