package semantics

import (
	"fmt"

	"gathercheck/internal/model"
	"gathercheck/internal/rules"
)

// SameMoves is the invariant that two algorithms violate when they part.
const SameMoves = "same-moves"

// A Pair is two algorithms on one instance, side by side under one schedule. They part in the
// first step in which a robot moves or terminates under one and not so under the other, or in
// which only one of the runs stops.
type Pair struct {
	First, Second *Game
	Chooser       Chooser
	// Outcome is that of the step at hand. If it Violates, Message says how the two part.
	Outcome
	Message string
	// answers are those of this step, which the second game gets too.
	answers map[decision]int
}

type decision struct {
	kind         model.EventKind
	robot, index int
	edge         model.Edge
	waiting      string
}

// Step takes one step of both games.
func (p *Pair) Step() {
	a, b := p.First, p.Second
	if p.answers == nil {
		p.answers = map[decision]int{}
	}
	clear(p.answers)
	a.Chooser, b.Chooser = p, p
	a.Step()
	b.Step()
	p.Message = parting(a, b)
	p.Outcome = Outcome{Over: a.Over || b.Over || p.Message != "", Violates: p.Message != "", EndsRound: a.EndsRound, Bad: true, Moved: a.Moved}
}

// Answer answers the second game as the first was answered.
func (p *Pair) Answer(asked *rules.Question) int {
	q := *asked
	key := decision{kind: q.Kind, robot: q.Robot, index: q.Index, edge: q.Edge}
	if q.Kind == model.Turn {
		// An order that is moot in one run may matter in the other.
		key.waiting, q.Moot = fmt.Sprint(q.Waiting), nil
	}
	if answer, known := p.answers[key]; known {
		return answer % q.Options
	}
	p.answers[key] = p.Chooser.Answer(&q)
	return p.answers[key]
}

// parting says how two steps differ, or returns "". Two runs that are both stopped by a violation
// end alike.
func parting(a, b *Game) string {
	switch {
	case a.Violates && b.Violates:
		return ""
	case a.Violates:
		return "only the first violates " + a.Invariant + ": " + a.Message
	case b.Violates:
		return "only the second violates " + b.Invariant + ": " + b.Message
	case a.Over && b.Over || a.Err != nil || b.Err != nil:
		return ""
	}
	for slot, id := range a.ids {
		if a.Robots[slot].Done() != b.Robots[slot].Done() || a.turn.leave[slot] != b.turn.leave[slot] {
			return fmt.Sprintf("robot %d %s under the first, but %s under the second", id, a.deed(slot), b.deed(slot))
		}
	}
	switch {
	case a.Over:
		return "only the run of the first ends"
	case b.Over:
		return "only the run of the second ends"
	}
	return ""
}

func (g *Game) deed(slot int) string {
	switch {
	case g.Robots[slot].Done():
		return "terminates"
	case g.turn.leave[slot] == noPort:
		return "stays"
	}
	return fmt.Sprintf("leaves by port %d", g.turn.leave[slot])
}
