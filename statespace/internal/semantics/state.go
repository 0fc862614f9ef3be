package semantics

import (
	"iter"
	"math/bits"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
)

// A State is a run between two steps.
type State struct {
	Robots []Robot // by rising ID
	boards *boards
	// plan is the adversary's function, or nil if it has returned.
	plan    *plan
	visited uint64 // a bit for each node
	started bool
	// goodRound is true if the round at hand has had a good step, under the ending "recurring".
	goodRound bool

	// Steps, Round and Moves count the steps, rounds and moves so far.
	Steps, Round, Moves int
	// Counted is the rounds that count against the Limit.
	Counted, Limit int
	memoryLimit    int
}

// CopyFrom overwrites the state with another of a game with tables.
func (s *State) CopyFrom(other *State) {
	room := slices.Grow(s.Robots[:0], len(other.Robots))[:len(other.Robots)]
	*s = *other
	s.Robots = room
	for i := range room { // they are so few that a bulk copy is slower
		room[i] = other.Robots[i]
	}
}

// A Robot is one robot of a state.
type Robot struct {
	mind *mind
	// shown is the sign that others see. It differs from its mind's only within a pass.
	shown model.Sign
	// order is what it is doing, for so many more cycles as are left.
	order model.Order
	left  int
	// company is what it could tell of the robots on its node when it chose that order.
	company uint64
	// clock counts the cycles that it has ended.
	clock int

	node, origin, entry, exit int8
	// pending is the port of the move that it has chosen and not made, or noPort.
	pending int8
	status  status
	// stayed is true if a cycle has gone by since it learnt its entry and exit.
	stayed bool
}

const noPort = model.NoPort

type status uint8

const (
	dormant status = 1 << iota
	byzantine
	crashed
	terminated
	halted
	blocked
	// begun and ended tell of its cycle in the round at hand.
	begun
	ended
)

func (r *Robot) is(some status) bool { return r.status&some != 0 }
func (r *Robot) correct() bool       { return !r.is(byzantine | crashed) }
func (r *Robot) alive() bool         { return !r.is(dormant | crashed | terminated) }

// Node returns the node that the robot is on, or is leaving.
func (r *Robot) Node() int { return int(r.node) }

// Shown returns its sign.
func (r *Robot) Shown() model.Sign { return r.shown }

// Done reports whether it has terminated.
func (r *Robot) Done() bool { return r.is(terminated) }

func (g *Game) vanished(r *Robot) bool {
	return r.is(crashed) && g.spec.Model.Crash == algorithms.Vanish
}

func (g *Game) unseen(r *Robot) bool { return r.pending != noPort && g.spec.Model.UnseenInTransit }
func (g *Game) onNode(r *Robot) bool { return !g.vanished(r) && !g.unseen(r) }

// A set has a bit for each robot, by rising ID.
type set uint64

func only(slot int) set         { return 1 << slot }
func (s set) has(slot int) bool { return s>>slot&1 != 0 }
func (s set) count() int        { return bits.OnesCount64(uint64(s)) }
func (s set) first() int        { return bits.TrailingZeros64(uint64(s)) }
func (s set) last() int         { return bits.Len64(uint64(s)) - 1 }

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(rest.first()); {
			rest &= rest - 1
		}
	}
}

func (g *Game) everybody() set { return 1<<len(g.Robots) - 1 }

// with returns the robots that have any of the given bits of status.
func (g *Game) with(some status) (robots set) {
	for slot := range g.Robots {
		if g.Robots[slot].is(some) {
			robots |= only(slot)
		}
	}
	return robots
}

func (g *Game) correct() set { return g.everybody() &^ g.with(byzantine|crashed) }

// at returns the robots on a node.
func (g *Game) at(node int8) (robots set) {
	for slot := range g.Robots {
		if r := &g.Robots[slot]; r.node == node && g.onNode(r) {
			robots |= only(slot)
		}
	}
	return robots
}

// companyOf returns what a robot can tell of the robots on its node.
func (g *Game) companyOf(r *Robot) uint64 {
	g.need(g.dropped() & PendingMoves)
	if !g.spec.CountsCompany() {
		g.need(g.dropped() & RobotNames)
	}
	return g.spec.Company(uint64(g.at(r.node)))
}
