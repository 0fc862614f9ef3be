package semantics

// A key holds no part of a state that nothing reads. Nobody can tell beforehand what will be read,
// so a game starts with keys of the least detail, and notes each read of something that they leave
// out. Whatever was concluded from such keys is then void, and the caller starts again with more.

import (
	"encoding/binary"

	"gathercheck/internal/model"
)

// A Detail says which of the optional parts of a state its key holds.
type Detail struct {
	Parts Part
	// Horizons has a limit for each counter. A key holds a value below it, and else only that the
	// counter has reached it. So a robot that stops reading its clock has finitely many states.
	Horizons [counters]int
}

// A Part is a set of optional parts.
type Part uint16

const (
	entryPorts Part = 1 << iota
	exitPorts
	// oldPorts is those two of a robot that has stayed since it came.
	oldPorts
	blockedMoves
	origins
	// remains is what no robot can see of one that has crashed.
	remains
	// Deadline is the bound, and the rounds that count against it. Only a run that is late needs it.
	Deadline
	// RobotNames is which robot is which. Only a canonical key leaves it out: see symmetry.go.
	RobotNames
	// NodeNames is the same for the numbers of the nodes.
	NodeNames
	// PendingMoves is all states with a move that is chosen and not made: see transit.go.
	PendingMoves
)

// Everything is the most detail.
var Everything = Detail{^Part(0), [counters]int{model.Forever, model.Forever, model.Forever}}

// With returns all the detail of both.
func (d Detail) With(other Detail) Detail {
	d.Parts |= other.Parts
	for c, horizon := range other.Horizons {
		d.Horizons[c] = max(d.Horizons[c], horizon)
	}
	return d
}

// Modest returns the detail without what would multiply the states of a search that does not need it.
func (d Detail) Modest() Detail {
	const mostHorizon = 4096
	d.Parts &^= Deadline
	for c, horizon := range d.Horizons {
		d.Horizons[c] = min(horizon, mostHorizon)
	}
	return d
}

type counter int

const (
	clocks counter = iota
	rounds
	moves
	counters
)

func (g *Game) need(p Part) { g.Needed.Parts |= p }

func (g *Game) needPort(r *Robot, p Part) {
	if g.need(p); r.stayed {
		g.need(oldPorts)
	}
}

func (g *Game) readCounter(c counter, value int) int {
	if value >= g.Needed.Horizons[c] {
		const least, growth = 16, 4
		g.Needed.Horizons[c] = max(least, growth*min(value, model.Forever/growth))
	}
	return value
}

// TakeReads makes keys hold the parts that have been read since its last call. It reports whether
// that voids all earlier keys, and whether the count of moves was read, which keys still leave out.
func (g *Game) TakeReads() (voids, readMoves bool) {
	readMoves = g.Needed.Horizons[moves] != g.Kept.Horizons[moves]
	g.Needed.Horizons[moves] = g.Kept.Horizons[moves]
	voids = g.Needed != g.Kept
	g.Kept.Parts, g.Needed.Horizons = g.Needed.Parts, g.Kept.Horizons
	return voids, readMoves
}

// Keep sets the detail of keys. Earlier keys and states are void, and so is what was seen in them.
func (g *Game) Keep(d Detail) {
	for _, inv := range g.spec.Invariants {
		for _, round := range inv.Rounds {
			d.Horizons[rounds] = max(d.Horizons[rounds], min(round, model.Forever)+1)
		}
	}
	g.Kept, g.Needed, g.Err, g.Phases, g.MemoryBits, g.KeptBits = d, d, nil, nil, 0, 0
	clear(g.IDUses)
	g.shared = shared{numbering: 1}
	if g.tables != nil {
		g.tables.numberings++
		g.shared = shared{
			numbering: g.tables.numberings, plans: map[string]*plan{}, boards: map[string]*boards{}, written: map[writing]*boards{},
			conditions: make([]memo[verdict], len(g.spec.Invariants)),
		}
	}
}

