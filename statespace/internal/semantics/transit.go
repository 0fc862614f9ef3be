package semantics

// Under "async", moves are made at once for as long as nothing has watched where the robots are.
//
// Take any run, keep its computing as it is, and make each move in the step in which it is chosen. A robot that
// sees only the graph, its own state and the boards then reads all the same, and so does all the same. The run
// ends on the same nodes after the same moves, or it does not end. No cycle takes longer, so by each step at
// least as many rounds have ended. So the runs without pending moves have every violation and every worst case.
//
// That fails if a robot sees or follows another, if a condition reads the round, or if a bound cuts a run
// short. Those are noted like any other read: see key.go.

import (
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
)

// mayMoveAtOnce reports whether nothing but those reads could tell when a move is made. A setting that is not listed may.
func mayMoveAtOnce(spec *rules.Spec) bool {
	watches := func(inv invariants.Invariant) bool { return !inv.AtEnd }
	if spec.Model.Scheduler != algorithms.Async || spec.Adversary != nil || spec.Problem == invariants.Gathering ||
		slices.ContainsFunc(spec.Invariants, watches) {
		return false
	}
	for setting := range rules.Settings(spec.Model) {
		if !slices.Contains([]string{"scheduler", "in_transit", "whiteboards", "sight", "talk", "hidden", "known", "message_bits"}, setting) {
			return false
		}
	}
	return true
}

// watchesMoves reports whether an op's answer may depend on when moves are made. One that is not listed may.
func (kind opKind) watchesMoves() bool {
	switch kind {
	case ownSlot, ownClock, wasHalted, wasBlocked, ownInput, degreeAt, entryAt, missingAt, lookFrom, graphFact, idBit, idLonger, idValue,
		ownEntry, ownExit, forgetPorts, readBoard, writeBoard, enterPhase, robotPicks:
		return false
	case worldMoves, correctSet, closestPair, countAt, boardAt, robotIn, originOf, memoryOf: // conditions see only the start and the end
		return false
	}
	return true
}

// mayHoldMoves reports whether the adversary is asked which pending moves to make.
func (g *Game) mayHoldMoves() bool {
	return g.spec.Model.Scheduler == algorithms.Async && g.dropped()&PendingMoves == 0
}
