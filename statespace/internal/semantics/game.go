// Package semantics is the model of docs/model.md as code, and nothing else.
//
// A [State] can be copied and keyed. [Game.Step] takes it one step on: it asks a [Chooser] for each
// decision of the adversary, and reports what happened. The parts of a step are in these files:
//
//	strategy.go   1. the adversary's function
//	faults.go     2. crashes, 3. wake-ups
//	edges.go      4. missing edges
//	compute.go    5. computing, with one robot's share in mind.go
//	judge.go      6. judging
//	move.go       7. moves, and the end of a round
//
// Robots see the state through view.go and conditions through world.go. Both go through sense.go.
//
// A game with tables remembers steps (memo.go). The search of states also has it use reductions
// (symmetry.go, transit.go). None of these files is needed to understand the model.
package semantics

import (
	"math/rand/v2"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/graph"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
)

// A Chooser is the adversary.
type Chooser interface {
	Answer(*rules.Question) int
}

// An Outcome is what one step came to.
type Outcome struct {
	// Over is true if the run stops with this step: it has ended well, violates something, or met bad input.
	Over bool
	// Violates is true in the second case, and Late too if the violation is that of the bound.
	Violates, Late bool
	// EndsRound is true if a round ends with this step.
	EndsRound bool
	// Bad is true if the rounds up to here count against the bound. That is so for every step
	// but the good ones under the ending "stable".
	Bad bool
	// Restarts is true if the count of rounds starts again with the one that ends here. That is so
	// for a round with a good step under the ending "recurring".
	Restarts bool
	// Moved counts the moves of robots that are not Byzantine.
	Moved int
}

// A Game is robots with given IDs on a port-labelled graph, in some state.
type Game struct {
	State
	// Outcome is that of the step at hand. Invariant and Message say what it violates.
	Outcome
	Invariant, Message string
	// Err is bad input, which ends the run without a result.
	Err error

	Chooser Chooser
	// MostFaults keeps the adversary from making more robots faulty than so many.
	MostFaults int
	// Shuffle, if set, steps robots in a random order wherever the order should not matter.
	Shuffle *rand.Rand
	// Watch, if set, sees each step.
	Watch func(model.Frame)

	// Kept is the detail that keys hold. Needed is Kept with all else that has been read.
	Kept, Needed Detail
	// IDUses has what has been read of each robot's ID.
	IDUses []IDUse
	// Phases lists those that correct robots have entered. MemoryBits is the most that one has held,
	// and KeptBits the most that one has kept from a cycle to the next.
	Phases               []model.Label
	MemoryBits, KeptBits int
	// Excess is what has violated memory-size.
	Excess model.Holding

	spec     *rules.Spec
	ports    [][]int
	entries  [][]int8 // entries[u][p] is the port of arrival behind port p of u
	distance [][]int
	ids      []int // rising
	// tables is nil if robots are stepped in place, as their authors wrote them.
	tables     *Tables
	shared     shared
	reductions reductions
	symmetries symmetries

	orders orders // of the adversary's function, in this step
	turn   turn   // what computing has settled in this step
	edges  edges  // those that are missing in this step
	// These are room for the adversary's questions.
	asked, yesOrNo rules.Question
	tape           tape
	view           view
	story          story
}

// New returns a game whose robots have the given IDs, by rising ID. With tables, its states can be
// copied and loaded. Without, they can only be stepped, and the caller closes the game.
func New(spec *rules.Spec, ports [][]int, ids []int, tables *Tables) *Game {
	g := &Game{spec: spec, ports: ports, ids: ids, tables: tables, MostFaults: len(ids), IDUses: make([]IDUse, len(ids))}
	g.entries = make([][]int8, len(ports))
	for u, row := range ports {
		g.entries[u] = make([]int8, len(row))
		for p, w := range row {
			g.entries[u][p] = int8(slices.Index(ports[w], u))
		}
	}
	g.turn.leave, g.turn.choices = make([]int8, len(ids)), make([]int, len(ids))
	g.view.g, g.view.restricted = g, spec.Restrict(&g.view)
	g.Keep(Detail{})
	return g
}

