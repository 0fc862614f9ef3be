package lang

import (
	"go.starlark.net/starlark"

	"gathercheck/internal/model"
)

// A Renaming gives the robot in each slot another.
type Renaming = model.Renaming

// Holdings says what a value holds that depends on how an engine numbers things.
type Holdings struct {
	// IDs has a bit for the slot of each ID.
	IDs   uint64
	Ports bool
}

// Plus returns what two values hold together.
func (h Holdings) Plus(other Holdings) Holdings {
	return Holdings{h.IDs | other.IDs, h.Ports || other.Ports}
}

// Restrict returns the part of a renaming that bears on the IDs, and whether that moves any.
func (h Holdings) Restrict(to Renaming) (part uint64, moves bool) {
	for slot, ids := 0, h.IDs; ids != 0; slot, ids = slot+1, ids>>1 {
		if ids&1 != 0 {
			part, moves = part<<4|uint64(to[slot]), moves || int(to[slot]) != slot
		}
	}
	return part, moves
}

// IDOf returns the ID that a value is, if it is one.
func IDOf(v starlark.Value) (model.ID, bool) {
	if i, ok := v.(*id); ok {
		return i.ID, true
	}
	return model.ID{}, false
}

// Holdings returns those of a value that has no parts or is frozen. A global holds nothing.
func (s *Runtime) Holdings(v starlark.Value) Holdings {
	switch v := v.(type) {
	case *id:
		return Holdings{IDs: 1 << model.SlotOf(v.ID)}
	case *Port:
		return Holdings{Ports: true}
	case Ports:
		return Holdings{Ports: v.Members != 0}
	case peer:
		if v.ID == (model.ID{}) {
			return s.SignHoldings(v.Sign)
		}
		return s.SignHoldings(v.Sign).Plus(Holdings{IDs: 1 << model.SlotOf(v.ID)})
	}
	if number, found := s.copies.number(v); found {
		return s.copySizes[number].Holdings
	}
	return Holdings{}
}

// SignHoldings returns what is on a sign.
func (s *Runtime) SignHoldings(of model.Sign) Holdings { return s.all[of.Value].Holdings }

// Rename renames the IDs in a value that has no parts or is frozen.
func (s *Runtime) Rename(v starlark.Value, to Renaming) starlark.Value {
	if _, moves := s.Holdings(v).Restrict(to); !moves {
		return v
	}
	switch v := v.(type) {
	case *id:
		return s.id(model.Renamed(v.ID, to))
	case peer:
		v.ID, v.Sign = model.Renamed(v.ID, to), s.RenameSign(v.Sign, to)
		return v
	}
	return s.renamedItem(v, to).value
}

func (s *Runtime) renamedItem(v starlark.Value, to Renaming) *item {
	renamed, err := s.intern(v, &copier{rename: func(i *id) *id { return s.id(model.Renamed(i.ID, to)) }})
	if err == nil && s.Unordered { // its dicts were sorted by the old IDs
		renamed, err = s.intern(renamed.value, new(copier))
	}
	if err != nil {
		panic(err) // it was copied once before
	}
	return renamed
}

// RenameSign renames the IDs on a sign or board.
func (s *Runtime) RenameSign(old model.Sign, to Renaming) model.Sign {
	from := s.all[old.Value]
	part, moves := from.Restrict(to)
	if !moves {
		return old
	}
	renamed, known := from.renamed[part]
	if !known {
		entries := make([]entry, len(from.entries))
		for i, e := range from.entries {
			entries[i] = entry{e.key, s.renamedItem(e.value, to)}
		}
		if renamed = s.signOf(entries); from.renamed == nil {
			from.renamed = map[uint64]model.Sign{}
		}
		from.renamed[part] = renamed
	}
	return renamed
}
