package semantics

import (
	"encoding/binary"
	"errors"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/internal/model/capability"
	"gathercheck/internal/rules"
)

// Tables hold one copy of each mind that the robots of a spec have had. Such a mind never changes,
// so states can share it. Games on any graphs can use the same tables, one after another.
type Tables struct {
	// programs are those of correct and of Byzantine robots.
	programs  [2]algorithms.Program
	adversary algorithms.Adversary
	minds     map[string]*mind
	first     [2]*mind
	ops       map[op]*op
	// spare are minds that nothing refers to.
	spare   [2]*mind
	errands []*model.Errand
	key     []byte
	size    int
	// numberings counts how often a game has begun to give numbers: see number.
	numberings int
}

// NewTables returns empty tables, or says why the spec's states cannot be copied.
func NewTables(spec *rules.Spec) (t *Tables, err error) {
	t = &Tables{minds: map[string]*mind{}, ops: map[op]*op{}, adversary: spec.Adversary}
	if t.programs[0], err = capability.Forkable(spec.Program); err == nil && spec.Model.Byzantine > 0 {
		t.programs[1], err = capability.Forkable(spec.Byzantine)
	}
	if compiler, ok := t.adversary.(capability.AdversaryCompiler); ok && err == nil {
		t.adversary, err = compiler.Compile()
	}
	if err != nil || t.adversary == nil {
		return t, err
	}
	strategy := t.adversary.NewStrategy()
	defer release(strategy)
	if _, ok := strategy.(capability.StrategyForker); !ok {
		return nil, errors.New("its adversary cannot be copied: make it with algorithms.DefineAdversary")
	}
	return t, nil
}

// Size counts the minds and the remembered ops.
func (t *Tables) Size() int { return t.size + len(t.minds) }

func (t *Tables) copyOf(m *mind) *mind {
	kind := bit(m.byzantine)
	if t.spare[kind] == nil {
		t.spare[kind] = &mind{program: t.programs[kind].NewRobot(), byzantine: m.byzantine}
	}
	c := t.spare[kind]
	c.program.(capability.Forker).CopyFrom(m.program)
	if c.sign, c.phase, c.errand = m.sign, m.phase, m.errand; m.errand.kind != nil && m.errand.fault == nil {
		c.walker.CopyFrom(&m.walker)
	}
	return c
}

// intern returns the tables' mind that equals the given one. A new mind is taken over.
func (t *Tables) intern(m *mind) *mind {
	b := appendSign(append(t.key[:0], byte(bit(m.byzantine)), byte(bit(m.program == nil))), m.sign)
	b = binary.AppendUvarint(b, uint64(model.IndexOf(m.phase)))
	if m.program != nil {
		b = m.program.(capability.Forker).AppendState(b)
	}
	if e := &m.errand; e.fault != nil {
		b = append(append(b, 1), e.fault.what...)
	} else if e.kind != nil {
		b = append(b, 2, byte(e.next.Kind), byte(e.next.How))
		b = binary.AppendVarint(binary.AppendUvarint(b, uint64(t.errandNumber(e.kind))), int64(e.next.Arg))
		b = m.walker.AppendState(b, t.errandNumber)
	}
	t.key = b
	if known := t.minds[string(b)]; known != nil {
		return known
	}
	if t.minds[string(b)] = m; m == t.spare[bit(m.byzantine)] {
		t.spare[bit(m.byzantine)] = nil
	}
	return m
}

func (t *Tables) internOp(o op) *op {
	if t.ops[o] == nil {
		t.ops[o] = &o
	}
	return t.ops[o]
}

func (t *Tables) errandNumber(e *model.Errand) int {
	if !slices.Contains(t.errands, e) {
		t.errands = append(t.errands, e)
	}
	return slices.Index(t.errands, e)
}

func (t *Tables) copyStrategy(s algorithms.Strategy) algorithms.Strategy {
	c := t.adversary.NewStrategy()
	c.(capability.StrategyForker).CopyFrom(s)
	return c
}

func appendSign(b []byte, s model.Sign) []byte {
	b = binary.AppendUvarint(append(b, byte(model.SlotOf(s.ID))), uint64(model.IndexOf(s.Role)))
	return binary.AppendVarint(b, int64(s.Value))
}

// firstMind returns that of a robot that has not computed yet.
func (g *Game) firstMind(byzantine bool) *mind {
	t, kind := g.tables, bit(byzantine)
	if t == nil {
		return &mind{program: [2]algorithms.Program{g.spec.Program, g.spec.Byzantine}[kind].NewRobot(), byzantine: byzantine}
	}
	if t.first[kind] == nil {
		t.first[kind] = t.intern(&mind{program: t.programs[kind].NewRobot(), byzantine: byzantine})
	}
	return t.first[kind]
}

// shared is what the states of one game share. Unlike minds, it depends on the graph and the IDs.
type shared struct {
	plans      map[string]*plan
	boards     map[string]*boards
	written    map[writing]*boards
	conditions []memo[verdict]
	// spare has, for each node, the later neighbours whose edge is no bridge.
	spare []uint64
	// numbering is the game's, and the lists have what it has numbered.
	numbering  int
	mindList   []*mind
	planList   []*plan
	boardsList []*boards
}

func (g *Game) firstPlan() *plan {
	switch {
	case g.spec.Adversary == nil:
		return nil
	case g.tables == nil:
		return &plan{strategy: g.spec.Adversary.NewStrategy()}
	}
	return g.internPlan(g.tables.adversary.NewStrategy())
}

func (g *Game) internPlan(s algorithms.Strategy) *plan {
	key := string(s.(capability.StrategyForker).AppendState(nil))
	if g.shared.plans[key] == nil {
		g.shared.plans[key] = &plan{strategy: s}
	}
	return g.shared.plans[key]
}

// boards has the board of each node, and then the input of each robot.
type boards struct {
	number
	signs []model.Sign
}

// A write puts a sign at an index of the boards.
type write struct {
	index int
	sign  model.Sign
}

type writing struct {
	on *boards
	write
}

func (g *Game) blankBoards() *boards {
	return g.internBoards(make([]model.Sign, len(g.ports)+len(g.ids)))
}

func (g *Game) internBoards(signs []model.Sign) *boards {
	if g.tables == nil {
		return &boards{signs: signs}
	}
	key := g.tables.key[:0]
	for _, sign := range signs {
		key = appendSign(key, sign)
	}
	if g.tables.key = key; g.shared.boards[string(key)] == nil {
		g.shared.boards[string(key)] = &boards{signs: signs}
	}
	return g.shared.boards[string(key)]
}

func (g *Game) write(w write) {
	switch {
	case g.boards.signs[w.index] == w.sign:
	case g.tables == nil:
		g.boards.signs[w.index], g.boards.number = w.sign, number{}
	default:
		next := g.shared.written[writing{g.boards, w}]
		if next == nil {
			signs := slices.Clone(g.boards.signs)
			signs[w.index] = w.sign
			next = g.internBoards(signs)
			g.shared.written[writing{g.boards, w}] = next
		}
		g.boards = next
	}
}
