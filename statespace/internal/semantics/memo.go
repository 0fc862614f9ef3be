package semantics

// A game with tables runs a piece of code only for answers that it has not had before.

import (
	"slices"

	"gathercheck/internal/model"
	"gathercheck/statespace/internal/work"
)

// A memo is the decision tree of a piece of code. It holds the code's next op, with a branch for
// each answer so far, or else its result. The zero memo knows nothing.
type memo[Result any] struct {
	op       *op
	branches *branch[Result]
	result   *Result
}

// A branch is the memo that an answer leads to. The other answers to its op hang below it, by the bits
// of their hash. Most of a step's time goes on fetching branches, so each fills one line of the cache.
type branch[Result any] struct {
	answer
	memo[Result]
	others [2]*branch[Result]
}

// link returns the pointer to the branch for an answer, or where that belongs.
func (m *memo[Result]) link(a answer) **branch[Result] {
	link := &m.branches
	hash := uint64(a.n+a.sign.Value<<20+model.IndexOf(a.sign.Role)<<40) * 0x9e3779b97f4a7c15
	for ; *link != nil && (*link).answer != a; hash <<= 1 {
		link = &(*link).others[hash>>63]
	}
	return link
}

// grow adds the path for some ops and their answers below a memo, and returns its end. The first op is the
// memo's own, and its answer is new. The branches of a path lie side by side.
func (m *memo[Result]) grow(ops []*op, answers []answer) *memo[Result] {
	path := make([]branch[Result], len(ops))
	for i := range path {
		path[i].answer, m.op = answers[i], ops[i]
		*m.link(answers[i]) = &path[i]
		m = &path[i].memo
	}
	return m
}

// A tape has the ops of the code at hand, with their answers.
type tape struct {
	running bool
	ops     []*op
	answers []answer
	// next is the number of ops that the running code has reached.
	next int
}

// recall returns the result of some code, having performed its ops.
func recall[Result any](g *Game, m *memo[Result], code func() Result) *Result {
	t := &g.tape
	t.ops, t.answers = t.ops[:0], t.answers[:0]
	for m.op != nil {
		a := g.do(m.op)
		t.ops, t.answers = append(t.ops, m.op), append(t.answers, a)
		next := *m.link(a)
		if next == nil {
			return learn(g, m, len(t.ops)-1, code)
		}
		m = &next.memo
	}
	if m.result == nil {
		return learn(g, m, 0, code)
	}
	return m.result
}

// learn runs code whose ops have left the known paths at a memo, after so many of them.
func learn[Result any](g *Game, m *memo[Result], depth int, code func() Result) *Result {
	t := &g.tape
	t.running, t.next = true, 0
	result := code()
	t.running = false
	if t.next < len(t.ops) {
		g.refuse(errVaries)
	}
	g.tables.size += len(t.ops) - depth + 1
	m.grow(t.ops[depth:], t.answers[depth:]).result = &result
	return &result
}

var errVaries = work.NotDeterministic("a step went two ways on the same answers")

// sense answers an op of running code. Those that recall has performed are not performed again.
func (g *Game) sense(o op) answer {
	t := &g.tape
	if !t.running {
		return g.do(&o)
	}
	if o.kind <= lastFixed {
		const lookBack = 64
		from := max(0, t.next-lookBack)
		if i := slices.IndexFunc(t.ops[from:t.next], func(earlier *op) bool { return *earlier == o }); i >= 0 {
			return t.answers[from+i]
		}
	}
	if t.next < len(t.ops) && *t.ops[t.next] != o {
		g.refuse(errVaries)
		return g.do(&o)
	}
	if t.next == len(t.ops) {
		t.ops, t.answers = append(t.ops, g.tables.internOp(o)), append(t.answers, g.do(&o))
	}
	t.next++
	return t.answers[t.next-1]
}

// think does a task on a robot's mind.
func (g *Game) think(slot int, t task) *thought {
	r, v := &g.Robots[slot], &g.view
	v.slot, v.places = slot, append(v.places[:0], place{node: r.node})
	if g.tables == nil {
		v.mind, r.mind.number = r.mind, number{}
		g.story.forget(slot)
		v.last = v.perform(t)
		return &v.last
	}
	result := recall(g, &r.mind.thoughts[t], func() thought {
		v.mind = g.tables.copyOf(r.mind)
		result := v.perform(t)
		if result.fault != nil { // its memory may be in any state, and the run is over
			result.mind = r.mind
		} else {
			result.mind = g.tables.intern(v.mind)
		}
		return result
	})
	r.mind = result.mind
	return result
}

// stepPlan runs the adversary's function on to its next step.
func (g *Game) stepPlan() planned {
	if g.tables != nil {
		return *recall(g, &g.plan.steps, func() planned {
			strategy := g.tables.copyStrategy(g.plan.strategy)
			if more, err := g.callStrategy(strategy); !more {
				return planned{err: err}
			}
			return planned{next: g.internPlan(strategy)}
		})
	}
	g.plan.number = number{}
	more, err := g.callStrategy(g.plan.strategy)
	if more {
		return planned{next: g.plan}
	}
	release(g.plan.strategy)
	return planned{err: err}
}

// evaluate evaluates one of the spec's invariants.
func (g *Game) evaluate(i int) verdict {
	inv := &g.spec.Invariants[i]
	if g.tables == nil {
		return g.callCondition(inv)
	}
	return *recall(g, &g.shared.conditions[i], func() verdict { return g.callCondition(inv) })
}
