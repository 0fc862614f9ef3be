// Package explicit searches the graph of states. It finds its strongly connected components, which
// hold the endless runs, and its longest paths, which are the worst cases.
//
// It knows no setting of the model. All that it sees of a step is a semantics.Outcome.
package explicit

import (
	"cmp"
	"slices"

	"gathercheck/internal/model"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/semantics"
	"gathercheck/statespace/internal/work"
)

// A system is the one door between the model and the search: it gives the starts, and the steps
// that leave a state. States are keys. It has one game, or two that are compared.
type system struct {
	specs  []*rules.Spec
	tables []*semantics.Tables
	games  []*semantics.Game
	pair   *semantics.Pair
	// stepped is where the stages leave their outcome.
	stepped *semantics.Outcome
	stages  []stage
	// decided is true once the adversary has had a choice.
	decided bool

	detail semantics.Detail
	// always has the parts that are kept in any case.
	always semantics.Part
	// loaded has the arguments of the last load.
	loaded lesson
	// lessons has those of each expansion that taught the games something, if keepsLessons is set.
	lessons      []byte
	keepsLessons bool

	edge edge
	// keys has the targets of the last expansion's edges so far, one after another.
	keys       []byte
	wantsExact bool
	visit      func(*edge)
	err        error
}

// Reductions has the name of each, with what has to be kept without it. None applies when two games are compared.
var Reductions = map[string]semantics.Part{
	"rename": semantics.RobotNames, "node-symmetry": semantics.NodeNames, "instant-moves": semantics.PendingMoves,
}

// A stage is a part of a step, with room for the states before it.
type stage struct {
	run       func()
	before    []semantics.State
	adversary rules.Explorer
}

// An edge is a step, with any idle rounds after it.
type edge struct {
	*semantics.Outcome
	// to is the canonical key of the next state, unless the run is over. exact is its own key, if that was asked for.
	to, exact []byte
	rounds    int
}

// A start is a first state, with the most rounds that its runs may take.
type start struct {
	// key is canonical, and exact is that of the state as it was placed.
	key, exact []byte
	limit      int
	// memoryBound is the bits that are claimed for it, or 0.
	memoryBound int
	nodes       []int
}

func newSystem(e *engine, ports [][]int, ids []int) *system {
	s := &system{specs: e.specs, tables: e.tables}
	for i, spec := range e.specs {
		s.games = append(s.games, semantics.New(spec, ports, ids, e.tables[i]))
	}
	for name, part := range Reductions {
		if slices.Contains(e.job.Without, name) {
			s.always |= part
		}
	}
	if g := s.games[0]; len(s.games) == 1 {
		g.Reduce()
		s.stepped = &g.Outcome
		for _, run := range semantics.Stages {
			s.stages = append(s.stages, stage{run: func() { run(g) }})
		}
	} else {
		s.pair = &semantics.Pair{First: g, Second: s.games[1]}
		s.stepped, s.stages = &s.pair.Outcome, []stage{{run: s.pair.Step}}
	}
	for i := range s.stages {
		s.stages[i].before = make([]semantics.State, len(s.games))
	}
	return s
}

// keep sets the detail of keys, and so voids all earlier ones.
func (s *system) keep(d semantics.Detail) {
	s.err, s.detail, s.decided, s.lessons = nil, d, false, nil
	for i, g := range s.games {
		own := d
		own.Parts |= s.always
		if s.specs[i].Unclaimed() {
			own.Parts &^= semantics.Deadline
		} else if s.pair != nil { // each has a bound of its own
			own.Parts |= semantics.Deadline
		}
		g.Keep(own)
	}
}

// needsMore reports whether something was read that the keys leave out.
func (s *system) needsMore() bool {
	return slices.ContainsFunc(s.games, func(g *semantics.Game) bool { return g.Needed != g.Kept })
}

// needed returns the detail that keys need.
func (s *system) needed() (d semantics.Detail) {
	for _, g := range s.games {
		d = d.With(g.Needed)
	}
	return d
}

// place returns the start with each robot on its node, unless an algorithm excludes it.
func (s *system) place(nodes []int) (first start, admitted bool, err error) {
	for i, g := range s.games {
		if !g.Place(nodes) {
			return first, false, g.Err
		}
		if first.limit = max(first.limit, g.Limit); s.specs[i].Unclaimed() {
			g.Limit = model.Forever
		}
		first.exact = g.AppendKey(first.exact)
		first.key = g.AppendCanonicalKey(first.key)
	}
	first.nodes, first.memoryBound = slices.Clone(nodes), s.games[0].MemoryBound()
	return first, true, nil
}

// load makes a state the one at hand. So many rounds have counted against a limit on the way to it.
func (s *system) load(key []byte, counted, limit int) {
	s.loaded = lesson{key, counted, limit}
	for i, g := range s.games {
		if g.Counted, g.Limit = counted, limit; s.specs[i].Unclaimed() {
			g.Limit = model.Forever
		}
		key = g.Load(key)
	}
}

