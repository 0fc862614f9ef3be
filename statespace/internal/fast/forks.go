package fast

// IDs stay open until they are read, and the adversary's choices until they are made.
//
// When a robot or a condition asks something of the IDs on which the members of the state's set
// disagree, the set is split. Play goes on with one half; the other is played later, from the
// last saved state. Programs are deterministic, so the replay repeats the earlier answers, and
// each member of a set is played in exactly one branch, with the answers that its own IDs give.
//
// A choice forks in the same way, but every branch keeps the whole set, and a replay is told the
// choices that came before. From the first choice on, an instance can be in several states.

import (
	"gathercheck/statespace/internal/idset"
	"gathercheck/statespace/internal/work"
)

// forks holds the branches that have been left for later since a state was saved.
type forks struct {
	space          *idset.Space
	saved, playing *state
	pending        []fork
	// answers[:asked] are the choices that the state being played has made; any more it has yet
	// to repeat. Forks are taken last first, so they all share this list.
	answers []int
	asked   int
	// branched is true from the search's first choice on.
	branched bool
	// splitRounds has a bit for each round in which a set of IDs has been split by a bit, up to maxSplitRound.
	splitRounds [maxSplitRound / 64]uint64
	// readsBits is true once a bit of an ID has been asked for.
	readsBits bool
	// branches counts those that have not been told.
	branches work.Branches
	// saves changes whenever saved does.
	saves int
	// While probing, a choice is not made: it gets the first answer, and sets probed.
	probing, probed bool
}

const maxSplitRound = 4096

// A fork repeats so many choices for a set of IDs. If it has options, it then gives one more answer.
type fork struct {
	ids                      idset.Set
	repeats, answer, options int
}

func (f *forks) reset() {
	f.saved, f.pending, f.answers, f.asked = nil, f.pending[:0], f.answers[:0], 0
}

func (f *forks) save(st *state) { f.saved, f.saves = st, f.saves+1 }

// setAside returns the forks of the saved state, and makes room for those of another.
func (f *forks) setAside() forks {
	aside := *f
	f.saved, f.pending, f.answers, f.asked = nil, nil, nil, 0
	return aside
}

// takeUp undoes setAside.
func (f *forks) takeUp(aside forks) {
	f.pending, f.answers, f.asked = aside.pending, aside.answers, aside.asked
	f.save(aside.saved)
}

// ask answers a question for one half of a state's IDs, and sets the other aside.
func (f *forks) ask(st *state, q idset.Question) bool {
	no, yes := f.space.Split(st.ids, q)
	if no.Empty() {
		return true
	}
	if !yes.Empty() {
		st.ids, f.pending = no, append(f.pending, fork{ids: yes, repeats: f.asked})
		f.branches.All++
	}
	return false
}

func (f *forks) noteSplit(round int) {
	if round < maxSplitRound && !f.branched {
		f.splitRounds[round/64] |= 1 << (round % 64)
	}
}

// likelyIn reports whether a set of IDs is likely to be split by a bit in a round, as others have been.
// States should merge before that: many algorithms read their bits by a timetable. An adversary upsets
// timetables, so splits that follow its first choice do not count.
func (f *forks) likelyIn(round int) bool {
	return round < maxSplitRound && f.splitRounds[round/64]>>(round%64)&1 != 0
}

// Choose gives one of n answers, and sets the others aside.
func (f *forks) Choose(n int) int {
	if n == 1 || f.probing {
		f.probed = f.probed || n > 1
		return 0
	}
	if f.asked == len(f.answers) {
		f.pending = append(f.pending, fork{f.playing.ids, f.asked, 1, n})
		f.answers, f.branched = append(f.answers, 0), true
		f.branches.All += n - 1
	}
	f.asked++
	return f.answers[f.asked-1]
}

// next prepares the replay of the last fork, and returns its IDs.
func (f *forks) next() idset.Set {
	last := &f.pending[len(f.pending)-1]
	f.answers, f.asked = f.answers[:last.repeats], 0
	if last.options > 0 {
		f.answers = append(f.answers, last.answer)
	}
	last.answer++
	if last.answer >= last.options {
		f.pending = f.pending[:len(f.pending)-1]
	}
	return last.ids
}
