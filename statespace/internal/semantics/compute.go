package semantics

import (
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/badinput"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
)

// A turn is what part 5 of the step at hand has settled.
type turn struct {
	// active robots begin a cycle. Those among them that needed a new order have computed.
	active, computed set
	// leave has the port of each robot's new move, and choices the number of its choices.
	leave   []int8
	choices []int
	// readers and writers are the robots that have used a board in the pass at hand.
	readers, writers set
	// waiting is room for a question.
	waiting []int
	// timed is true if a condition has read the round, and good if the end conditions hold.
	timed, good bool
}

// activate lets the adversary pick among the robots that are ready.
func (g *Game) activate() {
	t := &g.turn
	t.active, t.computed, t.timed = 0, 0, false
	for slot := range g.Robots {
		r := &g.Robots[slot]
		t.choices[slot] = 0
		ready := r.alive() && r.pending == noPort && !g.orders.paused.has(slot)
		if ready && (g.spec.Model.Scheduler == algorithms.Sync || !g.suffers(slot, model.Idle)) {
			t.active |= only(slot)
		}
	}
}

// compute is part 5 of a step. It steps each active robot whose order is over, and again after
// each exchange.
func (g *Game) compute() {
	var due set
	for slot := range g.turn.active.all() {
		if g.notice(slot); g.Robots[slot].left == 0 {
			due |= only(slot)
		}
	}
	g.turn.computed = due
	for pass := 0; due != 0 && !g.Over; pass++ {
		if pass > model.MaxExchanges {
			for slot := range due.all() {
				g.fault(slot, fmt.Sprintf("asks for more than %d exchanges in one round", model.MaxExchanges))
			}
			return
		}
		g.decideAll(due, pass)
		for slot := range due.all() {
			if g.publish(slot); g.Robots[slot].order.Kind != model.Exchange {
				due &^= only(slot)
			}
		}
	}
}

// notice lets a robot that is in the middle of an order see where it is, and who is with it.
func (g *Game) notice(slot int) {
	r := &g.Robots[slot]
	changed := r.watchesCompany() && g.companyOf(r) != r.company
	switch {
	case changed && r.order.Halts():
		r.status |= halted
		r.order = model.Order{Kind: model.Wait}
		g.think(slot, dropErrand)
	case changed:
		r.left = 0
	}
	if r.mind.errand.walking() {
		g.think(slot, walkOn)
	}
}

func (r *Robot) watchesCompany() bool { return r.order.Wakes() || r.order.Halts() }

// decideAll steps robots one after another. Only on a node with a board can the order matter.
func (g *Game) decideAll(due set, pass int) {
	for due != 0 {
		next := due.first()
		if g.Shuffle != nil {
			next = slices.Collect(due.all())[g.Shuffle.IntN(due.count())]
		}
		together := only(next)
		if g.spec.Model.Whiteboards {
			together = due & g.at(g.Robots[next].node)
		}
		if due &^= together; together == only(next) {
			g.decide(next)
		} else {
			g.takeTurns(together, pass)
		}
	}
}

// takeTurns steps some robots of one node, in the order that the adversary picks.
func (g *Game) takeTurns(waiting set, pass int) {
	t, moot := &g.turn, new(bool)
	t.readers, t.writers = 0, 0
	for waiting != 0 {
		next := waiting.first()
		if t.waiting = t.waiting[:0]; waiting != only(next) {
			for slot := range waiting.all() {
				t.waiting = append(t.waiting, g.ids[slot])
			}
			q := g.question(model.Turn, 0, len(t.waiting))
			q.Index, q.Waiting, q.Moot = pass, t.waiting, moot
			next = slices.Index(g.ids, t.waiting[g.Chooser.Answer(q)])
		}
		g.decide(next)
		waiting &^= only(next)
	}
	*moot = t.writers == 0 || (t.readers|t.writers).count() == 1
}

// decide gives a robot its next order.
func (g *Game) decide(slot int) {
	r, d := &g.Robots[slot], g.think(slot, chooseOrder)
	r.order, r.left, r.company = d.order, d.cycles, 0
	if r.status &^= halted; r.watchesCompany() {
		r.company = g.companyOf(r)
	}
	if d.fault != nil {
		g.blame(slot, d.fault)
	}
	if r.is(byzantine) {
		return
	}
	g.MemoryBits, g.KeptBits = max(g.MemoryBits, d.memoryBits), max(g.KeptBits, d.keptBits)
	if d.keptBits > g.memoryLimit && !g.Over {
		g.exceedMemory(slot, d.keptBits)
	}
}

// publish lets others see what a robot has shown, and whether it has terminated.
func (g *Game) publish(slot int) {
	r := &g.Robots[slot]
	if r.shown = r.mind.sign; r.order.Kind == model.Terminate {
		r.status |= terminated
	}
	if !r.is(byzantine) && g.spec.TooLong(r.shown) {
		g.violate(invariants.MessageSize, fmt.Sprintf("robot %d shows %d bits, but the model has message_bits=%d",
			g.ids[slot], g.spec.SignBits(r.shown), *g.spec.Model.MessageBits))
	}
}

// choose returns the adversary's pick among n options, for the robot that computes or for its own function.
func (g *Game) choose(who opKind, n int) int {
	if n < 1 {
		panic("there is nothing to choose from")
	}
	if n == 1 {
		return 0
	}
	return g.sense(op{kind: who, a: n}).n
}

// pick asks the adversary for a choice of the robot with an ID, or of its own function for ID 0.
func (g *Game) pick(id int, earlier *int, options int) int {
	q := g.question(model.Pick, id, options)
	q.Index = *earlier
	picked := g.Chooser.Answer(q)
	if *earlier++; picked >= options {
		g.refuse(rules.ScheduleError("it answers %d to a choice of %s, whose options are 0 to %d", picked, rules.Who(id), options-1))
		picked = 0
	}
	if g.Watch != nil {
		g.story.noteChoice(id, model.Choice{Picked: picked, Options: options})
	}
	return picked
}

// blame records what went wrong in a robot's code.
func (g *Game) blame(slot int, f *fault) {
	if f.badInput != nil {
		g.refuse(f.badInput)
	} else {
		g.fault(slot, f.what)
	}
}

// fault records an illegal act. That of a Byzantine robot says nothing about the algorithm.
func (g *Game) fault(slot int, what string) {
	if g.Robots[slot].is(byzantine) {
		g.refuse(badinput.Mark(fmt.Errorf("the code for Byzantine robots is in error: robot %d %s", g.ids[slot], what)))
	} else {
		g.violate(invariants.LegalMoves, fmt.Sprintf("robot %d %s", g.ids[slot], what))
	}
}

// Computed reports whether a robot has chosen a new order in the last step.
func (g *Game) Computed(slot int) bool { return g.turn.computed.has(slot) }
