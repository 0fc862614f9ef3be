package fast

// An outlook tells how far a long unit has come, for those who wait. No outcome depends on it.
//
// Whole labellings are counted one by one, and late ports by the share of their tree that is done. An
// attempt under port symmetry has no such parts, so it goes by the frontier: that grows for a time
// that nobody can tell, and then drains at a fairly steady rate.

import (
	"math/big"

	"gathercheck/enumerate"
)

// tellEvery is the effort between two tellings.
const tellEvery = 500_000

type outlook struct {
	// tell is nil if nobody waits. It was last called at the effort toldAt.
	tell   func(instances float64)
	toldAt int

	// attempt is nil in any other unit.
	attempt *attempter
	// peak is the most states that a round began with, after the effort atPeak.
	peak, atPeak int
}

func (o *outlook) due(s *search) bool {
	due := o.tell != nil && s.effort >= o.toldAt+tellEvery
	if due {
		o.toldAt = s.effort
	}
	return due
}

// tellShare tells a share of the instances on the search's graph.
func (o *outlook) tellShare(s *search, share float64) {
	cell := enumerate.Cell{Nodes: s.nodes, Robots: s.robots, MaxID: s.maxID}
	instances, _ := enumerate.Scope{Graphs: []enumerate.Graph{{Ports: s.labelling().Ports()}}}.Total(cell).Float64()
	o.tell(share * instances)
}

func (o *outlook) afterLabelling(s *search) {
	if o.due(s) {
		instances, _ := new(big.Int).Add(&s.ledger.outcome.Checked, &s.ledger.outcome.Excluded).Float64()
		o.tell(instances)
	}
}

// beginRound is called when the search of an attempt has played all earlier rounds.
func (o *outlook) beginRound(s *search) {
	const (
		// The frontier is draining once it has lost a part in settled of its peak. Until then, at least
		// as much effort is expected again.
		settled = 8
		// The search under port symmetry is expected to take so many times the sample before it, and
		// confirming what it finds to take a share afterwards.
		timesSample, afterwards = 2, 0.1
	)
	a, effort, states := o.attempt, float64(s.effort), s.frontier.size
	if states >= o.peak {
		o.peak, o.atPeak = states, s.effort
	}
	if !o.due(s) {
		return
	}
	before, left := float64(a.spent), effort
	if drained := o.peak - states; drained > o.peak/settled {
		left = float64(states) / float64(drained) * float64(s.effort-o.atPeak)
	} else {
		left = max(left, timesSample*before-effort)
	}
	if a.spent == 0 {
		left += timesSample * (effort + left)
	}
	o.tellShare(s, (1-afterwards)*(before+effort)/(before+effort+left))
}