// A number stands for a mind, a plan or the boards in a key. A game gives numbers in the order in
// which it first needs them, so its keys do not depend on what else the tables have been used for.
// What has changed in place has lost its number, and so equals nothing that came before.
type number struct{ numbering, value int }

func numberIn[T any](list *[]*T, item *T, n *number, numbering int) int {
	if n.numbering != numbering {
		*n, *list = number{numbering, len(*list)}, append(*list, item)
	}
	return n.value
}

func (g *Game) numberOf(m *mind) int {
	return numberIn(&g.shared.mindList, m, &m.number, g.shared.numbering)
}

// Learnt returns a number that rises whenever a step gives a number, or adds to the Phases, the
// MemoryBits or the IDUses. Another game that takes only those steps learns the same.
func (g *Game) Learnt() int {
	learnt := len(g.shared.mindList) + len(g.shared.planList) + len(g.shared.boardsList) + len(g.Phases) + g.MemoryBits + g.KeptBits
	for _, use := range g.IDUses {
		learnt += set(use.Bits).count() + set(use.Lengths).count()
	}
	return learnt
}

// AppendKey appends bytes that are equal only for states that go on alike, as long as nothing is
// read but what is Kept. No key is a prefix of another.
//
// It has the flags with the number of the boards, the plan's number, the visited nodes, the counters
// and the bounds, and then each robot. Numbers are varints, and what the model lacks is left out.
func (g *Game) AppendKey(b []byte) []byte {
	b = g.appendShared(b)
	for i := range g.Robots {
		b = g.appendRobot(b, &g.Robots[i])
	}
	return b
}

// appendShared appends all of a key but the robots.
func (g *Game) appendShared(b []byte) []byte {
	s, kept := &g.shared, &g.Kept
	waking := g.spec.Model.MaxDelay > 0 && g.with(dormant)&g.correct() != 0
	b = put(b, numberIn(&s.boardsList, g.boards, &g.boards.number, s.numbering)<<4|
		bit(g.plan != nil)<<3|bit(waking)<<2|bit(g.goodRound)<<1|bit(g.started))
	if g.plan != nil {
		b = put(b, numberIn(&s.planList, g.plan, &g.plan.number, s.numbering))
	}
	if g.spec.Explores() {
		b = binary.AppendUvarint(b, g.visited)
	}
	if waking {
		b = put(b, g.Round)
	} else if kept.Horizons[rounds] > 0 {
		b = put(b, min(g.Round, kept.Horizons[rounds]))
	}
	if kept.Horizons[moves] > 0 {
		b = put(b, min(g.Moves, kept.Horizons[moves]))
	}
	if kept.Parts&Deadline != 0 {
		b = put(put(b, g.Limit), min(g.Counted, g.Limit+1))
	}
	if g.spec.MemoryBound != nil {
		b = put(b, g.memoryLimit)
	}
	return b
}

func put(b []byte, n int) []byte {
	if uint(n) < 0x80 {
		return append(b, byte(n))
	}
	return binary.AppendUvarint(b, uint64(n))
}

