package reference

import (
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
)

// A robot is its own algorithms.View, which documents these methods.
var _ algorithms.View = (*robot)(nil)

func (r *robot) Round() int   { return r.run.round }
func (r *robot) Degree() int  { return len(r.run.ports[r.node]) }
func (r *robot) Entry() int   { return r.entry }
func (r *robot) Exit() int    { return r.exit }
func (r *robot) ForgetPorts() { r.entry, r.exit = model.NoPort, model.NoPort }

func (r *robot) ID() model.ID                      { return r.id }
func (r *robot) Less(a, b model.ID) bool           { return r.run.Less(a, b) }
func (r *robot) Bit(id model.ID, i int) bool       { return r.run.Bit(id, i) }
func (r *robot) Longer(id model.ID, bits int) bool { return r.run.Longer(id, bits) }
func (r *robot) Value(id model.ID) int             { return r.run.Value(id) }

func (r *robot) Alone() bool { return r.company() == 1<<model.SlotOf(r.id) }

func (r *robot) Peers() (peers []model.Peer) {
	for _, other := range r.run.robots {
		if other != r && other.node == r.node {
			peers = append(peers, model.Peer{ID: other.id, Done: other.done, Sign: other.shown})
		}
	}
	return peers
}

func (r *robot) Peer(id model.ID) (model.Peer, bool) {
	for _, p := range r.Peers() {
		if p.ID == id {
			return p, true
		}
	}
	return model.Peer{}, false
}

func (r *robot) here() []*robot {
	return r.run.where(func(other *robot) bool { return other.node == r.node })
}

func (r *robot) Smallest() model.ID { return r.here()[0].id }

func (r *robot) Largest() model.ID {
	here := r.here()
	return here[len(here)-1].id
}

func (r *robot) SmallestShown(role model.Label) (least model.ID) {
	var none model.ID
	for _, p := range r.Peers() {
		if p.Sign.Role == role && p.Sign.ID != none && (least == none || r.Less(p.Sign.ID, least)) {
			least = p.Sign.ID
		}
	}
	return least
}

func (r *robot) Sign() model.Sign     { return r.sign }
func (r *robot) Show(sign model.Sign) { r.sign = sign }

func (r *robot) Phase(phase model.Label) {
	r.phase = phase
	if phase != (model.Label{}) && !slices.Contains(r.run.Phases, phase) {
		r.run.Phases = append(r.run.Phases, phase)
	}
}

func (r *robot) Fail(message string) model.Action {
	r.failure = message
	return model.Seal(model.Order{Kind: model.Fail})
}
