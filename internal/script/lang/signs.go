package lang

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"gathercheck/internal/model"
)

// signs interns what robots show and write on boards, so that a model.Sign's Value stands for it.
type signs struct {
	// all[0] shows nothing.
	all    []*sign
	bySign map[string]int
	// items interns the value under one key, by its spelling.
	items map[string]*item
	// values has the value of each item, by its number.
	values []starlark.Value
	// keySenses has the sense for each key that was read of a present peer.
	keySenses map[string]*Sense
	// copies has the containers within items, and copySizes the size of each.
	copies    registry
	copySizes []size
}

// A size is the memory that a value takes, and what it holds.
type size struct {
	bits int
	Holdings
}

// with adds an element, which takes at least one bit.
func (a size) with(b size) size { return size{a.bits + max(1, b.bits), a.Plus(b.Holdings)} }

type sign struct {
	entries []entry // by key
	size
	// renamed is by Holdings.Restrict.
	renamed map[uint64]model.Sign
}

type entry struct {
	key string
	*item
}

type item struct {
	value    starlark.Value
	number   int
	spelling string
	size
	// unnumbered is true if it holds a port whose number the adversary has yet to pick.
	unnumbered bool
}

// ForgetSigns empties the tables of signs. No robot of the runtime may be running.
func (s *Runtime) ForgetSigns() {
	s.signs = signs{all: []*sign{{}}, bySign: map[string]int{"": 0}, items: map[string]*item{}, keySenses: map[string]*Sense{}}
	for _, name := range s.params.values.Keys() {
		s.adopt(s.params.values[name])
	}
	for _, value := range s.model.Held() {
		s.adopt(value)
	}
}

// Signs returns the number of different signs that were shown.
func (s *Runtime) Signs() int { return len(s.all) }

// SignBits returns the memory that a sign takes.
func (s *Runtime) SignBits(of model.Sign) int { return s.all[of.Value].bits }

// CompareSigns orders signs by what is on them. Under port symmetry it has no answer where that
// rests on the numbers of ports.
func (s *Runtime) CompareSigns(a, b model.Sign) int {
	s.noteComparison(s.all[a.Value], s.all[b.Value])
	return slices.CompareFunc(s.all[a.Value].entries, s.all[b.Value].entries, func(x, y entry) int {
		if x.key == y.key && x.item != y.item && x.unnumbered && y.unnumbered {
			panic(model.ErrForeignPort)
		}
		// A port's spelling must not decide against another value, so what holds ports comes last.
		return cmp.Or(strings.Compare(x.key, y.key), OneIf(x.Ports)-OneIf(y.Ports), strings.Compare(x.spelling, y.spelling))
	})
}

// shownOr returns the value under a key of a sign or board, or else a fallback.
func (s *Runtime) shownOr(on model.Sign, key string, fallback starlark.Value) starlark.Value {
	for _, e := range s.all[on.Value].entries {
		if e.key == key {
			return e.value
		}
	}
	return fallback
}

// amend returns a sign or board with some keys set. A key that is set to None is not shown.
func (s *Runtime) amend(old model.Sign, pairs []starlark.Tuple, b *Budget) (model.Sign, error) {
	entries := slices.Clone(s.all[old.Value].entries)
	for _, pair := range pairs {
		key := string(pair[0].(starlark.String))
		if entries = slices.DeleteFunc(entries, func(e entry) bool { return e.key == key }); pair[1] == starlark.None {
			continue
		}
		var c copier
		item, err := s.intern(pair[1], &c)
		if err == nil {
			err = b.Make(c.values)
		}
		if err != nil {
			return old, fmt.Errorf("%s: %w", key, err)
		}
		entries = append(entries, entry{key, item})
	}
	if len(entries) > maxShown {
		return old, runawayf("runaway memory: the robot shows more than %s keys", maxShown)
	}
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.key, b.key) })
	return s.signOf(entries), b.Make(len(entries))
}

func (s *Runtime) signOf(entries []entry) model.Sign {
	var spelling []byte
	for _, e := range entries {
		spelling = append(binary.AppendUvarint(spelling, uint64(len(e.key))), e.key...)
		spelling = binary.AppendUvarint(spelling, uint64(e.number))
	}
	number, known := s.bySign[string(spelling)]
	if !known {
		number = len(s.all)
		s.all, s.bySign[string(spelling)] = append(s.all, &sign{entries: entries, size: s.sizeOf(entries)}), number
	}
	return model.Sign{Value: number}
}

func (s *Runtime) sizeOf(entries []entry) (total size) {
	keys := make([]string, len(entries))
	for i, e := range entries {
		keys[i], total = e.key, total.with(e.size)
	}
	written, computed := s.namesBits(keys, s.names.keys)
	total.bits = max(total.bits, written) + computed
	return total
}

func (s *Runtime) intern(v starlark.Value, c *copier) (*item, error) {
	c.sorts = s.Unordered
	duplicate, err := c.copy(v)
	if err != nil {
		return nil, err
	}
	known := s.items[string(c.spelling)]
	if known == nil {
		duplicate.Freeze()
		known = &item{duplicate, len(s.items), string(c.spelling), s.adopt(duplicate), c.unnumbered}
		s.items[known.spelling], s.values = known, append(s.values, duplicate)
	}
	return known, nil
}

