package fast

// Equal states merge.
//
// Two states with the same key have the same future for any one assignment of IDs, so
// one state with the union of their sets stands for both. Keys are compared in full;
// the hash only finds the candidate. States are played in order of round, so all that
// could merge with a state has arrived before it leaves.
//
// Sets from one placement are disjoint, so their union loses no count. Sets from
// different placements or schedules may overlap, which start.go and ledger.go deal with.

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
	size  int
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

// merge takes over a state, and joins it to an equal one if there is one.
func (s *search) merge(st *state) {
	if !s.on.has(merging) || s.frontier.size+len(s.forks.pending) == 0 && !s.memo.keeps() && !s.forks.branched {
		s.frontier.push(st)
		return
	}
	if s.on.has(widening) {
		s.widener.widen(st)
	}
	if s.starts.shared() {
		if s.on.has(nodeSymmetry) {
			s.automorphisms.normalise(&st.runs[0])
		}
		if s.on.has(renaming) {
			if to, renamed := sortRobots(s.space, st); renamed && s.on.has(subsetting) {
				s.subsets.rename(&st.runs[0], to)
			}
		}
	}
	s.unite(st)
}

// unite is merge for a state in its normal form. It returns the state that stands for it now.
func (s *search) unite(st *state) *state {
	f := &s.frontier
	s.effort += s.robots
	st.key = st.appendKey(st.key[:0], s.errands)
	st.hash = maphash.Bytes(hashSeed, st.key)
	other := *f.bucket(st)
	for other != nil && (other.hash != st.hash || !bytes.Equal(other.key, st.key)) {
		other = other.next
	}
	if other == nil {
		other = st
		f.push(st)
		f.link(st)
	} else {
		s.join(other, st.ids)
		s.release(st)
	}
	s.memo.keep(other)
	return other
}

// join adds IDs to a state that has a key, and puts it on the frontier if it is not there.
func (s *search) join(st *state, ids idset.Set) {
	if st.queued {
		st.ids = s.space.Union(st.ids, ids)
	} else {
		st.ids = ids
		s.frontier.push(st)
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
	i := len(f.queue) - 1
	if i < 0 || f.queue[i].round > st.round {
		i, f.queue = i+1, append(f.queue, line{round: st.round})
	} else if f.queue[i].round < st.round {
		if i = sort.Search(i, func(i int) bool { return f.queue[i].round <= st.round }); f.queue[i].round != st.round {
			f.queue = slices.Insert(f.queue, i, line{round: st.round})
		}
	}
	f.size++
	st.behind, st.queued, f.queue[i].first = f.queue[i].first, true, st
}

// pop takes a state of the soonest round after floor, or returns nil if there is none.
func (f *frontier) pop(floor int) *state {
	i := len(f.queue) - 1
	for i >= 0 && f.queue[i].round <= floor {
		i--
	}
	if i < 0 {
		return nil
	}
	first := f.queue[i].first
	if f.queue[i].first = first.behind; first.behind == nil {
		for ; i < len(f.queue)-1; i++ { // it is nearly always the last, and slices.Delete is slow to see that
			f.queue[i] = f.queue[i+1]
		}
		f.queue = f.queue[:i]
	}
	if f.size--; !first.kept {
		f.unlink(first)
	}
	first.queued = false
	return first
}

// abandon empties the frontier.
func (s *search) abandon() {
	for s.frontier.size > 0 {
		s.release(s.frontier.pop(-1))
	}
}
