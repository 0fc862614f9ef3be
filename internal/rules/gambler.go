package rules

import (
	"math/rand/v2"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/internal/model"
)

// A gambler keeps to a schedule of faults and delays, and leaves all else to chance.
type gambler struct {
	*Follower
	random *rand.Rand
	// odds has the chance of each kind of event, for each robot or edge. They are drawn anew in each
	// spell of so many steps, or never if that is 0.
	odds  map[decision]float64
	spell int
	// lastSpell is the number of the spell that the odds are for.
	lastSpell int
	// sparing is how many edges there are for each that may go missing. It keeps the edges that are
	// asked about first from using up the model's allowance.
	sparing int
	// period, if it is not 0, makes it repeat its answers after so many steps. That leads into cycles
	// which chance alone would leave.
	period  int
	answers map[decision]int
	// refusals counts how often in a row it has then held each robot back.
	refusals map[decision]int
}

type decision struct {
	kind               model.EventKind
	step, robot, index int
	edge               model.Edge
}

// Draw returns a random adversary, which crashes robots in the steps up to horizon. It is fair:
// it holds no robot back for ever.
func Draw(random *rand.Rand, m algorithms.Model, robots []enumerate.Robot, horizon int) Adversary {
	// Each is drawn evenly, or at its largest, or with a bias to the small.
	upTo := func(most int) int {
		return []int{random.IntN(most + 1), random.IntN(most + 1), most, random.IntN(most+1) >> random.IntN(12)}[random.IntN(4)]
	}
	delay := m.MaxDelay
	if delay == algorithms.AnyDelay {
		delay = max(horizon, 4<<random.IntN(7))
	}
	var events []model.Event
	liars, crashes := upTo(m.Byzantine), upTo(m.Crashes)
	for i, at := range random.Perm(len(robots)) {
		id := robots[at].ID
		if i < liars {
			events = append(events, model.Event{Kind: model.Corrupt, Robot: id})
		} else if i < liars+crashes {
			events = append(events, model.Event{Kind: model.Crash, Robot: id, Round: upTo(horizon)})
		}
		events = append(events, model.Event{Kind: model.Rouse, Robot: id, Round: upTo(delay)})
	}
	g := &gambler{Follower: Follow(events), random: random, odds: map[decision]float64{}, answers: map[decision]int{}, refusals: map[decision]int{}}
	g.spell, g.sparing = random.IntN(2)*(1+random.IntN(2<<random.IntN(5))), 1<<random.IntN(5)
	if random.IntN(3) == 0 {
		g.period = 1 + random.IntN(1+random.IntN(24))
	}
	return g
}

func (g *gambler) Answer(q *Question) int {
	switch {
	case q.Kind == model.Corrupt || q.Kind == model.Crash || q.Kind == model.Rouse:
		return g.Follower.Answer(q)
	case g.period == 0:
		return g.draw(q)
	case q.Kind != model.Idle && q.Kind != model.Hold:
		return g.repeated(q)
	}
	// The first step of each period is free. The adversary's function may pause a robot just then, so refusals are counted too.
	key := decision{kind: q.Kind, robot: q.Robot}
	if q.Round%g.period == 0 || g.refusals[key] >= g.period || g.repeated(q) == 0 {
		g.refusals[key] = 0
		return 0
	}
	g.refusals[key]++
	return 1
}

// repeated gives the answer of a period before.
func (g *gambler) repeated(q *Question) int {
	key := decision{q.Kind, q.Round % g.period, q.Robot, q.Index, q.Edge}
	if _, known := g.answers[key]; !known {
		g.answers[key] = g.draw(q)
	}
	return g.answers[key] % q.Options
}

func (g *gambler) draw(q *Question) int {
	if q.Kind == model.Pick || q.Kind == model.Turn {
		return g.random.IntN(q.Options)
	}
	if g.spell > 0 && q.Round/g.spell != g.lastSpell {
		g.lastSpell = q.Round / g.spell
		clear(g.odds)
	}
	key := decision{kind: q.Kind, robot: q.Robot, edge: q.Edge}
	if _, known := g.odds[key]; !known {
		g.odds[key] = g.drawOdds(q.Kind)
	}
	if g.random.Float64() < g.odds[key] {
		return 1
	}
	return 0
}

func (g *gambler) drawOdds(kind model.EventKind) float64 {
	odds := []float64{0.02, 0.1, 0.3, 0.5, 0.9}
	switch {
	case kind == model.Missing && g.random.IntN(g.sparing) > 0:
		return 0
	case kind == model.Missing:
		odds = []float64{0.1, 0.5, 0.9, 1}
	case g.spell > 0: // it ends, so a robot may be held back throughout
		odds = []float64{0, 0, 0.3, 0.5, 1}
	}
	return odds[g.random.IntN(len(odds))]
}
