package semantics

import "slices"

// reductions say which of RobotNames, NodeNames and PendingMoves a game can do without.
type reductions struct {
	droppable Part
	// readBy has, for each kind of op, those of them that it needs.
	readBy [opKinds]Part
}

// Reduce switches the reductions on, before the first step. The game then no longer follows every schedule.
func (g *Game) Reduce() {
	r, hidesIDs := &g.reductions, slices.Contains(g.spec.Model.Hidden, "id")
	r.droppable = g.findSymmetries()
	if mayMoveAtOnce(g.spec) {
		r.droppable |= PendingMoves
	}
	for kind := range opKinds {
		r.readBy[kind] = kind.names(hidesIDs) & r.droppable
		if kind.watchesMoves() {
			r.readBy[kind] |= PendingMoves & r.droppable
		}
	}
}

// dropped returns the parts that the game does without for now.
func (g *Game) dropped() Part { return g.reductions.droppable &^ g.Kept.Parts }
