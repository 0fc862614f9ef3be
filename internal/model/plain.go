package model

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unsafe"
)

// Plain holds memory without pointers, which is copied and compared as bytes.
// Equal bytes mean equal values. Padding could make equal values differ, which
// would only lose a merge.
type Plain[M any] struct{ Memory M }

// AppendState appends the memory's bytes.
func (p *Plain[M]) AppendState(b []byte) []byte {
	return append(b, unsafe.Slice((*byte)(unsafe.Pointer(&p.Memory)), unsafe.Sizeof(p.Memory))...)
}

// Reset empties the memory.
func (p *Plain[M]) Reset() { p.Memory = *new(M) }

// Value returns the address of the memory, for invariants to read.
func (p *Plain[M]) Value() *M { return &p.Memory }

// Fields lists the memory's fields, with nested ones as "outer.inner".
func (p *Plain[M]) Fields(idValue func(ID) int) []Field {
	return appendFields(nil, "", reflect.ValueOf(&p.Memory).Elem(), idValue)
}

// Rename changes each ID in the memory, given their offsets from IDOffsets.
func (p *Plain[M]) Rename(offsets []uintptr, to [8]uint8) {
	for _, offset := range offsets {
		id := (*ID)(unsafe.Add(unsafe.Pointer(&p.Memory), offset))
		*id = Renamed(*id, to)
	}
}

// IDOffsets returns where in an M its IDs are. It panics, naming the field, unless M is
// fit for Plain.
func IDOffsets[M any]() []uintptr {
	t := reflect.TypeFor[M]()
	return idOffsets(t, t.String())
}

func idOffsets(t reflect.Type, path string) (offsets []uintptr) {
	switch kind := t.Kind(); {
	case t.ConvertibleTo(reflect.TypeFor[ID]()):
		return []uintptr{0}
	case kind == reflect.Struct:
		for field := range t.Fields() {
			for _, offset := range idOffsets(field.Type, path+"."+field.Name) {
				offsets = append(offsets, field.Offset+offset)
			}
		}
	case kind == reflect.Array:
		for _, offset := range idOffsets(t.Elem(), path+"[]") {
			for i := range uintptr(t.Len()) {
				offsets = append(offsets, i*t.Elem().Size()+offset)
			}
		}
	case kind > reflect.Complex128:
		panic(fmt.Sprintf("memory %s is a %s: use numbers, booleans, IDs, labels, arrays and structs, so that it can be copied", path, kind))
	}
	return offsets
}

func appendFields(fields []Field, name string, v reflect.Value, idValue func(ID) int) []Field {
	if _, named := nameOf(v, idValue); named || v.Kind() != reflect.Struct {
		if name == "" {
			name = "memory"
		}
		return append(fields, Field{name, format(v, idValue)})
	}
	for field, value := range v.Fields() {
		fields = appendFields(fields, strings.TrimPrefix(name+"."+field.Name, "."), value, idValue)
	}
	return fields
}

// nameOf formats the values that have a name of their own: IDs and Stringers.
func nameOf(v reflect.Value, idValue func(ID) int) (string, bool) {
	switch x := reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Interface().(type) {
	case *ID:
		if *x == (ID{}) {
			return "none", true
		}
		return strconv.Itoa(idValue(*x)), true
	case fmt.Stringer:
		return x.String(), true
	}
	return "", false
}

// format writes a value on one line, without the zeros that end an array.
func format(v reflect.Value, idValue func(ID) int) string {
	if name, named := nameOf(v, idValue); named {
		return name
	}
	var parts []string
	switch v.Kind() {
	case reflect.Array:
		used := v.Len()
		for used > 0 && v.Index(used-1).IsZero() {
			used--
		}
		for i := range used {
			parts = append(parts, format(v.Index(i), idValue))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		for field, value := range v.Fields() {
			parts = append(parts, field.Name+":"+format(value, idValue))
		}
		return "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprint(v)
}
