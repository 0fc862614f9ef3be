package idset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// A twin is a set together with the list of its members.
type twin struct {
	set     Set
	members []Assignment
}

func everything(robots, maxID int) []Assignment {
	all := []Assignment{{}}
	for r := range robots {
		var longer []Assignment
		for _, a := range all {
			for a[r] = 1; a[r] <= maxID; a[r]++ {
				if !slices.Contains(a[:r], a[r]) {
					longer = append(longer, a)
				}
			}
		}
		all = longer
	}
	return all
}

func compare(a, b Assignment) int { return slices.Compare(a[:], b[:]) }

func (t twin) split(s *Space, r *rand.Rand) []twin {
	a, b, i := r.IntN(s.robots), r.IntN(s.robots), uint(r.IntN(s.bits+1))
	question, answer := Bit(a, i), func(m Assignment) bool { return m[a]>>i&1 == 1 }
	switch kind := r.IntN(4); {
	case kind == 0:
		question, answer = Longer(a, i), func(m Assignment) bool { return m[a]>>i != 0 }
	case kind == 1 && a != b:
		question, answer = Less(a, b), func(m Assignment) bool { return m[a] < m[b] }
	}
	var no, yes twin
	no.set, yes.set = s.Split(t.set, question)
	for _, m := range t.members {
		if answer(m) {
			yes.members = append(yes.members, m)
		} else {
			no.members = append(no.members, m)
		}
	}
	return []twin{no, yes}
}

func (t twin) rename(s *Space, r *rand.Rand) twin {
	var to Renaming
	for robot, name := range r.Perm(s.robots) {
		to[robot] = uint8(name)
	}
	renamed := twin{s.Rename(t.set, &to), make([]Assignment, len(t.members))}
	for i, m := range t.members {
		for robot := range s.robots {
			renamed.members[i][to[robot]] = m[robot]
		}
	}
	return renamed
}

func (t twin) least() (least []Assignment) {
	for _, m := range t.members {
		if len(least) == 0 || compare(m.Falling(), least[0].Falling()) < 0 {
			least = []Assignment{m}
		} else if m.Falling() == least[0].Falling() {
			least = append(least, m)
		}
	}
	return slices.SortedFunc(slices.Values(least), compare)
}

func TestSetsAgreeWithListsOfTheirMembers(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		robots := 1 + r.IntN(5)
		maxID := robots + r.IntN(14-2*robots)
		s := NewSpace(robots, maxID)
		twins := []twin{{Ordered(0), everything(robots, maxID)}}
		for range 40 {
			a, b := twins[len(twins)-1-r.IntN(min(6, len(twins)))], twins[r.IntN(len(twins))]
			made := []twin{a.rename(s, r)}
			if kind := r.IntN(5); kind > 1 {
				made = a.split(s, r)
			} else if kind == 1 && a.set.Order == b.set.Order {
				both := slices.SortedFunc(slices.Values(slices.Concat(a.members, b.members)), compare)
				made = []twin{{s.Union(a.set, b.set), slices.Compact(both)}}
			}
			for _, m := range made {
				least := slices.SortedFunc(slices.Values(s.Least(m.set)), compare)
				if s.Size(m.set).Int64() != int64(len(m.members)) || m.set.Empty() != (len(m.members) == 0) || !slices.Equal(least, m.least()) {
					t.Fatalf("seed %d: size %v and least %v, want %d and %v", seed, s.Size(m.set), least, len(m.members), m.least())
				}
				if !m.set.Empty() {
					twins = append(twins, m)
				}
			}
		}
	}
}
