package fast

import (
	"gathercheck/internal/host"
	"gathercheck/internal/model"
	"gathercheck/internal/shape"
	"gathercheck/invariants"
)

// A status says how a round left a state.
type status uint8

const (
	goesOn status = iota
	// rests is goesOn at a time when other states are likely to be equal.
	rests
	// needsPort leaves the state in its round, to be played again once s.need is met.
	needsPort
	finished
	violated
	// admitted and dropped are a start that is checked, and a state that is not.
	admitted
	dropped
)

// restEvery bounds the rounds between rests, and so the length of a replay.
const restEvery = 64

// playRound plays a state's round, and any that can be skipped after it.
func (s *search) playRound(st *state) status {
	s.effort++
	if st.runs[0].bound == unadmitted {
		return s.admit(st)
	}
	if len(st.runs) == 2 {
		return s.playBoth(st)
	}
	r, steps := &st.runs[0], &s.steps[0]
	if status := s.decide(st, r, steps); status != goesOn {
		return status
	}
	return st.advance(steps.span, s.move(st, r, steps, steps.span))
}

// advance moves the clock on. alarm says that a long action ends in the new round.
func (st *state) advance(span int, alarm bool) status {
	st.round += span
	if alarm || st.round%restEvery == 0 {
		return rests
	}
	return goesOn
}

// decide plays a round up to its moves, which it leaves in steps.
func (s *search) decide(st *state, r *run, steps *steps) status {
	legal := s.computeOrUndo(st, r)
	if legal && !s.need.open && !s.planSkip(st, r, steps) {
		legal = s.planMoves(r, steps)
	}
	switch {
	case s.need.open:
		return needsPort
	case !legal:
		return violated
	}
	return s.judge(st, r, steps)
}

// compute steps the robots that are due, and again after each exchange. It returns
// false on a fault.
func (s *search) compute(st *state, r *run) (legal bool) {
	var due shape.Set
	for slot := range r.bodies {
		if r.bodies[slot].gait == arrived {
			s.planStride(r, slot)
		}
		if r.bodies[slot].wakeAt <= st.round {
			due |= shape.One(slot)
		}
	}
	if due == 0 {
		return true
	}
	v := &s.view
	v.state, v.run = st, r
	for exchanges := 0; due != 0; exchanges++ {
		if exchanges > model.MaxExchanges || !s.stepAll(due) {
			return false
		}
		due = v.publish(due)
	}
	return true
}

// stepAll steps each robot, even after a fault in another, as the reference does.
func (s *search) stepAll(due shape.Set) (legal bool) {
	defer func() {
		if due != 0 && recover() != nil {
			s.stepAll(due & (due - 1))
			legal = false
		}
	}()
	for legal = true; due != 0; due &= due - 1 {
		legal = s.step(due.First()) && legal
	}
	return legal
}

// step runs one robot until it chooses something that takes time.
func (s *search) step(slot int) (legal bool) {
	v := &s.view
	b, mind := &v.run.bodies[slot], v.run.minds[slot]
	v.slot, v.body, v.signs[slot] = slot, b, b.sign()
	for range model.MaxInstant {
		s.effort++
		order := model.Open(mind.Step(v))
		if v.run.metered {
			s.measure(mind.(host.Meter))
		}
		v.kinds[slot] = order.Kind
		if !s.adopt(v.run, slot, order, v.state.round) {
			return false
		}
		if b.wakeAt > v.state.round {
			return true
		}
	}
	return false
}

func (s *search) measure(meter host.Meter) {
	if bits := meter.MemoryBits(); bits > s.outcome.MemoryBits && s.discover() {
		s.outcome.MemoryBits = bits
	}
}

// adopt writes an order into a body, all but its kind, which others could see.
func (s *search) adopt(r *run, slot int, order model.Order, round int) (legal bool) {
	b := &r.bodies[slot]
	b.wakeAt, b.wake, b.leader = round+1, order.Wakes(), 0
	if b.gait != idle && order.Kind != model.Resume && order.Kind != model.Exchange {
		b.dropErrand()
	}
	switch order.Kind {
	case model.Move, model.Back:
		b.setMove(order)
	case model.Follow:
		b.leader = int8(model.SlotOf(order.Leader()))
	case model.Wait:
		b.wakeAt = order.Arg
	case model.Escort:
		b.wakeAt, b.leader, b.from = order.Arg, int8(model.SlotOf(order.Leader())), nowhere
	case model.Run:
		b.wakeAt = order.Arg
		s.startErrand(r, slot, order.Errand, order.Arg-round)
	case model.Resume:
		b.wakeAt = order.Arg
		return b.walking()
	case model.Invalid, model.Report, model.Fail:
		return false
	}
	return true
}

// setMove notes a Move or Back. Any port past the largest degree is as illegal as -1.
func (b *body) setMove(order model.Order) {
	b.move, b.port, b.alone = order.Kind, int8(max(-1, min(order.Arg, shape.MaxNodes))), order.Alone()
}

