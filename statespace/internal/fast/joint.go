package fast

// The summary of errands whose robots react to company: all ways in which they can be walked in
// step, up to the first round in which a robot is due.
//
// Each state of a walk, which is a robot's errand and place, gets a number, and the states that can
// follow it are worked out once. A round is then a tuple of numbers, and equal tuples of one round merge.

import (
	"slices"

	"gathercheck/internal/graph"
	"gathercheck/internal/model"
)

// Past these sizes, the attempt gives up.
const maxWalkStates, maxTuples = 1 << 20, 1 << 24

// A walkState is a body without its sign, action and clock, and its walker if it has one.
type walkState struct {
	body   body
	walker *model.Walker
	// next lists the walk states after one round, if company does not halt it. It is nil until needed.
	next []successor
}

// A successor is a walk state, with a copy of what a round needs to know of it.
type successor struct {
	state   int32
	node    int8
	company reaction
}

// maxJoint is the most robots that are walked in step. More would have too many tuples.
const maxJoint = 8

// A tuple has a walk state for each slot.
type tuple [maxJoint]int32

// A jointEnd is the walk states after so many rounds, and the robots that company has woken.
type jointEnd struct {
	tuple
	rounds int
	woken  slots
}

type jointStart struct {
	tuple
	span int
}

type jointWalks struct {
	*errands
	mover   *mover
	states  []*walkState
	numbers map[string]int32
	// halted[node] is the walk state of a robot that has halted there.
	halted [graph.MaxNodes]int32
	known  map[jointStart][]jointEnd

	scratch model.Walker
	key     []byte
	// The search for ends: the tuples of this round and the next, and the ends so far.
	now, then tupleSet
	ends      []jointEnd
	ended     map[jointEnd]bool
}

func newJointWalks(e *errands, mv *mover) jointWalks {
	return jointWalks{errands: e, mover: mv, numbers: map[string]int32{}, known: map[jointStart][]jointEnd{}}
}

// leap gives the robots the walk states of one of the ends, and returns the rounds until then.
func (x *jointWalks) leap(r *run, span int) (rounds int, ok bool) {
	for slot := range r.bodies {
		if slot == maxJoint || r.bodies[slot].kind == model.Escort {
			return 0, false
		}
	}
	if x.states == nil {
		for node := range x.net.N {
			x.halted[node] = x.intern(body{node: int8(node), from: nowhere, company: halted}, nil)
		}
	}
	start := jointStart{span: span}
	for slot := range r.bodies {
		start.tuple[slot] = x.intern(walkOf(&r.bodies[slot]), r.walkers[slot])
	}
	ends, known := x.known[start]
	if !known {
		ends = x.search(r, start)
		x.known[start] = ends
	}
	if x.meter.halt {
		return 0, false
	}
	l := &ends[x.forks.Choose(len(ends))]
	for slot := range r.bodies {
		r.assume(slot, x.states[l.tuple[slot]])
		if l.woken.has(slot) {
			r.makeDue(slot)
		}
	}
	return l.rounds, true
}

func walkOf(b *body) body {
	p := body{node: b.node, from: nowhere, company: b.company}
	if b.mode != idle {
		p.from, p.errand, p.mode, p.progress, p.token = b.from, b.errand, b.mode, b.progress, b.token
		p.move, p.port, p.alone = b.move, b.port, b.alone
	}
	return p
}

// assume gives a robot a walk state. One without an errand keeps its own ports.
func (r *run) assume(slot int, p *walkState) {
	b, q := &r.bodies[slot], &p.body
	b.node = q.node
	if b.mode != idle {
		b.from, b.errand, b.mode, b.progress, b.token = q.from, q.errand, q.mode, q.progress, q.token
		b.move, b.port, b.alone = q.move, q.port, q.alone
	}
	if q.company == halted {
		b.halt()
	}
	if b.hasWalker() {
		r.walker(slot).CopyFrom(p.walker)
	}
}

