package semantics

import (
	"fmt"

	"gathercheck/algorithms"
	"gathercheck/internal/badinput"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
)

// chooseMoves settles the port by which each active robot wants to leave.
func (g *Game) chooseMoves() {
	for slot := range g.Robots {
		g.turn.leave[slot] = noPort
	}
	for slot := range g.turn.active.all() {
		g.turn.leave[slot] = int8(g.departure(slot))
	}
}

// departure returns the move of the head of a robot's chain of leaders.
func (g *Game) departure(slot int) int {
	head := slot
	for range g.Robots {
		if !g.turn.active.has(head) {
			return noPort
		}
		leader := g.leader(head)
		if leader < 0 {
			port, alone := g.ownMove(head)
			if alone && head != slot {
				return noPort
			}
			return port
		}
		head = leader
	}
	// So many links have led into a cycle, and as many again go all round it.
	excused := g.Robots[slot].is(byzantine)
	for range g.Robots {
		excused, head = excused || g.Robots[head].is(byzantine), g.leader(head)
	}
	if !excused {
		g.fault(slot, "follows a chain of leaders that runs in a circle")
	}
	return noPort
}

// leader returns the robot on its node that an active robot follows, or -1.
func (g *Game) leader(slot int) int {
	r := &g.Robots[slot]
	if r.order.Kind != model.Follow && r.order.Kind != model.Escort {
		return -1
	}
	g.need(g.dropped() & PendingMoves)
	switch leader := model.SlotOf(r.order.Leader()); {
	case leader < 0:
		g.fault(slot, "follows the zero ID")
	case leader >= len(g.Robots):
		g.fault(slot, "follows an ID from another run")
	case g.at(r.node).has(leader):
		return leader
	case r.order.Kind == model.Follow:
		g.fault(slot, fmt.Sprintf("follows robot %d, which is not on its node", g.ids[leader]))
	}
	return -1
}

// ownMove returns the move of a robot that follows nobody.
func (g *Game) ownMove(slot int) (port int, alone bool) {
	r := &g.Robots[slot]
	order, errand, degree := &r.order, &r.mind.errand, len(g.ports[r.node])
	if errand.walking() {
		order = &errand.next
	}
	switch order.Kind {
	case model.Fail:
		if errand.walking() {
			g.blame(slot, errand.fault)
		}
	case model.Back:
		if g.needPort(r, entryPorts); r.entry != noPort {
			return int(r.entry), order.Alone()
		}
		g.fault(slot, "goes back, but knows no port of arrival")
	case model.Move, model.Take:
		if order.Arg >= 0 && order.Arg < degree {
			return order.Arg, order.Alone()
		}
		g.fault(slot, fmt.Sprintf("leaves by port %d, which a node of degree %d does not have", order.Arg, degree))
	}
	return noPort, false
}

// endComputing makes each new move pending, or blocks it. The cycle of a robot that stays ends here.
func (g *Game) endComputing() {
	if g.Watch != nil {
		g.story.leaders = g.leaders()
	}
	for slot := range g.turn.active.all() {
		r, port := &g.Robots[slot], g.turn.leave[slot]
		r.status, r.stayed = r.status&^blocked|begun, true
		switch {
		case port == noPort:
			r.status |= ended
		case !g.isMissing(int(r.node), int(port)):
			r.pending, r.entry, r.exit, r.stayed = port, noPort, noPort, false
		case r.mind.errand.walking():
			g.refuse(badinput.Mark(fmt.Errorf("the errand %s of robot %d %w", r.mind.errand.kind.Name, g.ids[slot], rules.ErrMissingEdge)))
		default:
			r.status |= ended | blocked
		}
		r.pass(1)
	}
}

// pass lets some of the robot's cycles go by. An order that is over is forgotten, unless company
// can still halt it or it tells others of an escort.
func (r *Robot) pass(cycles int) {
	if r.clock += cycles; r.left < model.Forever {
		r.left -= cycles
	}
	if r.left == 0 && r.order.Kind != model.Escort && !r.order.Halts() {
		r.order, r.company = model.Order{}, 0
	}
}

// move is part 7 of a step. The moves that the adversary lets happen are made at once.
func (g *Game) move() {
	moving, mayHold := set(0), g.mayHoldMoves()
	for slot := range g.Robots {
		r := &g.Robots[slot]
		free := r.pending != noPort && !g.orders.paused.has(slot)
		if !free || mayHold && g.suffers(slot, model.Hold) {
			continue
		}
		if moving |= only(slot); r.is(begun) {
			r.status |= ended
		}
	}
	counted := g.countRound(moving)
	if g.Bad && counted > g.Limit {
		g.violate(g.spec.EndingInvariant(), g.lateness())
		g.Late = true
		g.need(Deadline | g.dropped()&PendingMoves)
		return
	}
	g.show(moving)
	for slot := range moving.all() {
		g.cross(&g.Robots[slot])
	}
	// Unless a crash comes first, the next step will explore these nodes. Doing it now makes more states equal.
	if g.plan == nil && !g.MayCrash() {
		g.explore()
	}
	g.Steps, g.Moves, g.Counted = g.Steps+1, g.Moves+g.Moved, counted
	if g.EndsRound {
		g.Round, g.goodRound = g.Round+1, false
		for slot := range g.Robots {
			g.Robots[slot].status &^= begun | ended
		}
	}
}

func (g *Game) cross(r *Robot) {
	if r.order.Kind != model.Escort {
		r.entry, r.exit = g.entries[r.node][r.pending], r.pending
	}
	r.node, r.pending = int8(g.ports[r.node][r.pending]), noPort
	if !r.is(byzantine) {
		g.Moved++
	}
}

// countRound settles whether the step ends a round and whether it is bad. It returns the rounds that
// then count against the bound.
func (g *Game) countRound(moving set) (counted int) {
	g.EndsRound, g.Bad = g.roundIsOver(), true
	switch {
	case g.ends(algorithms.Stable):
		needsRest := g.spec.Problem == invariants.Gathering || g.spec.Problem == invariants.Dispersion
		g.Bad = !g.turn.good || needsRest && moving&g.correct() != 0
	case g.ends(algorithms.Recurring) && g.turn.good:
		g.goodRound, g.visited = true, 0
	}
	switch g.Restarts = g.EndsRound && g.goodRound; {
	case g.Restarts:
		return 1
	case g.EndsRound:
		return g.Counted + 1
	}
	return g.Counted
}

// roundIsOver reports whether each robot that the round waits for has begun and ended a cycle in it.
func (g *Game) roundIsOver() bool {
	excused := byzantine | crashed | terminated | ended
	if g.spec.Model.MaxDelay != algorithms.AnyDelay {
		excused |= dormant
	}
	return g.with(excused) == g.everybody()
}