// adopt registers the containers within frozen plain data, and returns its size.
func (s *Runtime) adopt(v starlark.Value) (total size) {
	if !isContainer(v) {
		return size{s.Bits(v), s.Holdings(v)}
	}
	if _, bits, known := s.Frozen(v); known {
		return size{bits, s.Holdings(v)}
	}
	if fields, ok := v.(*starlarkstruct.Struct); ok {
		total.bits = s.StructBits(fields)
	} else {
		total.bits = IntBits(int64(starlark.Len(v)))
	}
	for _, part := range parts(v) {
		total = total.with(s.adopt(part))
	}
	if isMutable(v) {
		s.copies.add(v)
		s.copySizes = append(s.copySizes, total)
	}
	return total
}

// A copier copies plain data, and spells it so that only equal values of one type match.
type copier struct {
	spelling []byte
	values   int
	// unnumbered is as in item.
	unnumbered bool
	// sorts is true if the order of a dict is to be dropped.
	sorts bool
	// rename, if set, gives the copy of each ID.
	rename func(*id) *id
}

func (c *copier) copy(v starlark.Value) (starlark.Value, error) {
	if c.values++; !isContainer(v) {
		c.values += Length(v)
	}
	if c.values > maxShown {
		return nil, runawayf("runaway memory: more than %s values are shown", maxShown)
	}
	switch x := v.(type) {
	case *id:
		if c.rename != nil {
			x = c.rename(x)
		}
		c.spelling = append(strconv.AppendInt(append(c.spelling, '#'), int64(model.SlotOf(x.ID)), 10), ',')
		return x, nil
	case *Port:
		owner, _ := model.OpenPort(PortOf(x.Code))
		c.spelling, c.unnumbered = fmt.Appendf(c.spelling, "@%d,", x.Code), c.unnumbered || owner != 0
	case Ports:
		c.spelling, c.unnumbered = fmt.Appendf(c.spelling, "@%d:%d,", x.Owner, x.Members), c.unnumbered || x.Owner != 0
	case starlark.Tuple, *starlark.List, *starlark.Dict, *starlark.Set, *starlarkstruct.Struct:
		return c.copyContainer(v)
	case starlark.NoneType, starlark.Bool, starlark.Int, starlark.Float, starlark.String, starlark.Bytes:
		c.spelling = append(append(c.spelling, v.String()...), ',')
	default:
		return nil, fmt.Errorf("cannot show a %s, only IDs, ports, numbers, strings, booleans and containers of them", v.Type())
	}
	return v, nil
}

func (c *copier) partsOf(v starlark.Value) []starlark.Value {
	dict, isDict := v.(*starlark.Dict)
	if !isDict || !c.sorts {
		return parts(v)
	}
	values := make([]starlark.Value, 0, 2*dict.Len())
	for _, item := range AppendSorted(make([][2]starlark.Value, 0, dict.Len()), dict) {
		values = append(values, item[:]...)
	}
	return values
}

func (c *copier) copyContainer(v starlark.Value) (starlark.Value, error) {
	c.spelling = append(append(c.spelling, v.Type()...), '(')
	originals := c.partsOf(v)
	copies := make(starlark.Tuple, 0, len(originals))
	for _, part := range originals {
		duplicate, err := c.copy(part)
		if err != nil {
			return nil, err
		}
		copies = append(copies, duplicate)
	}
	c.spelling = append(c.spelling, ')')
	var err error
	switch v := v.(type) {
	case *starlarkstruct.Struct:
		fields := Fields(v)
		for i, field := range fields {
			c.spelling, field[1] = append(c.spelling, field[0].String()...), copies[i]
		}
		return starlarkstruct.FromKeywords(starlarkstruct.Default, fields), nil
	case *starlark.List:
		return starlark.NewList(copies), nil
	case *starlark.Set:
		set := starlark.NewSet(len(copies))
		for i := 0; i < len(copies) && err == nil; i++ {
			err = set.Insert(copies[i])
		}
		return set, err
	case *starlark.Dict:
		dict := starlark.NewDict(len(copies) / 2)
		for i := 0; i < len(copies) && err == nil; i += 2 {
			err = dict.SetKey(copies[i], copies[i+1])
		}
		return dict, err
	}
	return copies, nil
}

// Describe returns the role on a sign, which is the string under the key "role", and all else.
func (s *Runtime) Describe(on model.Sign, idValue func(model.ID) int) (role string, fields []model.Field) {
	for _, e := range s.all[on.Value].entries {
		if name, ok := e.value.(starlark.String); ok && e.key == "role" {
			role = string(name)
			continue
		}
		fields = append(fields, model.Field{Name: e.key, Value: s.Spell(e.value, idValue)})
	}
	return role, fields
}

// maxSpelt is the most values that a trace writes out for one variable.
const maxSpelt = 200

// Spell writes a value for a trace.
func (s *Runtime) Spell(v starlark.Value, idValue func(model.ID) int) string {
	if b := (Budget{Cost: Cost{Made: maxMade - maxSpelt}}); b.spell(v) != nil {
		return "<long " + v.Type() + ">"
	}
	s.Attend(Observing, idValues(idValue), nil, nil)
	return v.String()
}

// idValues answers the one question that writing a value out asks.
type idValues func(model.ID) int

func (value idValues) Ask(q Question) int { return value(q.A) }
