package vm

import (
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/internal/script/lang"
)

// A question is something that a step asks of the world. Its answer is a number.
type question struct {
	topic topic
	a, b  model.ID
	owner model.Owner
	n     int32
}

type topic uint8

const (
	askNothing topic = iota
	askRound
	askDegree
	askPorts // their owner, and the degree
	askArrival
	askToken
	askBusy
	askHalted
	askID
	askAlone
	askCount   // of peers
	askPeers   // the same, and orders them
	askPeer    // all about peer n, after askPeers
	askCompany // the slots of the peers
	askShown   // what the peer a shows, and whether it is done
	askSign
	askBoard
	askLess   // a than b
	askBit    // n of a
	askLonger // a than n bits
	askValue  // of a

	// The adversary may answer the rest, anew each time that it is asked.
	askEntry
	askExit
	askChoice // among n
	askFirst  // of the set of ports n, of the owner
	askNumber // of the port n
)

// A sensor puts the questions of one step to the engine.
type sensor struct {
	// Either view or errand is set.
	view   algorithms.View
	errand *model.Senses
	busy   bool
	peers  []model.Peer
	sign   int
	// chosen has the adversary's answers in the step of a segment, which must not be asked for twice.
	chosen []int
}

// A crowd is a view that can tell who is here without ordering them.
type crowd interface{ Company() uint8 }

func (s *sensor) place() lang.Node {
	if s.errand != nil {
		return s.errand
	}
	return s.view
}

func (s *sensor) answer(q *question) int {
	switch q.topic {
	case askRound:
		return s.view.Round()
	case askDegree:
		if s.errand == nil {
			return s.view.Degree()
		}
		return s.errand.Degree()
	case askPorts:
		ports := s.place().Ports()
		owner, _ := model.OpenSet(ports)
		return ports.Len()<<8 | int(owner)
	case askArrival:
		return lang.PortCode(s.place().Arrival())
	case askToken:
		return lang.OneIf(s.errand.TokenHere())
	case askBusy:
		return lang.OneIf(s.busy)
	case askHalted:
		return lang.OneIf(s.view.Halted())
	case askID:
		return model.SlotOf(s.view.ID())
	case askAlone:
		return lang.OneIf(s.view.Alone())
	case askCount:
		return s.view.PeerCount()
	case askPeers:
		s.peers = s.view.Peers()
		return len(s.peers)
	case askPeer:
		p := &s.peers[q.n]
		return p.Sign.Value<<9 | lang.OneIf(p.Done)<<8 | model.SlotOf(p.ID)
	case askCompany:
		return int(s.company())
	case askShown:
		p, _ := s.view.Peer(q.a)
		return p.Sign.Value<<1 | lang.OneIf(p.Done)
	case askSign:
		return s.sign
	case askBoard:
		return s.view.Read().Value
	case askLess:
		return lang.OneIf(s.view.Less(q.a, q.b))
	case askBit:
		return lang.OneIf(s.view.Bit(q.a, int(q.n)))
	case askLonger:
		return lang.OneIf(s.view.Longer(q.a, int(q.n)))
	case askValue:
		return s.view.Value(q.a)
	}
	answer := s.choose(q)
	s.chosen = append(s.chosen, answer)
	return answer
}

func (s *sensor) company() (robots slots) {
	if c, ok := s.view.(crowd); ok {
		return slots(c.Company())
	}
	for _, p := range s.view.Peers() {
		robots |= slotOf(p.ID)
	}
	return robots
}

func (s *sensor) choose(q *question) int {
	switch q.topic {
	case askEntry:
		if s.errand == nil {
			return s.view.Entry()
		}
		return s.errand.Entry()
	case askFirst:
		return lang.PortCode(s.place().First(model.SetOf(q.owner, uint64(q.n))))
	case askNumber:
		return s.place().Number(lang.PortOf(int(q.n)))
	case askExit:
		return s.view.Exit()
	}
	return s.view.Choose(int(q.n))
}

// A reply is a question with the answer that it got.
type reply struct {
	question
	answer int
}

// A recorder is the lang.Senses of the machine. It notes each question with its answer, and
// holds back what the robot does, for the effect.
type recorder struct {
	*sensor
	heard   []reply
	answers map[question]int
	effect  *effect
	// replayed counts the answers of the adversary that the machine has been given.
	replayed int
}

