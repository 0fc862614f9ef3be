package vm

import (
	"go.starlark.net/starlark"

	"gathercheck/internal/script/lang"
)

// A loop is a for loop or clause in progress.
type loop interface {
	starlark.Value
	next() (element starlark.Value, ok bool)
	// end lets what the loop ran over be changed again.
	end()
}

// A count is a loop over a range. It forgets where it began, so that more states merge.
type count struct {
	internal
	at, step, left int
}

func (c *count) next() (starlark.Value, bool) {
	element, ok := starlark.MakeInt(c.at), c.left > 0
	c.at, c.left = c.at+c.step, c.left-1
	return element, ok
}

func (c *count) end() {}

// A portLoop is a loop over a set of ports. It holds those that are left, and so forgets the order in which it took the others.
type portLoop struct {
	internal
	rest lang.Ports
}

func (l *portLoop) next() (port starlark.Value, ok bool) {
	port, l.rest = l.rest.Split()
	return port, port != starlark.None
}

func (l *portLoop) end() {}

// A scan is a loop over anything else. While its iterator is open, that cannot be changed.
type scan struct {
	internal
	over     starlark.Value
	iterator starlark.Iterator
	taken    int
	// keys, if set, are those of a dict in the order at hand: see dicts.go.
	keys []starlark.Value
}

func (s *scan) next() (starlark.Value, bool) {
	s.taken++
	sequence, indexable := s.over.(starlark.Indexable)
	if s.keys != nil {
		sequence, indexable = starlark.Tuple(s.keys), true
	}
	if indexable {
		if s.taken > sequence.Len() {
			return nil, false
		}
		return sequence.Index(s.taken - 1), true
	}
	var element starlark.Value
	ok := s.iterator.Next(&element)
	return element, ok
}

func (s *scan) end() {
	if s.iterator != nil {
		s.iterator.Done()
	}
}

func newLoop(over starlark.Value) (loop, error) {
	if ports, ok := over.(lang.Ports); ok {
		return &portLoop{rest: ports}, nil
	}
	if over.Type() != "range" {
		return newScan(over, 0)
	}
	// A range computes any index in wrapping arithmetic, also past its end.
	numbers := over.(starlark.Indexable)
	first, _ := numbers.Index(0).(starlark.Int).Int64()
	second, _ := numbers.Index(1).(starlark.Int).Int64()
	return &count{at: int(first), step: int(second - first), left: numbers.Len()}, nil
}

// newScan returns a scan that has taken so many elements.
func newScan(over starlark.Value, taken int) (loop, error) {
	s := &scan{over: over, taken: taken}
	if _, unchanging := over.(starlark.Tuple); unchanging {
		return s, nil
	}
	s.iterator = starlark.Iterate(over)
	if s.iterator == nil {
		return nil, errFault
	}
	if _, indexable := over.(starlark.Indexable); !indexable {
		for s.taken = 0; s.taken < taken; {
			s.next()
		}
	}
	return s, nil
}
