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

	"gathercheck/statespace/internal/idset"
)

// A frontier holds the states that are still to be played.
type frontier struct {
	// queue is a binary heap by round.
	queue []waiting
	// buckets chains the states that have a key, by hash. Its length is a power of two.
	buckets []*state
	linked  int
}

type waiting struct {
	round int
	state *state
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
	entry := waiting{st.round, st}
	f.queue, st.queued = append(f.queue, entry), true
	i := len(f.queue) - 1
	for ; i > 0 && f.queue[(i-1)/2].round > entry.round; i = (i - 1) / 2 {
		f.queue[i] = f.queue[(i-1)/2]
	}
	f.queue[i] = entry
}

func (f *frontier) pop() *state {
	first, size := f.queue[0].state, len(f.queue)-1
	last, i := f.queue[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && f.queue[child+1].round < f.queue[child].round {
			child++
		}
		if f.queue[child].round >= last.round {
			break
		}
		f.queue[i], i = f.queue[child], child
	}
	f.queue[i], f.queue = last, f.queue[:size]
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