// appendRobot appends a robot's status, its mind's number with two flags, and its node. One that
// is alive then has its pending move and its order, if the flags say so, and the parts that are kept.
func (g *Game) appendRobot(b []byte, r *Robot) []byte {
	parts, status, m, node := g.Kept.Parts, r.status, r.mind, r.node
	switch {
	case !r.alive():
		status &= dormant | byzantine | crashed | terminated
	case r.is(byzantine):
		status &^= begun | ended
	}
	if parts&blockedMoves == 0 {
		status &^= blocked
	}
	if r.is(crashed) && parts&remains == 0 && g.tables != nil {
		if m = g.remainsOf(m); g.vanished(r) {
			status, m, node = crashed, g.remainsOf(g.firstMind(false)), 0
		}
	}
	ordered, moving := r.alive() && r.order.Kind != model.Invalid, r.pending != noPort
	b = append(put(append(b, byte(status)), g.numberOf(m)<<2|bit(ordered)<<1|bit(moving)), byte(node))
	if parts&origins != 0 {
		b = append(b, byte(r.origin))
	}
	if !r.alive() {
		return b
	}
	if moving {
		b = append(b, byte(r.pending))
	}
	if ordered {
		b = binary.AppendUvarint(put(put(append(b, byte(r.order.Kind)), int(r.order.How)), r.left), r.company)
	}
	entry, exit := r.entry, r.exit
	if r.stayed && parts&oldPorts == 0 {
		entry, exit = oldPort, oldPort
	}
	if parts&entryPorts != 0 {
		b = append(b, byte(entry))
	}
	if parts&exitPorts != 0 {
		b = append(b, byte(exit))
	}
	if horizon := g.Kept.Horizons[clocks]; horizon > 0 {
		b = put(b, min(r.clock, horizon))
	}
	return b
}

// oldPort stands in a key for a port that it leaves out.
const oldPort = noPort - 1

func (g *Game) remainsOf(m *mind) *mind {
	if m.remains == nil {
		m.remains = g.tables.intern(&mind{sign: m.sign})
	}
	return m.remains
}

// Load makes the state that of a key at the start of some bytes, and returns the rest. It leaves the
// Limit and Counted as they are, unless the Deadline is kept. The game must have tables.
func (g *Game) Load(key []byte) (rest []byte) {
	k, s, kept := reader(key), &g.shared, &g.Kept
	flags := k.number()
	g.boards, g.goodRound, g.started = s.boardsList[flags>>4], flags&2 != 0, flags&1 != 0
	g.plan, g.Steps, g.Round, g.Moves = nil, 0, 0, 0
	if flags&8 != 0 {
		g.plan = s.planList[k.number()]
	}
	if g.spec.Explores() {
		g.visited = uint64(k.number())
	}
	if flags&4 != 0 || kept.Horizons[rounds] > 0 {
		g.Round = k.number()
	}
	if kept.Horizons[moves] > 0 {
		g.Moves = k.number()
	}
	if kept.Parts&Deadline != 0 {
		g.Limit, g.Counted = k.number(), k.number()
	}
	if g.spec.MemoryBound != nil {
		g.memoryLimit = k.number()
	}
	for i := range g.Robots {
		g.loadRobot(&k, &g.Robots[i])
	}
	return k
}

func (g *Game) loadRobot(k *reader, r *Robot) {
	parts := g.Kept.Parts
	*r = Robot{status: status(k.small()), entry: noPort, exit: noPort, pending: noPort}
	flags := k.number()
	r.mind, r.node = g.shared.mindList[flags>>2], k.small()
	if r.shown = r.mind.sign; parts&origins != 0 {
		r.origin = k.small()
	}
	if !r.alive() {
		return
	}
	if flags&1 != 0 {
		r.pending = k.small()
	}
	if flags&2 != 0 {
		r.order = model.Order{Kind: model.Kind(k.small()), How: model.Manner(k.number())}
		r.left, r.company = k.number(), uint64(k.number())
	}
	if parts&entryPorts != 0 {
		r.entry = k.small()
	}
	if parts&exitPorts != 0 {
		r.exit = k.small()
	}
	if r.entry == oldPort || r.exit == oldPort {
		r.entry, r.exit, r.stayed = noPort, noPort, true
	}
	if g.Kept.Horizons[clocks] > 0 {
		r.clock = k.number()
	}
}

// A reader is the unread bytes of a key.
type reader []byte

func (k *reader) small() int8 {
	first := (*k)[0]
	*k = (*k)[1:]
	return int8(first)
}

func (k *reader) number() int {
	if (*k)[0] < 0x80 {
		return int(k.small())
	}
	n, size := binary.Uvarint(*k)
	*k = (*k)[size:]
	return int(n)
}
