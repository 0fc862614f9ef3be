package lang

// A script perceives only by asking questions, and each answer is a number. The stock interpreter
// puts them straight to a Sensor. The compiled form also notes them, so as to remember the step.
// So a sense that is added here is in both.

import (
	"slices"

	"go.starlark.net/starlark"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/invariants"
)

// A Sense is one kind of question.
type Sense struct {
	Answer func(*Sensor, Question) int
	// value makes a field of r or of a world from the answer.
	value func(*Runtime, int) starlark.Value
}

// A Question is a sense with its arguments.
type Question struct {
	*Sense
	N    int32
	M    uint16
	A, B model.ID
}

// An Asker answers the questions of the code that is being run.
type Asker interface{ Ask(Question) int }

// A Sensor puts the questions of one step to the engine.
type Sensor struct {
	// One of View, Errand and World is set. The World of the adversary's function is its Powers.
	View   algorithms.View
	Errand *model.Senses
	World  invariants.World
	// Busy and Sign are those of the View at the start of the step.
	Busy bool
	Sign model.Sign
	// Written is what the adversary's function has ordered to be written in this step.
	Written []Writing
	// Nests is true in an errand whose calls the engine is to work out apart.
	Nests bool

	// peers and robots are the last lists that were asked for.
	peers  []model.Peer
	robots []invariants.Robot
	places []sighting
}

// Ask makes a sensor an Asker.
func (s *Sensor) Ask(q Question) int { return q.Answer(s, q) }

// Watch begins a step of a robot.
func (s *Sensor) Watch(v algorithms.View, sign model.Sign, busy bool) {
	s.View, s.Sign, s.Busy, s.places = v, sign, busy, s.places[:0]
}

// A ground is what robots and errands alike perceive of their node.
type ground interface {
	Ports() model.PortSet
	Arrival() model.Port
	First(model.PortSet) model.Port
	Number(model.Port) int
}

func (s *Sensor) ground() ground {
	if s.Errand != nil {
		return s.Errand
	}
	return s.View
}

// An IDReader answers questions about IDs, as views and worlds do.
type IDReader interface {
	Less(a, b model.ID) bool
	Bit(id model.ID, i int) bool
	Longer(id model.ID, bits int) bool
	Value(id model.ID) int
}

func (s *Sensor) ids() IDReader {
	if s.World != nil {
		return s.World
	}
	return s.View
}

// robotFields has the fields of r that are senses.
var robotFields = map[string]*Sense{
	"round":      AskRound,
	"degree":     askDegree,
	"entry":      {value: asNumber, Answer: entryOf},
	"exit":       {value: asNumber, Answer: func(s *Sensor, _ Question) int { return s.View.Exit() }},
	"ports":      {value: asPorts, Answer: portsOf},
	"arrival":    {value: (*Runtime).Port, Answer: func(s *Sensor, _ Question) int { return PortCode(s.ground().Arrival()) }},
	"id":         {value: asID, Answer: func(s *Sensor, _ Question) int { return model.SlotOf(s.View.ID()) }},
	"busy":       askBusy,
	"halted":     {value: asTruth, Answer: func(s *Sensor, _ Question) int { return OneIf(s.View.Halted()) }},
	"blocked":    {value: asTruth, Answer: func(s *Sensor, _ Question) int { return OneIf(s.View.Blocked()) }},
	"escorted":   {value: asTruth, Answer: func(s *Sensor, _ Question) int { return OneIf(s.Errand.TokenHere()) }},
	"k":          {value: asNumber, Answer: func(s *Sensor, _ Question) int { return s.View.RobotCount() }},
	"max_degree": {value: asNumber, Answer: func(s *Sensor, _ Question) int { return s.View.MaxDegree() }},
	"edges":      {value: asNumber, Answer: func(s *Sensor, _ Question) int { return s.View.EdgeCount() }},
	"diameter":   {value: asNumber, Answer: func(s *Sensor, _ Question) int { return s.View.Diameter() }},
}

// The senses of methods and operators.
var (
	// AskRound is r.round.
	AskRound   = &Sense{value: asNumber, Answer: func(s *Sensor, _ Question) int { return s.View.Round() }}
	askDegree  = &Sense{value: asNumber, Answer: degreeOf}
	askBusy    = &Sense{value: asTruth, Answer: func(s *Sensor, _ Question) int { return OneIf(s.Busy) }}
	askSign    = &Sense{Answer: func(s *Sensor, _ Question) int { return s.Sign.Value }}
	askBoard   = &Sense{Answer: func(s *Sensor, _ Question) int { return s.View.Read().Value }}
	askInput   = &Sense{Answer: func(s *Sensor, _ Question) int { return s.View.Input().Value }}
	askMissing = &Sense{Answer: func(s *Sensor, q Question) int { return OneIf(s.View.Missing(int(q.M))) }}

	askLess   = &Sense{Answer: func(s *Sensor, q Question) int { return OneIf(s.ids().Less(q.A, q.B)) }}
	askBit    = &Sense{Answer: func(s *Sensor, q Question) int { return OneIf(s.ids().Bit(q.A, int(q.N))) }}
	askLonger = &Sense{Answer: func(s *Sensor, q Question) int { return OneIf(s.ids().Longer(q.A, int(q.N))) }}
	askValue  = &Sense{Answer: func(s *Sensor, q Question) int { return s.ids().Value(q.A) }}

	// AskChoice is the adversary's pick among N options.
	AskChoice = &Sense{Answer: choiceOf}
	// askNumber is for the port whose PortCode is N.
	askNumber = &Sense{Answer: func(s *Sensor, q Question) int { return s.ground().Number(PortOf(int(q.N))) }}
	// askFirst is for the ports N of the owner M. A set that has an owner is a small one.
	askFirst = &Sense{Answer: func(s *Sensor, q Question) int {
		return PortCode(s.ground().First(model.SetOf(model.Owner(q.M), uint64(q.N))))
	}}
)