// ask notes a question once, since it has the same answer throughout a step.
func (r *recorder) ask(q question) int {
	const fewEnoughToScan = 16
	for _, e := range r.heard[:min(len(r.heard), fewEnoughToScan)] {
		if e.question == q {
			return e.answer
		}
	}
	answer, known := r.answers[q]
	if !known {
		if answer = r.askAnew(q); len(r.heard) > fewEnoughToScan {
			if r.answers == nil {
				r.answers = map[question]int{}
			}
			r.answers[q] = answer
		}
	}
	return answer
}

// askAnew notes a question. The machine repeats those that led off the tree, in the same
// order, so the adversary's answers to them are given again.
func (r *recorder) askAnew(q question) (answer int) {
	if q.topic >= askEntry && r.replayed < len(r.chosen) {
		answer = r.chosen[r.replayed]
	} else {
		answer = r.answer(&q)
	}
	if q.topic >= askEntry {
		r.replayed++
	}
	r.heard = append(r.heard, reply{q, answer})
	return answer
}

func (r *recorder) Choose(n int) int { return r.askAnew(question{topic: askChoice, n: int32(n)}) }

func (r *recorder) Round() int     { return r.ask(question{topic: askRound}) }
func (r *recorder) Degree() int    { return r.ask(question{topic: askDegree}) }
func (r *recorder) Entry() int     { return r.ask(question{topic: askEntry}) }
func (r *recorder) Exit() int      { return r.ask(question{topic: askExit}) }
func (r *recorder) ID() model.ID   { return model.IDOf(r.ask(question{topic: askID})) }
func (r *recorder) Alone() bool    { return r.ask(question{topic: askAlone}) == 1 }
func (r *recorder) PeerCount() int { return r.ask(question{topic: askCount}) }

func (r *recorder) TokenHere() bool     { return r.ask(question{topic: askToken}) == 1 }
func (r *recorder) Busy() bool          { return r.ask(question{topic: askBusy}) == 1 }
func (r *recorder) Halted() bool        { return r.ask(question{topic: askHalted}) == 1 }
func (r *recorder) Arrival() model.Port { return lang.PortOf(r.ask(question{topic: askArrival})) }
func (r *recorder) Number(p model.Port) int {
	return r.ask(question{topic: askNumber, n: int32(lang.PortCode(p))})
}

func (r *recorder) Ports() model.PortSet {
	answer := r.ask(question{topic: askPorts})
	return model.SetOf(model.Owner(answer), 1<<(answer>>8)-1)
}

// First is asked only of a set that has an owner, and so is a small one.
func (r *recorder) First(set model.PortSet) model.Port {
	owner, members := model.OpenSet(set)
	return lang.PortOf(r.ask(question{topic: askFirst, owner: owner, n: int32(members)}))
}

func (r *recorder) Less(a, b model.ID) bool { return r.ask(question{topic: askLess, a: a, b: b}) == 1 }
func (r *recorder) Value(id model.ID) int   { return r.ask(question{topic: askValue, a: id}) }

func (r *recorder) Bit(id model.ID, i int) bool {
	return r.ask(question{topic: askBit, a: id, n: int32(i)}) == 1
}

func (r *recorder) Longer(id model.ID, bits int) bool {
	return r.ask(question{topic: askLonger, a: id, n: int32(bits)}) == 1
}

func (r *recorder) Peers() []model.Peer {
	for i := range r.ask(question{topic: askPeers}) {
		r.ask(question{topic: askPeer, n: int32(i)})
	}
	return r.peers
}

func (r *recorder) company() slots { return slots(r.ask(question{topic: askCompany})) }

func (r *recorder) peer(id model.ID) model.Peer {
	answer := r.ask(question{topic: askShown, a: id})
	return model.Peer{ID: id, Done: answer&1 == 1, Sign: model.Sign{Value: answer >> 1}}
}

func (r *recorder) Sign() model.Sign {
	if r.effect.shows {
		return model.Sign{Value: r.effect.sign}
	}
	return model.Sign{Value: r.ask(question{topic: askSign})}
}

func (r *recorder) Show(sign model.Sign) { r.effect.shows, r.effect.sign = true, sign.Value }

func (r *recorder) Read() model.Sign {
	if r.effect.writes {
		return model.Sign{Value: r.effect.board}
	}
	return model.Sign{Value: r.ask(question{topic: askBoard})}
}

func (r *recorder) Write(board model.Sign) { r.effect.writes, r.effect.board = true, board.Value }

// Phase keeps each phase once, and the latest last.
func (r *recorder) Phase(phase model.Label) {
	r.effect.phases = append(slices.DeleteFunc(r.effect.phases, func(p model.Label) bool { return p == phase }), phase)
}