// planMoves works out the moves of one round. It returns false on a fault.
func (s *search) planMoves(r *run, steps *steps) (legal bool) {
	steps.span = 1
	for slot := range r.bodies {
		b := &r.bodies[slot]
		head, legal := r.head(b)
		if !legal {
			return false
		}
		if head.gait == onTrip && !s.tripHolds(r, r.slotOf(head)) {
			s.leaveTrip(r, r.slotOf(head))
		}
		to, alone, legal := s.destination(head)
		if !legal {
			return false
		}
		if alone && head != b {
			to = b.node
		}
		steps.single[slot] = [2]uint8{uint8(b.node), uint8(to)}
		steps.paths[slot] = steps.single[slot][:]
	}
	return true
}

// head returns the robot at the head of a chain of leaders.
func (r *run) head(b *body) (head *body, legal bool) {
	for range r.bodies {
		if b.kind != model.Follow && b.kind != model.Escort {
			return b, true
		}
		if b.leader < 0 {
			return nil, false
		}
		if r.bodies[b.leader].node != b.node {
			return b, b.kind == model.Escort
		}
		b = &r.bodies[b.leader]
	}
	return nil, false
}

func (r *run) slotOf(b *body) (slot int) {
	for &r.bodies[slot] != b {
		slot++
	}
	return slot
}

// destination returns where a robot that follows nobody goes.
func (s *search) destination(b *body) (to int8, alone, legal bool) {
	if b.gait == onTrip {
		t := s.tripOf(b)
		return int8(t.nodes[b.strides+1]), t.alone[b.strides], true
	}
	switch b.move {
	case model.Back:
		return b.from, b.alone, b.from != nowhere
	case model.Move:
		if b.port < 0 || int(b.port) >= s.degree[b.node] {
			return 0, false, false
		}
		return int8(s.neighbour(int(b.node), int(b.port))), b.alone, true
	}
	return b.node, false, b.move != model.Fail
}

// judge checks a round whose moves are legal.
func (s *search) judge(st *state, r *run, steps *steps) (status status) {
	running, stopping := false, false
	for slot := range r.bodies {
		b := &r.bodies[slot]
		running = running || !b.done()
		stopping = stopping || b.done() && b.wakeAt != model.Forever
	}
	if stopping && r.Problem == invariants.Gathering && r.occupied().Len() > 1 {
		return violated
	}
	if len(r.Invariants) > 0 {
		defer s.recoverCondition(&status)
		if r.Broken(s.world.of(st, r), st.round, false) != nil {
			return violated
		}
		if r.always && s.world.sawRound {
			steps.span = 1
		}
	}
	switch {
	case running && st.round < r.bound:
		return goesOn
	case running, r.Unsolved(s.census(r)) != "", r.Broken(s.world.of(st, r), st.round, true) != nil:
		return violated
	}
	return finished
}

// move takes every robot along its path for span rounds. It reports whether an action
// of several rounds ends then.
func (s *search) move(st *state, r *run, steps *steps, span int) (alarm bool) {
	var before [maxRobots]shape.Set
	for slot := range r.bodies {
		if r.bodies[slot].wake {
			before[slot] = r.company(r.bodies[slot].node)
		}
	}
	for slot := range r.bodies {
		s.travel(r, &r.bodies[slot], steps.paths[slot], span)
	}
	for slot := range r.bodies {
		if r.bodies[slot].gait == arrived {
			r.bodies[slot].token = r.escorted(slot)
		}
	}
	for slot := range r.bodies {
		switch b := &r.bodies[slot]; {
		case b.done():
			b.wakeAt, b.from = model.Forever, nowhere
		case b.wakeAt == st.round+span:
			alarm = alarm || b.kind >= model.Wait
			b.wakeUp()
		case b.wake && r.company(b.node) != before[slot]:
			b.wakeUp()
		}
	}
	return alarm
}

func (b *body) wakeUp() { b.wakeAt, b.kind, b.leader, b.wake = 0, model.Invalid, 0, false }

func (s *search) travel(r *run, b *body, p path, span int) {
	if r.Problem == invariants.Exploration {
		for _, node := range p[:min(span+1, len(p))] {
			r.visited |= shape.One(int(node))
		}
	}
	to := int8(p.at(span))
	switch {
	case b.gait == onTrip:
		s.stride(b, span)
	case to != b.node && b.kind != model.Escort:
		b.from = b.node
	}
	if b.gait == planned {
		b.gait = arrived
	}
	b.node, b.move, b.port, b.alone = to, model.Invalid, 0, false
}

// escorted reports whether a robot that escorts this one is on its node.
func (r *run) escorted(slot int) bool {
	for i := range r.bodies {
		if b := &r.bodies[i]; b.escorts(slot) && b.node == r.bodies[slot].node {
			return true
		}
	}
	return false
}

func (b *body) escorts(slot int) bool { return b.kind == model.Escort && int(b.leader) == slot }