func (x *jointWalks) intern(b body, w *model.Walker) int32 {
	x.key = append(x.key[:0], bytesOf(&b, 1)...)
	if b.hasWalker() {
		x.key = w.AppendState(x.key, x.callee)
	}
	number, known := x.numbers[string(x.key)]
	if !known {
		p := &walkState{body: b}
		x.meter.effort += storeEffort
		if b.hasWalker() {
			p.walker = new(model.Walker)
			p.walker.CopyFrom(w)
		}
		number = int32(len(x.states))
		x.numbers[string(x.key)], x.states = number, append(x.states, p)
	}
	return number
}

// successors returns what can follow a walk state.
func (x *jointWalks) successors(p *walkState) []successor {
	var choices model.Odometer
	for more := p.next == nil; more && !x.meter.halt; more = choices.Next() {
		x.meter.poll()
		b, w := p.body, &x.scratch
		if b.mode == starting {
			w.Restart(x.run[b.errand])
		} else if b.hasWalker() {
			w.CopyFrom(p.walker)
		}
		x.meter.effort++
		if b.unplanned() {
			x.planMove(&b, w, &choices)
		}
		if b.mode == planned {
			to, legal := x.mover.ownDestination(&b)
			if !legal || len(x.states) > maxWalkStates {
				x.meter.fail(errGaveUp)
				break
			}
			b.node, b.from, b.mode = to, b.node, arrived
			b.clearMove()
		}
		if next := (successor{x.intern(b, w), b.node, b.company}); !slices.Contains(p.next, next) {
			p.next = append(p.next, next)
		}
	}
	return p.next
}

func (x *jointWalks) search(r *run, start jointStart) []jointEnd {
	x.ends, x.ended = nil, map[jointEnd]bool{}
	x.then.clear()
	x.then.add(&start.tuple)
	for rounds := 1; len(x.then.tuples) > 0; rounds++ {
		x.now, x.then = x.then, x.now
		x.then.clear()
		for i := range x.now.tuples {
			if len(x.then.tuples)+len(x.ends) > maxTuples {
				x.meter.fail(errGaveUp)
			}
			x.meter.poll()
			if x.meter.halt {
				return nil
			}
			x.expand(r, &x.now.tuples[i], rounds, start.span)
		}
	}
	return x.ends
}

// expand plays one round from a tuple, with every choice of successors.
func (x *jointWalks) expand(r *run, t *tuple, rounds, span int) {
	var (
		options [maxJoint][]successor
		before  [maxJoint]slots
		at      [graph.MaxNodes]slots
		pick    [maxJoint]int
	)
	robots, walks := len(r.bodies), false
	for slot := range robots {
		p := x.states[t[slot]]
		options[slot], walks = x.successors(p), walks || p.body.walking()
		at[p.body.node&lastNode] |= only(slot)
	}
	for slot := range robots {
		before[slot] = at[x.states[t[slot]].body.node&lastNode]
	}
	if !walks || x.meter.halt {
		x.addEnd(jointEnd{tuple: *t, rounds: span})
		return
	}
	for slot := 0; slot < robots; x.meter.effort++ {
		at = [graph.MaxNodes]slots{}
		for slot := range robots {
			at[options[slot][pick[slot]].node&lastNode] |= only(slot)
		}
		l := jointEnd{rounds: rounds}
		for slot := range robots {
			next := options[slot][pick[slot]]
			l.tuple[slot] = next.state
			switch {
			case !r.tellsApart(at[next.node&lastNode], before[slot]):
			case next.company == halts:
				l.tuple[slot] = x.halted[next.node&lastNode]
			case next.company == wakes:
				l.woken |= only(slot)
			}
		}
		if l.woken != 0 || rounds == span {
			x.addEnd(l)
		} else {
			x.then.add(&l.tuple)
		}
		for slot = 0; slot < robots && pick[slot] == len(options[slot])-1; slot++ {
			pick[slot] = 0
		}
		if slot < robots {
			pick[slot]++
		}
	}
}

func (x *jointWalks) addEnd(l jointEnd) {
	if !x.ended[l] {
		x.ended[l], x.ends = true, append(x.ends, l)
	}
}
