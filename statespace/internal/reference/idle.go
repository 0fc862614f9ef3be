package reference

import "gathercheck/internal/model"

// skipIdle goes on to the next round in which a robot is due, or to the bound, if nobody
// moved in the last round, no errand is under way and no invariant is watching. It is for
// playing large instances, and no part of the model: no count or counterexample rests on it.
func (run *game) skipIdle() {
	next := run.Bound
	for _, r := range run.robots {
		if r.leave != model.NoPort || r.errand.walking() {
			return
		}
		if !r.done {
			next = min(next, r.wakeAt)
		}
	}
	for _, inv := range run.spec.Invariants {
		if !inv.AtEnd && inv.Rounds == nil {
			return
		}
		for _, round := range inv.Rounds {
			if round >= run.round {
				next = min(next, round)
			}
		}
	}
	run.round = max(run.round, next)
}