// expand visits each edge that leaves the state at hand, the benign one first. An edge is good for one call.
func (s *system) expand(visit func(*edge)) error {
	before := s.learnt()
	s.visit, s.keys, s.edge.Outcome = visit, s.keys[:0], s.stepped
	if s.branch(0); s.keepsLessons && s.learnt() != before {
		s.lessons = s.loaded.append(s.lessons)
	}
	return s.err
}

// expandExactly is expand, with the exact key of each edge's target. A run must be made of those.
func (s *system) expandExactly(visit func(*edge)) error {
	s.wantsExact = true
	defer func() { s.wantsExact = false }()
	return s.expand(visit)
}

func (s *system) learnt() (sum int) {
	for _, g := range s.games {
		sum += g.Learnt()
	}
	if s.decided {
		sum++
	}
	return sum
}

// branch runs a stage under each sequence of answers, and then the later ones.
func (s *system) branch(i int) {
	stage := &s.stages[i]
	for k, g := range s.games {
		stage.before[k].CopyFrom(&g.State)
	}
	for {
		s.ask(&stage.adversary)
		if stage.run(); s.stepped.Over || i == len(s.stages)-1 {
			s.arrive()
		} else {
			s.branch(i + 1)
		}
		if stage.adversary.Strayed() {
			s.err = cmp.Or(s.err, work.NotDeterministic("a step had other choices to make when it was repeated"))
		}
		if s.err != nil || !stage.adversary.Advance() {
			stage.adversary.Reset()
			return
		}
		s.decided, *s.stepped = true, semantics.Outcome{}
		for k, g := range s.games {
			g.CopyFrom(&stage.before[k])
		}
	}
}

func (s *system) ask(adversary semantics.Chooser) {
	if s.pair != nil {
		s.pair.Chooser = adversary
	} else {
		s.games[0].Chooser = adversary
	}
}

// arrive reports the step that has just been taken.
func (s *system) arrive() {
	e := &s.edge
	first := len(s.keys)
	e.exact, e.rounds = e.exact[:0], 0
	if e.Over {
		for _, g := range s.games {
			s.err = cmp.Or(s.err, g.Err)
		}
	} else {
		if e.EndsRound {
			e.rounds = 1 + s.skipIdle()
		}
		for _, g := range s.games {
			if s.wantsExact {
				e.exact = g.AppendKey(e.exact)
			}
			s.keys = g.AppendCanonicalKey(s.keys)
		}
	}
	e.to = s.keys[first:]
	if s.err == nil {
		s.visit(e)
	}
}

// skipIdle lets the rounds go by in which nothing can happen, and returns their number.
func (s *system) skipIdle() (steps int) {
	steps, anyAwaited := model.Forever, false
	for _, g := range s.games {
		idle, awaited := g.IdleSteps()
		if idle == 0 || g.MayCrash() {
			return 0
		}
		steps, anyAwaited = min(steps, idle), anyAwaited || awaited
	}
	if !anyAwaited {
		return 0
	}
	for _, g := range s.games {
		g.Skip(steps)
	}
	return steps
}

// A move is the edge with an index, among those that leave a state.
type move struct {
	from  string
	index int
}

// schedule returns the adversary's decisions along some moves. If cycle is not negative, the moves from
// that one on repeat for ever.
func (s *system) schedule(path []move, cycle int) ([]model.Event, error) {
	answers := new(script)
	recorder, step, repeat := &rules.Recorder{Adversary: answers}, 0, model.Event{Kind: model.Repeat}
	for i, m := range path {
		if i == cycle {
			repeat.Value = step
		}
		index, steps := 0, 1
		s.load([]byte(m.from), 0, model.Forever)
		err := s.expand(func(e *edge) {
			if index++; index == m.index+1 {
				steps = max(e.rounds, 1)
				for k := range s.stages {
					*answers = s.stages[k].adversary.AppendAnswers(*answers)
				}
			}
		})
		if err != nil {
			return nil, err
		}
		s.load([]byte(m.from), 0, model.Forever)
		s.retake(step, recorder)
		step += steps
	}
	if repeat.Round = step - 1; cycle >= 0 {
		return append(recorder.Schedule(), repeat), nil
	}
	return recorder.Schedule(), nil
}

// retake takes a step from the state at hand, as the one with a number.
func (s *system) retake(step int, adversary semantics.Chooser) {
	s.ask(adversary)
	for _, g := range s.games {
		g.Steps = step
	}
	if s.pair != nil {
		s.pair.Step()
	} else {
		s.games[0].Step()
	}
}

// A script is the adversary that gives some answers, one after another.
type script []int

func (s *script) Answer(*rules.Question) (answer int) {
	answer, *s = (*s)[0], (*s)[1:]
	return answer
}

func (*script) NextCrash(step int) int { return step }
