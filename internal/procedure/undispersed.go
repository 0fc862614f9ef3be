package procedure

import (
	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// Undispersed is Undispersed-Gathering, section 2.2. After map finding, each finder tours
// its spanning tree, and smaller groups capture larger ones. It lasts R = R1 + 2n rounds.
type Undispersed struct {
	Mapping MapFinding
	// End is the first round after the procedure.
	End        int
	tourLength int
	phase      algorithms.Label
}

// UndispersedMemory is a robot's memory in Undispersed-Gathering.
type UndispersedMemory struct {
	Stage stage
	// Following is true for a helper that goes with its group's finder.
	Following bool
	Tour      Tour
}

type stage uint8

const (
	notBegun stage = iota
	phase1
	phase2
)

func (s stage) String() string { return [...]string{"not begun", "phase 1", "phase 2"}[s] }

// NewUndispersed returns Undispersed-Gathering from round 0.
func NewUndispersed(s algorithms.Setting) (*Undispersed, error) {
	errand, err := newMapErrand(s)
	return newUndispersed(s, errand, "", 0), err
}

func newUndispersed(s algorithms.Setting, errand *algorithms.Errand[Mapper], step string, start int) *Undispersed {
	mapping := newMapFinding(s, errand, step, start)
	return &Undispersed{Mapping: mapping, tourLength: 2 * (s.Nodes - 1), End: mapping.End + 2*s.Nodes, phase: phase(step, "gathering")}
}

func (u *Undispersed) phases() []algorithms.Label {
	return []algorithms.Label{u.Mapping.phase, u.phase}
}

// Step is for the rounds before End.
func (u *Undispersed) Step(m *UndispersedMemory, v algorithms.View) algorithms.Action {
	if m.Stage == notBegun {
		m.Stage = phase1
		return u.Mapping.Begin(v)
	}
	v.Phase(u.phase)
	isFinder := v.Sign().Role == Finder
	if m.Stage == phase1 {
		if m.Stage = phase2; isFinder {
			result, ok := u.Mapping.errand.Result(v)
			if !ok {
				return v.Fail(mapUnfinished)
			}
			m.Tour = result.Map.Tour()
		}
	}
	if isFinder {
		return u.find(m, v)
	}
	return u.await(m, v)
}

// find is a finder's round. It tours on while its group is the smallest here. Otherwise
// it joins the smallest, and follows that group's finder if that is here, or else stays.
func (u *Undispersed) find(m *UndispersedMemory, v algorithms.View) algorithms.Action {
	touring := v.SmallestShown(Finder)
	if group := smaller(v, v.ID(), smaller(v, touring, v.SmallestShown(Helper))); group != v.ID() {
		*m = UndispersedMemory{Stage: phase2, Following: group == touring}
		v.Show(algorithms.Sign{Role: Helper, ID: group})
		return u.rest(m, v)
	}
	if moves := v.Round() - u.Mapping.End; moves < u.tourLength {
		return algorithms.Move(int(m.Tour[moves]))
	}
	m.Tour = Tour{}
	return u.rest(m, v)
}

// await is the round of a helper or waiter. It follows the smallest finder here, if that
// is of a smaller group than its own. A waiter has no group, so any finder will do.
func (u *Undispersed) await(m *UndispersedMemory, v algorithms.View) algorithms.Action {
	own := v.Sign().ID
	if group := smaller(v, own, v.SmallestShown(Finder)); group != own {
		m.Following = true
		v.Show(algorithms.Sign{Role: Helper, ID: group})
	}
	return u.rest(m, v)
}

// rest lets time pass until other robots come or go.
func (u *Undispersed) rest(m *UndispersedMemory, v algorithms.View) algorithms.Action {
	if m.Following {
		return algorithms.Escort(v.Sign().ID, u.End, algorithms.OnCompany)
	}
	v.ForgetPorts()
	return algorithms.WaitUntil(u.End, algorithms.OnCompany)
}

// smaller returns the smaller of two groups, where the zero ID is no group.
func smaller(v algorithms.View, a, b algorithms.ID) algorithms.ID {
	var none algorithms.ID
	if a == none || b != none && v.Less(b, a) {
		return b
	}
	return a
}

// Spec runs Undispersed-Gathering alone.
func (u *Undispersed) Spec() algorithms.Spec {
	return algorithms.Spec{
		Program: Until(u.End, u.Step),
		Problem: invariants.Gathering,
		Start:   invariants.Undispersed,
		Bound:   func(invariants.World) int { return u.End },
		Phases:  u.phases(),
	}
}
