package fast

import "gathercheck/internal/model"

// An adversary corrupts, crashes and wakes robots before a round, in every way that the model
// allows. Two runs that are compared get the same decisions.
type adversary struct {
	pool     *pool
	frontier *frontier
	forks    *forks
	meter    *meter
	// blank has Byzantine robots that have not begun.
	blank *state
	// present is false if the model leaves it no decision, beside the robots' own choices.
	present bool
	choices model.Odometer
}

// branch puts on the frontier what becomes of a state under each decision. The robots have made
// their moves, unless this is round 0.
func (a *adversary) branch(original *state, made *[2]moves) {
	a.forks.branched = true
	others := -1
	for more := true; more; more = a.choices.Next() {
		a.meter.effort++
		others++
		st, possible := a.pool.clone(original), true
		for i := range st.runs {
			a.choices.Rewind()
			possible = a.decide(st, i, &made[i])
		}
		if possible {
			a.frontier.merge(st)
		} else {
			a.pool.release(st)
		}
	}
	a.forks.branches.All += others
	a.forks.branches.Adversary += others
}

// pick returns the robots that the adversary picks among some. It picks at most so many.
func (a *adversary) pick(among slots, most int) (picked slots) {
	for ; among != 0 && picked.count() < most; among = among.rest() {
		answer := a.choices.Choose(2)
		picked = picked.with(among.first(), answer == 1)
	}
	return picked
}

func (a *adversary) decide(st *state, run int, made *moves) (possible bool) {
	r := &st.runs[run]
	note := func(kind model.EventKind, robots slots) {
		for ; robots != 0 && run == 0; robots = robots.rest() {
			st.record(kind, robots.first(), 0)
		}
	}
	if st.round == 0 {
		a.open(r, a.blank.runs[run].spares)
		note(model.Corrupt, r.byzantine)
	}
	crashing := a.pick(r.correct(), min(r.Model.Crashes-r.crashed.count(), r.correct().count()-1))
	for rest := crashing; rest != 0; rest = rest.rest() {
		r.crash(rest.first(), len(r.Invariants) == 0 && st.history == nil)
	}
	note(model.Crash, crashing)
	woken := a.wake(r, st.round)
	if r.explores {
		r.visited |= r.occupied()
	}
	if st.round > 0 {
		note(model.Rouse, woken)
		r.arrive(st.round, made)
	}
	r.reindex()
	return st.round > 0 || woken != 0
}

// open picks the Byzantine robots, and makes all others dormant.
func (a *adversary) open(r *run, liars []local) {
	r.byzantine = a.pick(r.everyone(), min(r.Model.Byzantine, len(r.bodies)-1))
	r.dormant, r.visited = r.correct(), 0
	r.switchPrograms(r.byzantine)
	for slot := range r.bodies {
		if r.byzantine.has(slot) {
			r.locals[slot].CopyFrom(liars[slot].robot)
		} else {
			r.bodies[slot].freeze()
		}
	}
}

// crash crashes a robot. If nothing will look at one that vanishes, it is blanked, so that more
// states merge.
func (r *run) crash(slot int, unseen bool) {
	b := &r.bodies[slot]
	r.crashed, r.unplanned = r.crashed|only(slot), r.unplanned&^only(slot)
	b.freeze()
	if r.vanished() != 0 {
		r.at[b.node&lastNode] &^= only(slot)
		if unseen {
			*b, r.dormant = body{from: nowhere}, r.dormant&^only(slot)
			b.freeze()
		}
	}
}

// wake wakes the robots that the adversary picks and those that have a visitor, and returns
// them. It returns none if it has picked none in round 0.
func (a *adversary) wake(r *run, round int) (woken slots) {
	dormant := r.dormant &^ r.crashed
	woken = dormant
	if round < r.Model.MaxDelay {
		woken = a.pick(dormant, maxRobots)
	}
	if round == 0 && woken == 0 {
		return 0
	}
	visitors := r.everyone()&^(r.dormant|r.crashed) | woken
	for rest := dormant; rest != 0; rest = rest.rest() {
		b := &r.bodies[rest.first()]
		if woken.has(rest.first()) || !r.Model.IgnoreVisits && r.company(b.node)&visitors != 0 {
			woken |= only(rest.first())
			b.kind, b.wakeAt, b.woke = model.Invalid, 0, uint16(round)
		}
	}
	r.dormant &^= woken
	return woken
}