// ReadsID reports whether a question is for an ID's bits or length, or else its whole value. Its M is then free.
func (q Question) ReadsID() (bits, whole bool) {
	return q.Sense == askBit || q.Sense == askLonger, q.Sense == askValue
}

func degreeOf(s *Sensor, _ Question) int {
	if s.Errand != nil {
		return s.Errand.Degree()
	}
	return s.View.Degree()
}

func entryOf(s *Sensor, _ Question) int {
	if s.Errand != nil {
		return s.Errand.Entry()
	}
	return s.View.Entry()
}

func choiceOf(s *Sensor, q Question) int {
	if s.World != nil {
		return s.World.(algorithms.Powers).Choose(int(q.N))
	}
	return s.View.Choose(int(q.N))
}

// portsOf answers with the number of ports, and their owner in the low byte.
func portsOf(s *Sensor, _ Question) int {
	ports := s.ground().Ports()
	owner, _ := model.OpenSet(ports)
	return ports.Len()<<8 | int(owner)
}

func asPorts(s *Runtime, answer int) starlark.Value {
	return s.Ports(model.SetOf(model.Owner(answer), 1<<(answer>>8)-1))
}

func asTruth(_ *Runtime, answer int) starlark.Value { return starlark.Bool(answer == 1) }
func asID(s *Runtime, slot int) starlark.Value      { return s.id(model.IDOf(slot)) }

// asNumber gives None for a negative answer.
func asNumber(_ *Runtime, answer int) starlark.Value {
	if answer < 0 {
		return starlark.None
	}
	return starlark.MakeInt(answer)
}

func (s *Runtime) ask(sense *Sense) int { return s.asker.Ask(Question{Sense: sense}) }

func (s *Runtime) askOf(sense *Sense, n, m int) int {
	return s.asker.Ask(Question{Sense: sense, N: int32(n), M: uint16(m)})
}

func (s *Runtime) askOfID(sense *Sense, of model.ID, n int) int {
	return s.asker.Ask(Question{Sense: sense, A: of, N: int32(n)})
}

// Less reports whether one ID is smaller than another.
func (s *Runtime) Less(a, b model.ID) bool {
	return s.asker.Ask(Question{Sense: askLess, A: a, B: b}) == 1
}

// PackPeer writes a peer as an answer: its sign, then a bit for Done, and its ID in the low byte.
func PackPeer(p model.Peer) int { return p.Sign.Value<<9 | OneIf(p.Done)<<8 | (model.SlotOf(p.ID) + 1) }

// UnpackPeer undoes PackPeer.
func UnpackPeer(answer int) model.Peer {
	return model.Peer{ID: model.IDOf(answer&0xff - 1), Done: answer>>8&1 == 1, Sign: model.Sign{Value: answer >> 9}}
}

// Deeds are all that code does in a step, but for its action. They are held back until the step is
// over, so that the compiled form can repeat them.
type Deeds struct {
	// Shows and writes say whether Sign and board are set.
	Shows, writes bool
	Sign, board   model.Sign
	phases        []model.Label

	// orders are those of the adversary's function, but for what it has written.
	orders  []func(algorithms.Powers)
	written []Writing

	// Chosen has the options that the adversary picked, for traces. The compiled form leaves it empty.
	Chosen []starlark.Value
}

// Any reports whether a robot has something to Announce.
func (d *Deeds) Any() bool { return d.Shows || d.writes || d.phases != nil }

// AtMostShows reports whether all deeds but Shows and Sign are empty.
func (d *Deeds) AtMostShows() bool {
	return !d.writes && d.phases == nil && d.orders == nil && d.written == nil
}

// AnnouncesLike reports whether two steps of a robot have the same deeds.
func (d *Deeds) AnnouncesLike(other *Deeds) bool {
	return d.Shows == other.Shows && d.Sign == other.Sign && d.writes == other.writes && d.board == other.board && slices.Equal(d.phases, other.phases)
}

// Announce passes a robot's deeds on to the engine.
func (d *Deeds) Announce(v algorithms.View) {
	for _, phase := range d.phases {
		v.Phase(phase)
	}
	if d.writes {
		v.Write(d.board)
	}
	if d.Shows {
		v.Show(d.Sign)
	}
}
