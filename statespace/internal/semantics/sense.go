package semantics

// All that robots, conditions and the adversary's function read of a state, and all that they do to
// it, is an op. Their code is deterministic, so the same answers to its ops lead to the same result.
// That lets memo.go remember results, and key.go leave out what no op has read.

import (
	"slices"

	"gathercheck/internal/model"
)

type op struct {
	kind opKind
	a, b int
	sign model.Sign
}

type answer struct {
	n    int
	sign model.Sign
}

type opKind uint8

const (
	// The robot that computes. A place is a number that a look has given, or 0 for its own node.
	ownSlot opKind = iota
	ownClock
	wasHalted
	wasBlocked
	isEscorted
	ownInput
	degreeAt    // place a
	entryAt     // place a
	peersAt     // place a
	peerCountAt // place a
	allOthers   //
	otherCount  //
	peerIn      // slot a
	missingAt   // port a
	lookFrom    // place a, port b
	graphFact   // fact a

	// The ID in slot a.
	idBit    // bit b
	idLonger // than b bits
	idValue

	// The world.
	worldRound
	worldMoves
	correctSet
	closestPair
	countAt             // node a
	boardAt             // node a
	robotIn             // slot a
	originOf            // slot a
	memoryOf            // slot a
	inputOf             // slot a
	lastFixed = inputOf // the answers up to here do not change while code runs
)

const (
	// The robot that computes.
	ownEntry opKind = lastFixed + 1 + iota
	ownExit
	forgetPorts
	readBoard
	writeBoard
	enterPhase // the Role of sign
	robotPicks // among a options

	// The adversary's function.
	strategyPicks // among a options
	orderPause    // slot a
	orderCrash    // slot a
	orderCut      // the edge from a to b
	orderWrite    // index a of the boards

	opKinds
)

// A place is a node that the robot that computes has looked at.
type place struct {
	node, entry int8
	// port is the one of its own node along which it looked, and hops how far.
	port, hops int8
}

// do performs an op. Its arguments have been checked.
func (g *Game) do(o *op) answer {
	g.need(g.reductions.readBy[o.kind])
	switch {
	case o.kind < idBit:
		return g.senseAround(o)
	case o.kind < worldRound:
		return answer{n: g.IDUses[o.a].read(o.kind, g.ids[o.a], o.b)}
	case o.kind <= lastFixed:
		return g.senseWorld(o)
	case o.kind < strategyPicks:
		return g.act(o)
	}
	return answer{n: g.order(o)}
}

func (g *Game) senseAround(o *op) (a answer) {
	v := &g.view
	r := &g.Robots[v.slot]
	switch o.kind {
	case ownSlot:
		a.n = v.slot
	case ownClock:
		a.n = g.readCounter(clocks, r.clock)
	case wasHalted:
		a.n = bit(r.is(halted))
	case wasBlocked:
		g.need(blockedMoves)
		a.n = bit(r.is(blocked))
	case isEscorted:
		a.n = bit(g.escorts(v.slot) != 0)
	case ownInput:
		a.sign = g.boards.signs[len(g.ports)+v.slot]
	case degreeAt:
		a.n = len(g.ports[v.places[o.a].node])
	case entryAt:
		a.n = int(v.places[o.a].entry)
	case peersAt:
		a.n = int(g.see(v.places[o.a]))
	case peerCountAt:
		a.n = g.see(v.places[o.a]).count()
	case allOthers:
		a.n = int(g.others())
	case otherCount:
		a.n = g.others().count()
	case peerIn:
		a = answer{bit(g.Robots[o.a].is(terminated)), g.Robots[o.a].shown}
	case missingAt:
		a.n = bit(g.isMissing(int(r.node), o.a))
	case lookFrom:
		a.n = g.look(v.places[o.a], o.b)
	case graphFact:
		a.n = g.fact(o.a)
	}
	return a
}

// see returns the robots on a place, but for the one that computes.
func (g *Game) see(at place) set {
	peers := g.at(at.node) &^ only(g.view.slot)
	if g.Watch != nil {
		g.story.noteSight(g.view.slot, at, peers)
	}
	return peers
}

// others returns the robots that have not vanished, but for the one that computes.
func (g *Game) others() (robots set) {
	for slot := range (g.everybody() &^ only(g.view.slot)).all() {
		if !g.vanished(&g.Robots[slot]) {
			robots |= only(slot)
		}
	}
	return robots
}

// look returns the number of the place behind a port, or 0 if the edge is missing.
func (g *Game) look(from place, port int) int {
	if g.isMissing(int(from.node), port) {
		return 0
	}
	next := place{node: int8(g.ports[from.node][port]), entry: g.entries[from.node][port], port: from.port, hops: from.hops + 1}
	if from.hops == 0 {
		next.port = int8(port)
	}
	g.view.places = append(g.view.places, next)
	return len(g.view.places) - 1
}

