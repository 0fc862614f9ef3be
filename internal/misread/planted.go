package misread

import (
	"gathercheck/algorithms"
	"gathercheck/internal/procedure"
	"gathercheck/invariants"
)

// AnyToken is map finding in which a finder takes any robot for its token.
func AnyToken() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "planted-any-token",
		Summary: "map-finding with a planted bug: a finder takes any robot for its token",
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			return mapByHand(s, func(v algorithms.View) bool { return !v.Alone() })
		},
	}
}

// mapByHand is map finding in which a finder steps its mapper round by round, since an
// errand can see no robots but its own token.
func mapByHand(s algorithms.Setting, seesToken func(algorithms.View) bool) (algorithms.Spec, error) {
	f, err := procedure.NewMapFinding(s)
	spec := f.Spec()
	spec.Invariants = procedure.MapInvariants(func(w invariants.World, finder algorithms.ID) procedure.Atlas {
		return invariants.Memory[procedure.Mapper](w, finder).Map
	})
	spec.Program = procedure.Until(f.End, func(m *procedure.Mapper, v algorithms.View) algorithms.Action {
		if v.Round() == 0 {
			if action := f.Begin(v); v.Sign().Role != procedure.Finder {
				return action
			}
		}
		if move := m.Next(v.Degree(), v.Entry(), seesToken(v)); move != algorithms.Report() {
			return move
		}
		return algorithms.WaitUntil(f.End, algorithms.OnTime)
	})
	return spec, err
}

// findersHidden is a view in which no peer is a finder.
type findersHidden struct{ algorithms.View }

func (v findersHidden) SmallestShown(role algorithms.Label) (none algorithms.ID) {
	if role == procedure.Finder {
		return none
	}
	return v.View.SmallestShown(role)
}

// NoCapture is Undispersed-Gathering in which no finder follows another. The rules for
// helpers and waiters stay.
func NoCapture() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "planted-no-capture",
		Summary: "undispersed-gathering with a planted bug: finders never capture each other",
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			u, err := procedure.NewUndispersed(s)
			spec := u.Spec()
			spec.Program = procedure.Until(u.End, func(m *procedure.UndispersedMemory, v algorithms.View) algorithms.Action {
				if v.Round() > u.Mapping.End && v.Sign().Role == procedure.Finder {
					v = findersHidden{v}
				}
				return u.Step(m, v)
			})
			return spec, err
		},
	}
}

var cutParam = algorithms.IntParam("cut", "the rounds that are cut from the 2n of phase 2", "3", 0, 1<<10)

// ShortTour is Undispersed-Gathering with phase 2 cut to 2n - 3 rounds.
func ShortTour() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "planted-short-tour",
		Summary: "undispersed-gathering with a planted bug: phase 2 has 2n - 3 rounds",
		Params:  []algorithms.Param{cutParam},
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			u, err := procedure.NewUndispersed(s)
			u.End = max(u.Mapping.End, u.End-s.Int(cutParam.Name, 3))
			return u.Spec(), err
		},
	}
}

// ShortWalk is exploration by a sequence that is one term too short.
func ShortWalk() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "planted-short-walk",
		Summary: "uxs-exploration with a planted bug: the sequence has T - 1 terms",
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			return procedure.ExplorationSpec(with(s, procedure.WalkParam, max(procedure.WalkLength(s)-1, 0))), nil
		},
	}
}
