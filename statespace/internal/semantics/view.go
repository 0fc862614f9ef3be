package semantics

import (
	"errors"
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/badinput"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
)

// A view is the robot that computes. It implements algorithms.View, which documents these methods.
// It reads the state only by ops.
type view struct {
	identities
	slot   int
	mind   *mind
	places []place
	// restricted is the view without what the model hides.
	restricted algorithms.View
	// acted is true once the robot has chosen an action in this task.
	acted bool
	// timing is true if the wait that it is choosing has a length in place of a round.
	timing  bool
	failure string
	senses  model.Senses
	// last is room for a thought, in a game without tables.
	last thought
}

func (v *view) ask(kind opKind) int { return v.g.sense(op{kind: kind}).n }

func (v *view) StartTimer() int {
	v.timing = true
	return 0
}

func (v *view) Round() int        { return v.ask(ownClock) }
func (v *view) Degree() int       { return v.ask(degreeAt) }
func (v *view) Entry() int        { return v.ask(ownEntry) }
func (v *view) Exit() int         { return v.ask(ownExit) }
func (v *view) ForgetPorts()      { v.ask(forgetPorts) }
func (v *view) Blocked() bool     { return v.ask(wasBlocked) == 1 }
func (v *view) Halted() bool      { return !v.acted && v.ask(wasHalted) == 1 }
func (v *view) Input() model.Sign { return v.g.sense(op{kind: ownInput}).sign }
func (v *view) Choose(n int) int  { return v.g.choose(robotPicks, n) }
func (v *view) ID() model.ID      { return model.IDOf(v.ask(ownSlot)) }

// Here an opaque port is just its number.
func (v *view) node() *model.Place               { return &model.Place{Degree: v.Degree()} }
func (v *view) Ports() model.PortSet             { return v.node().Ports() }
func (v *view) Arrival() model.Port              { return model.PortOf(0, v.Entry()) }
func (v *view) First(s model.PortSet) model.Port { return new(model.Place).First(s) }
func (v *view) Take(p model.Port) model.Action   { return new(model.Place).Take(p) }
func (v *view) Number(p model.Port) int          { return new(model.Place).Number(p) }

func (v *view) company() set        { return set(v.ask(peersAt)) }
func (v *view) Alone() bool         { return v.PeerCount() == 0 }
func (v *view) PeerCount() int      { return v.ask(peerCountAt) }
func (v *view) Peers() []model.Peer { return v.peers(v.company()) }
func (v *view) Smallest() model.ID  { return model.IDOf((v.company() | only(v.ask(ownSlot))).first()) }
func (v *view) Largest() model.ID   { return model.IDOf((v.company() | only(v.ask(ownSlot))).last()) }

func (v *view) peer(slot int) model.Peer {
	seen := v.g.sense(op{kind: peerIn, a: slot})
	return model.Peer{ID: model.IDOf(slot), Done: seen.n == 1, Sign: seen.sign}
}

func (v *view) peers(robots set) (peers []model.Peer) {
	for slot := range robots.all() {
		peers = append(peers, v.peer(slot))
	}
	return peers
}

func (v *view) Peer(id model.ID) (model.Peer, bool) {
	if slot := model.SlotOf(id); slot >= 0 && v.company().has(slot) {
		return v.peer(slot), true
	}
	return model.Peer{}, false
}

func (v *view) SmallestShown(role model.Label) (least model.ID) {
	var none model.ID
	for _, p := range v.Peers() {
		if p.Sign.Role == role && p.Sign.ID != none && (least == none || v.Less(p.Sign.ID, least)) {
			least = p.Sign.ID
		}
	}
	return least
}

func (v *view) askGlobally(kind opKind) int {
	if !v.g.spec.Model.GlobalTalk {
		panic(badinput.Mark(errors.New(`a robot asks for the others, but the model has talk="local"`)))
	}
	return v.ask(kind)
}

func (v *view) Others() []model.Peer { return v.peers(set(v.askGlobally(allOthers))) }
func (v *view) OtherCount() int      { return v.askGlobally(otherCount) }

func (v *view) Missing(port int) bool {
	rules.CheckPort(port, v.Degree())
	return v.g.sense(op{kind: missingAt, a: port}).n == 1
}

func (v *view) Look(port int) algorithms.Place { return sight{v, 0, 0}.Look(port) }

// A sight implements algorithms.Place.
type sight struct {
	v           *view
	place, hops int
}

func (s sight) ask(kind opKind) int { return s.v.g.sense(op{kind: kind, a: s.place}).n }
func (s sight) Peers() []model.Peer { return s.v.peers(set(s.ask(peersAt))) }
func (s sight) PeerCount() int      { return s.ask(peerCountAt) }
func (s sight) Degree() int         { return s.ask(degreeAt) }
func (s sight) Entry() int          { return s.ask(entryAt) }

func (s sight) Look(port int) algorithms.Place {
	if most := s.v.g.spec.Model.Sight; s.hops >= most {
		panic(badinput.Mark(fmt.Errorf("a robot looks further than the model's sight=%d", most)))
	}
	rules.CheckPort(port, s.Degree())
	next := s.v.g.sense(op{kind: lookFrom, a: s.place, b: port}).n
	if next == 0 {
		return nil
	}
	return sight{s.v, next, s.hops + 1}
}

func (v *view) known(name string, fact int) int {
	if !slices.Contains(v.g.spec.Model.Known, name) {
		panic(rules.NotKnown(name))
	}
	return v.g.sense(op{kind: graphFact, a: fact}).n
}

func (v *view) RobotCount() int { return v.known("k", robotCount) }
func (v *view) MaxDegree() int  { return v.known("max_degree", maxDegree) }
func (v *view) EdgeCount() int  { return v.known("edges", edgeCount) }
func (v *view) Diameter() int   { return v.known("diameter", diameter) }

func (v *view) Sign() model.Sign     { return v.mind.sign }
func (v *view) Show(sign model.Sign) { v.mind.sign = sign }

func (v *view) Read() model.Sign {
	if !v.g.spec.Model.Whiteboards && v.g.spec.Adversary == nil {
		panic(rules.ErrNoBoards)
	}
	return v.g.sense(op{kind: readBoard}).sign
}

func (v *view) Write(sign model.Sign) {
	if !v.g.spec.Model.Whiteboards {
		panic(rules.ErrNoBoards)
	}
	v.g.sense(op{kind: writeBoard, sign: sign})
}

func (v *view) Phase(phase model.Label) {
	if phase != v.mind.phase && phase != (model.Label{}) && !v.mind.byzantine {
		v.g.sense(op{kind: enterPhase, sign: model.Sign{Role: phase}})
	}
	v.mind.phase = phase
}

func (v *view) Fail(message string) model.Action {
	v.failure = message
	return model.Seal(model.Order{Kind: model.Fail})
}