// Place makes the state a start, with each robot on its node. It reports whether the algorithm
// admits that start.
func (g *Game) Place(nodes []int) (admitted bool) {
	g.State = State{Robots: g.Robots[:0], boards: g.blankBoards(), plan: g.firstPlan(), memoryLimit: model.Forever}
	for _, node := range nodes {
		g.Robots = append(g.Robots, Robot{
			mind: g.firstMind(false), node: int8(node), origin: int8(node), entry: noPort, exit: noPort, pending: noPort,
		})
	}
	// What is read of the start is settled here, so no key needs it.
	defer func(needed Detail) { g.Needed = needed }(g.Needed)
	defer rules.Guard(&g.Err)
	if !g.spec.Admits(g.census()) || g.spec.Assume != nil && !g.spec.Assume(world{g}) {
		return false
	}
	g.Limit = g.spec.Limit(world{g})
	if g.spec.MemoryBound != nil {
		g.memoryLimit = g.spec.MemoryBound(world{g})
	}
	return true
}

// Stages make up a step. Each is left out if the run is over. A search can copy the state between
// them, and so need not repeat the earlier ones for each decision in a later one.
var Stages = [...]func(*Game){(*Game).begin, (*Game).computeAndJudge, (*Game).move}

// Step takes one step.
func (g *Game) Step() {
	for _, stage := range Stages {
		if stage(g); g.Over {
			g.show(0)
			return
		}
	}
}

// begin is parts 1 to 3 of a step.
func (g *Game) begin() {
	g.Outcome, g.Invariant, g.story = Outcome{}, "", story{described: g.story.described}
	g.turn.active, g.edges.missing = 0, g.edges.missing[:0]
	if !g.started {
		g.corrupt()
	}
	if g.runStrategy(); g.Over {
		return
	}
	g.crash()
	g.explore()
	g.wake()
	g.started = true
}

// computeAndJudge is parts 4 to 6, and settles which moves the robots have chosen.
func (g *Game) computeAndJudge() {
	g.openEdges()
	g.activate()
	g.compute()
	g.chooseMoves()
	if !g.Over {
		g.judge()
	}
	if !g.Over {
		g.endComputing()
	}
}

// explore marks the nodes that hold a correct robot, if the problem asks for them.
func (g *Game) explore() {
	if !g.spec.Explores() {
		return
	}
	for i := range g.Robots {
		if r := &g.Robots[i]; r.correct() && g.onNode(r) {
			g.visited |= 1 << r.node
		}
	}
}

// suffers asks the adversary whether something befalls a robot in this step.
func (g *Game) suffers(slot int, kind model.EventKind) bool {
	q := &g.yesOrNo
	q.Kind, q.Round, q.Robot, q.Options = kind, g.Steps, g.ids[slot], 2
	return g.Chooser.Answer(q) == 1
}

// question returns one for the step at hand. It is good until the next.
func (g *Game) question(kind model.EventKind, id, options int) *rules.Question {
	q := &g.asked
	*q = rules.Question{}
	q.Kind, q.Round, q.Robot, q.Options = kind, g.Steps, id, options
	return q
}

// violate records the step's first violation.
func (g *Game) violate(invariant, message string) {
	if !g.Over {
		g.Over, g.Violates, g.Invariant, g.Message = true, true, invariant, message
	}
}

// refuse ends the run for bad input, unless other bad input came first.
func (g *Game) refuse(err error) {
	if g.Over = true; g.Err == nil {
		g.Err = err
	}
}

// Close releases the robots and the adversary's function of a game without tables.
func (g *Game) Close() {
	if g.tables != nil {
		return
	}
	for i := range g.Robots {
		release(g.Robots[i].mind.program)
	}
	if g.plan != nil {
		release(g.plan.strategy)
	}
}

func (g *Game) distances() [][]int {
	if g.distance == nil {
		g.distance = graph.Distances(g.ports)
	}
	return g.distance
}

func (g *Game) ends(ending algorithms.Ending) bool { return g.spec.Model.Ends == ending }
