package fast

// Equal states merge.
//
// Two states with the same key have the same future for any one assignment of IDs, so
// one state with the union of their sets stands for both. Keys are compared in full;
// the hash only finds the candidate. States are played in order of round, so all that
// could merge with a state has arrived before it leaves.
//
// Sets from one placement are disjoint, so their union loses no count. Sets from
// different placements may overlap, which start.go deals with.

import (
	"bytes"
	"hash/maphash"
	"slices"
	"sort"

	"gathercheck/statespace/internal/idset"
)

// A frontier holds the states that are still to be played.
type frontier struct {
	// queue has a line for each round in which states wait, the soonest last.
	queue []line
	// buckets chains the states that have a key, by hash. Its length is a power of two.
	buckets []*state
	linked  int
}

// A line is the states of one round, chained by behind.
type line struct {
	round int
	first *state
}

var hashSeed = maphash.MakeSeed()

// merge takes over a state, and joins it to an equal one if there is one. It returns the
// state that stands for it now.
func (s *search) merge(st *state) *state {
	keeps := s.keeps()
	if s.NoMerge || !keeps && len(s.queue)+len(s.halves) == 0 {
		s.push(st)
		return st
	}
	s.effort += s.robots
	if !s.NoRename && s.origin == nil {
		s.sortRobots(st)
	}
	st.key = st.appendKey(st.key[:0])
	st.hash = maphash.Bytes(hashSeed, st.key)
	for other := *s.bucket(st); other != nil; other = other.next {
		if other.hash == st.hash && bytes.Equal(other.key, st.key) {
			// It may have been merged before the first errand, but an edge can lead to it now.
			if keeps && !other.kept {
				s.keep(other)
			}
			s.join(other, st.ids)
			s.release(st)
			return other
		}
	}
	if keeps {
		s.keep(st)
	}
	s.push(st)
	s.link(st)
	return st
}

// join adds IDs to a state that has a key, and puts it on the frontier if it is not there.
func (s *search) join(st *state, ids idset.Set) {
	if st.queued {
		st.ids = s.space.Union(st.ids, ids)
	} else {
		st.ids = ids
		s.push(st)
	}
}

func (f *frontier) bucket(st *state) **state { return &f.buckets[st.hash&uint64(len(f.buckets)-1)] }

func (f *frontier) link(st *state) {
	if f.linked == len(f.buckets) {
		old := f.buckets
		f.buckets, f.linked = make([]*state, 4*len(old)), 0
		for _, chain := range old {
			for chain != nil {
				first := chain
				chain = chain.next
				f.link(first)
			}
		}
	}
	bucket := f.bucket(st)
	st.next, *bucket = *bucket, st
	f.linked++
}

func (f *frontier) unlink(st *state) {
	if len(st.key) > 0 {
		link := f.bucket(st)
		for *link != st {
			link = &(*link).next
		}
		*link, st.key = st.next, st.key[:0]
		f.linked--
	}
}

func (f *frontier) push(st *state) {
	i := sort.Search(len(f.queue), func(i int) bool { return f.queue[i].round <= st.round })
	if i == len(f.queue) {
		f.queue = append(f.queue, line{round: st.round})
	} else if f.queue[i].round != st.round {
		f.queue = slices.Insert(f.queue, i, line{round: st.round})
	}
	st.behind, st.queued, f.queue[i].first = f.queue[i].first, true, st
}

func (f *frontier) pop() *state {
	soonest := &f.queue[len(f.queue)-1]
	first := soonest.first
	if soonest.first = first.behind; soonest.first == nil {
		f.queue = f.queue[:len(f.queue)-1]
	}
	if first.queued = false; !first.kept {
		f.unlink(first)
	}
	return first
}

// abandon empties the frontier.
func (s *search) abandon() {
	for len(s.queue) > 0 {
		s.release(s.pop())
	}
}