// escorts returns the robots on a robot's node that escort it.
func (g *Game) escorts(slot int) (robots set) {
	for other := range g.at(g.Robots[slot].node).all() {
		if order := &g.Robots[other].order; order.Kind == model.Escort && order.Leader() == model.IDOf(slot) {
			robots |= only(other)
		}
	}
	return robots
}

// The facts that a model's Known can list.
const (
	robotCount = iota
	maxDegree
	edgeCount
	diameter
)

func (g *Game) fact(which int) (value int) {
	for u, row := range g.ports {
		switch which {
		case robotCount:
			return len(g.Robots)
		case maxDegree:
			value = max(value, len(row))
		case edgeCount:
			value += len(row)
		case diameter:
			value = max(value, slices.Max(g.distances()[u]))
		}
	}
	if which == edgeCount {
		return value / 2
	}
	return value
}

func (g *Game) senseWorld(o *op) (a answer) {
	switch o.kind {
	case worldRound:
		a.n, g.turn.timed = g.readCounter(rounds, g.Round), true
	case worldMoves:
		a.n = g.readCounter(moves, g.Moves)
	case correctSet:
		a.n = int(g.correct())
	case closestPair:
		a.n = g.closest()
	case countAt:
		a.n = (g.at(int8(o.a)) & g.correct()).count()
	case boardAt:
		a.sign = g.boards.signs[o.a]
	case inputOf:
		a.sign = g.boards.signs[len(g.ports)+o.a]
	case originOf:
		g.need(origins)
		a.n = int(g.Robots[o.a].origin)
	case robotIn:
		r := g.inspect(o.a)
		a = answer{model.IndexOf(r.mind.phase)<<24 | bit(g.unseen(r))<<16 | int(r.status&(dormant|terminated))<<8 | int(r.node), r.shown}
	case memoryOf:
		a.n = g.numberOf(g.inspect(o.a).mind)
	}
	return a
}

// inspect returns a robot to a condition.
func (g *Game) inspect(slot int) *Robot {
	r := &g.Robots[slot]
	if r.is(crashed) {
		g.need(remains)
	}
	return r
}

func (g *Game) closest() int {
	closest, placed := -1, set(0)
	for slot := range g.correct().all() {
		r := &g.Robots[slot]
		if g.unseen(r) {
			continue
		}
		for other := range placed.all() {
			if d := g.distances()[r.node][g.Robots[other].node]; closest < 0 || d < closest {
				closest = d
			}
		}
		placed |= only(slot)
	}
	return closest
}

func (g *Game) act(o *op) (a answer) {
	slot := g.view.slot
	r := &g.Robots[slot]
	switch o.kind {
	case ownEntry:
		g.needPort(r, entryPorts)
		a.n = int(r.entry)
	case ownExit:
		g.needPort(r, exitPorts)
		a.n = int(r.exit)
	case forgetPorts:
		r.entry, r.exit = noPort, noPort
	case readBoard:
		g.turn.readers |= only(slot)
		a.sign = g.boards.signs[r.node]
	case writeBoard:
		g.turn.writers |= only(slot)
		g.write(write{int(r.node), o.sign})
	case enterPhase:
		if !slices.Contains(g.Phases, o.sign.Role) {
			g.Phases = append(g.Phases, o.sign.Role)
		}
	case robotPicks:
		a.n = g.pick(g.ids[slot], &g.turn.choices[slot], o.a)
	}
	return a
}

func (g *Game) order(o *op) (picked int) {
	switch orders := &g.orders; o.kind {
	case strategyPicks:
		return g.pick(0, &orders.choices, o.a)
	case orderPause:
		orders.paused |= only(o.a)
	case orderCrash:
		orders.struck |= only(o.a)
	case orderCut:
		orders.cuts = append(orders.cuts, model.EdgeOf(o.a, o.b))
	case orderWrite:
		orders.writes = append(orders.writes, write{o.a, o.sign})
	}
	return 0
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// An IDUse is what has been read of one robot's ID, besides its place in the order of IDs.
type IDUse struct {
	// Bits has a bit for each that was read, and Lengths for each length that it was compared with.
	Bits, Lengths uint64
}

func (u *IDUse) read(kind opKind, id, bits int) int {
	switch bits = min(bits, 62); kind {
	case idBit:
		u.Bits |= 1 << bits
		return id >> bits & 1
	case idLonger:
		u.Lengths |= 1 << bits
		return bit(id>>bits != 0)
	}
	u.Bits = ^uint64(0)
	return id
}

// Alike reports whether two IDs would have given the same answers.
func (u IDUse) Alike(a, b int) bool {
	for bits := range set(u.Lengths).all() {
		if (a>>bits != 0) != (b>>bits != 0) {
			return false
		}
	}
	return uint64(a^b)&u.Bits == 0
}
