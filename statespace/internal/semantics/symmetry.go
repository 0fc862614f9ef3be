package semantics

// States that differ only in which robot is which, or by an automorphism of the port-labelled graph,
// have one canonical key.
//
// A step treats all robots alike, and all nodes that such an automorphism swaps. Code can tell them
// apart only by an op that takes or gives a robot's slot or a node's number, and those ops are noted
// like any other read: see key.go. While there has been none, the steps from two such states match
// one to one, with the same outcomes and with targets that are again alike. So the two have the same
// violations and longest paths. And a cycle of canonical keys is a real one, if it is gone round often enough.

import (
	"bytes"
	"math"
	"slices"

	"gathercheck/internal/graph"
)

type symmetries struct {
	// toLeast has, for each node, the automorphism that takes it to the least node of its orbit.
	toLeast [][]int
	// The rest is room for keys.
	candidate, robots []byte
	parts             [][]byte
}

// findSymmetries returns the names that canonical keys may leave out.
func (g *Game) findSymmetries() (names Part) {
	s := &g.symmetries
	if len(g.ids) > 1 {
		names |= RobotNames
	}
	if hasBoards := g.spec.Model.Whiteboards || g.spec.Adversary != nil; !hasBoards {
		s.toLeast = graph.LeastImages(g.ports)
	}
	if s.toLeast != nil {
		names |= NodeNames
	}
	return names
}

// names returns what code can tell apart by an op. An op that is not listed may tell everything.
func (kind opKind) names(hidesIDs bool) Part {
	switch kind {
	case ownClock, wasHalted, wasBlocked, ownInput, degreeAt, entryAt, peerCountAt, otherCount, missingAt, lookFrom, graphFact,
		worldRound, worldMoves, closestPair, ownEntry, ownExit, forgetPorts, readBoard, writeBoard, enterPhase, robotPicks, strategyPicks:
		return 0
	case peersAt, allOthers, peerIn:
		if hidesIDs { // rules.Spec.Restrict drops the slots, and orders peers by their appearance
			return 0
		}
		return RobotNames
	case ownSlot, isEscorted, idBit, idLonger, idValue, correctSet:
		return RobotNames
	case countAt, boardAt, orderCut:
		return NodeNames
	}
	return RobotNames | NodeNames
}

// NoteCycle is told of a cycle of canonical keys that closes within so many rounds. If the real cycle may not
// close within the most that a replay will play, keys need the names.
func (g *Game) NoteCycle(rounds, most int) {
	free, laps := g.dropped()&(RobotNames|NodeNames), 1.0
	if free&NodeNames != 0 {
		laps *= float64(len(g.ports))
	}
	if free&RobotNames != 0 {
		laps *= math.Exp(float64(len(g.ids)) / math.E) // no permutation has a higher order
	}
	if float64(rounds)*laps > float64(most) {
		g.need(free)
	}
}

// AppendCanonicalKey appends the same key for all states that are alike, as long as their names are
// not Kept. It leaves the game in one of those states.
func (g *Game) AppendCanonicalKey(b []byte) []byte {
	s, free := &g.symmetries, g.dropped()
	if free&NodeNames == 0 {
		return g.appendSortedKey(b, free)
	}
	// Where one node goes settles an automorphism. So it is enough to try those that take a correct
	// robot to the least node that it can have, and the first robot will do if robots have names.
	anchors, start := g.correct(), len(b)
	if free&RobotNames == 0 {
		anchors = only(anchors.first())
	}
	for slot := range anchors.all() {
		g.renameNodes(s.toLeast[g.Robots[slot].node])
		s.candidate = g.appendSortedKey(s.candidate[:0], free)
		if len(b) == start || bytes.Compare(s.candidate, b[start:]) < 0 {
			b = append(b[:start], s.candidate...)
		}
	}
	return b
}

func (g *Game) renameNodes(to []int) {
	for slot := range g.Robots {
		r := &g.Robots[slot]
		r.node = int8(to[r.node])
	}
	visited := uint64(0)
	for node := range set(g.visited).all() {
		visited |= 1 << to[node]
	}
	g.visited = visited
}

// appendSortedKey is AppendKey, with the robots in order of their bytes if their names are free.
func (g *Game) appendSortedKey(b []byte, free Part) []byte {
	if free&RobotNames == 0 {
		return g.AppendKey(b)
	}
	s := &g.symmetries
	s.robots, s.parts = s.robots[:0], s.parts[:0]
	for slot := range g.Robots {
		start := len(s.robots)
		s.robots = g.appendRobot(s.robots, &g.Robots[slot])
		s.parts = append(s.parts, s.robots[start:])
	}
	slices.SortFunc(s.parts, bytes.Compare)
	b = g.appendShared(b)
	for _, robot := range s.parts {
		b = append(b, robot...)
	}
	return b
}
