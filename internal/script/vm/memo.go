package vm

// Each step is computed once, and then looked up.
//
// A script is deterministic, and a robot perceives only by asking. So what it does next
// follows from its state and the answers that it gets, and those answers determine the next
// question too. Each state has a tree of the questions asked from it so far, with outcomes
// at the leaves. A step walks the tree, putting the same questions to the engine that the
// script would, and runs the machine only if it falls off.

import (
	"fmt"

	"go.starlark.net/starlark"

	"gathercheck/internal/model"
	"gathercheck/internal/script/lang"
)

// A memo has the segments and steps of one program that are known.
type memo struct {
	machine
	encoder  encoder
	decoder  decoder
	recorder recorder

	robotSensor, errandSensor, worldSensor sensor

	// start is a robot that has not begun, and origin the place of its function.
	start  *segment
	origin string
	// accelerated is true on the fast engine: see capability.Accelerable.
	accelerated bool
	// judges is true for a condition, whose faults are left to the stock interpreter.
	judges bool
	// mayBlock is true if a move may meet a missing edge.
	mayBlock bool
	// The same frames ask other questions in an errand than in a robot, and so are other segments.
	stacks, errandStacks, results map[string]*segment
	errands                       map[string]*errand
	serials, errandCount          int
	storage, maxStorage           int
	lookups                       int
	effects                       map[effectKey]*effect
	// helpers has the trees of the calls that a condition makes.
	helpers map[helperCall]*tree
	// lines has the places that have read an ID: see lines.go.
	lines []reading
	// spare has nodes that are not used yet, and draft is the effect of the step that is being learnt.
	spare []node
	draft effect
	// onFault is told of each fault that is computed, and what it cost.
	onFault func(error, lang.Cost)
}

// Storage is estimated in bytes. Past its maxStorage, a memo starts afresh.
const (
	robotStorage, conditionStorage = 128 << 20, 2 << 20

	nodeStorage, effectStorage, segmentStorage = 64, 320, 176
)

func newMemo(code *Code, runtime *lang.Runtime, call lang.Call, onFault func(error, lang.Cost)) *memo {
	m := &memo{
		stacks: map[string]*segment{}, errandStacks: map[string]*segment{}, results: map[string]*segment{},
		errands: map[string]*errand{}, onFault: onFault, origin: lang.Place(call.Function.Position()), mayBlock: runtime.MayBlock(),
		effects: map[effectKey]*effect{}, maxStorage: robotStorage,
	}
	m.robotSensor.role, m.errandSensor.role, m.worldSensor.role = lang.Acting, lang.Walking, lang.Observing
	m.machine = machine{Code: code, runtime: runtime, senses: &m.recorder}
	m.recorder.stamp = m.withLine
	m.thread = lang.NewThread(&m.budget)
	atoms := &atoms{numbers: map[starlark.Value]int{}}
	m.encoder, m.decoder = encoder{runtime: runtime, atoms: atoms}, decoder{machine: &m.machine, atoms: atoms}
	m.start = m.startOf(call)
	return m
}

// forget drops the steps that were learnt. On the fast engine it drops the segments too. Those that robots
// hold stay good, but get twins with other serials, which only loses some merges.
func (m *memo) forget() {
	for _, table := range []map[string]*segment{m.stacks, m.errandStacks} {
		for _, s := range table {
			s.tree, s.returned, s.renamed = tree{}, nil, nil
		}
		if m.accelerated {
			clear(table)
		}
	}
	for _, e := range m.errands {
		e.start.tree = tree{}
	}
	clear(m.results)
	clear(m.effects)
	clear(m.helpers)
	m.start.tree, m.spare, m.storage = tree{}, nil, 0
}

// root returns the tree of a segment that is given a result, or nil for that of an action.
func (m *memo) root(s, result *segment) *tree {
	if result == nil {
		return &s.tree
	}
	return m.sprout(&s.returned, result.serial)
}

// step returns what a segment does.
func (m *memo) step(s, result *segment, senses *sensor) outcome {
	senses.given = senses.given[:0]
	m.lookups++
	t := m.root(s, result)
	for t.question.Sense != nil {
		n := *find(&t.answers, senses.answer(t.question))
		if n == nil {
			return m.learn(s, result, senses)
		}
		t = &n.tree
	}
	if t.effect == nil {
		return m.learn(s, result, senses)
	}
	return t.outcome
}

// learn runs a segment on the machine, and adds the outcome to its tree.
func (m *memo) learn(s, result *segment, senses *sensor) outcome {
	if m.storage > m.maxStorage {
		m.forget()
	}
	m.inOrder, m.shuffler.choices = false, model.Odometer{}
	m.recorder.begin(senses)
	top, err := m.play(s, result)
	if m.shuffler.hasShuffled() {
		m.tryOtherOrders(s, result, top, err)
	} else if err != nil && m.visited {
		// In the order of IDs, another turn of the comprehension may fail first, and in another way.
		m.recorder.rewind()
		m.inOrder = true
		top, err = m.play(s, result)
		m.require(!m.shuffler.hasShuffled())
	}
	if err != nil {
		m.noteFault(err)
	}
	m.draft.cost = m.budget.Cost
	t := m.grow(m.root(s, result), m.recorder.heard)
	t.outcome = outcome{m.share(&m.draft), top}
	return t.outcome
}

// noteFault makes the draft a failure, or panics if the fault is bad input.
func (m *memo) noteFault(fault error) {
	place := m.origin
	if len(m.frames) > 0 && m.top().pc > 0 {
		place = lang.Place(m.top().places[m.top().pc-1])
	}
	if !m.judges && (m.recorder.role == lang.Observing || lang.IsMisuse(fault)) {
		panic(fmt.Errorf("%s: %w", place, fault))
	}
	m.draft.order = model.Order{Kind: model.Fail}
	m.onFault(fault, m.budget.Cost)
}

// play runs a step, and leaves its effect in the draft.
func (m *memo) play(s, given *segment) (top *segment, err error) {
	m.reset()
	m.draft, m.inErrand = effect{}, m.recorder.role == lang.Walking
	e := &m.draft
	m.runtime.Attend(m.recorder.role, &m.recorder, &m.machine, &e.Deeds)
	if err := m.resume(s, given); err != nil {
		return nil, err
	}
	result, err := m.execute(0)
	if err != nil {
		return nil, err
	}
	if result != nil {
		m.encoder.reset()
		m.encoder.value(result)
		e.result = m.intern(m.results, nil)
		return nil, nil
	}
	e.order = m.order
	if m.errandCall.Function != nil {
		e.errand = m.errandOf(m.errandCall)
		e.order.Errand = &e.errand.Errand
	}
	top, e.below = m.suspend()
	return top, nil
}

// resume puts a segment on the machine, ready for its next instruction.
func (m *memo) resume(s, result *segment) error {
	if s.begins {
		return m.begin(s)
	}
	m.decoder.restore(s.data)
	if result == nil {
		m.deliver(starlark.None)
	} else {
		m.deliver(m.decoder.result(result.data))
	}
	return nil
}
