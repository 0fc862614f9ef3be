package statespace

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/invariants"
)

// withNames switches off both symmetries of the explicit engine.
var withNames = []string{"rename", "node-symmetry"}

// A namelessProgram mostly does without IDs. From its second action on, it may tell robots or nodes apart in one way.
type namelessProgram struct {
	wideProgram
	tells int
}

// The ways in which a nameless algorithm may yet tell robots or nodes apart.
const (
	byOwnID = iota
	byPeers
	bySleeping
	byRobotsInCondition
	byNodeInCondition
	waysToTell
)

// randomNameless returns an algorithm whose robots take so many actions, or go on for ever.
func randomNameless(seed uint64, length uint8) algorithms.Algorithm {
	r := rand.New(rand.NewPCG(seed, 6))
	model, tells := randomWideModel(r), r.IntN(2*waysToTell)
	if tells != byOwnID && r.IntN(3) == 0 {
		model.Hidden = []string{"id"}
	}
	build := func(s algorithms.Setting) (algorithms.Spec, error) {
		r := rand.New(rand.NewPCG(seed, 7))
		p := &namelessProgram{wideProgram{seed: dice(r.Uint64()), senses: someOf(r, 7, 3), length: length, model: s.Model}, tells}
		spec := algorithms.Spec{Program: algorithms.Define(p.step)}
		spec.Problem = []invariants.Problem{invariants.Meeting, invariants.Dispersion, invariants.Exploration, invariants.Custom}[r.IntN(4)]
		condition, odds := dice(r.Uint64()), 3+r.IntN(12)
		holds := func(w invariants.World) bool { return p.observe(condition, w).roll(odds) > 0 }
		spec.Invariants = []invariants.Invariant{{Name: "random", Holds: holds, AtEnd: odds < 10}}
		return spec, nil
	}
	return algorithms.Algorithm{Name: fmt.Sprint("nameless-", seed), Model: model, Build: build}
}

func (p *namelessProgram) observe(d dice, w invariants.World) *dice {
	d.see(w.Closest())
	switch p.tells {
	case byRobotsInCondition:
		d.see(w.Robots()[0].Sign.Value)
	case byNodeInCondition: // it is the same wherever the numbers start
		for node := range w.NodeCount() {
			if w.CountAt(node) > 1 {
				d.see(w.CountAt(w.Neighbour(node, 0)))
			}
		}
	}
	return &d
}

func (p *namelessProgram) step(m *wideMemory, v algorithms.View) algorithms.Action {
	d := p.seed
	d.see(int(m.State))
	for _, sense := range p.senses {
		p.sense(sense, &d, v)
	}
	tells := -1
	if m.Actions >= 1 {
		tells = p.tells
	}
	switch tells {
	case byOwnID:
		d.seeBool(v.Smallest() == v.ID())
	case byPeers:
		seePeers(&d, v.Peers())
	}
	m.State, m.Actions = uint8(d.roll(2)), min(m.Actions+1, p.length+1)
	v.Phase(randomLabels[m.State])
	if p.tells == byPeers || p.tells == byRobotsInCondition {
		v.Show(algorithms.Sign{Value: int(m.State)})
	}
	switch action := d.roll(5); {
	case p.length > 0 && m.Actions > p.length:
		return algorithms.Terminate()
	case action == 0 && tells == bySleeping && p.length == 0:
		return algorithms.Sleep()
	case action <= 1:
		return algorithms.Stay()
	}
	return algorithms.Move(d.roll(v.Degree()))
}

func (p *namelessProgram) sense(sense int, d *dice, v algorithms.View) {
	switch {
	case sense == 2 && p.model.Sight > 0:
		if place := v.Look(0); place != nil {
			d.see(place.PeerCount())
		}
	case sense == 3 && p.model.GlobalTalk:
		d.see(v.OtherCount())
	case sense == 4:
		d.see(v.Entry())
	case sense == 5:
		d.see(v.Choose(2))
	case sense <= 1:
		p.wideProgram.sense(sense, d, v)
	default:
		d.see(v.PeerCount())
	}
}

// namelessScopes have graphs whose ports are kept by rotations, by a reflection and by nothing.
var namelessScopes = []enumerate.Scope{
	{Graphs: []enumerate.Graph{triangle}, MinRobots: 2, MaxRobots: 2, MaxID: 2},
	{Graphs: []enumerate.Graph{turningSquare}, MaxRobots: 2, MaxID: 2},
	{MinNodes: 2, MaxNodes: 4, MinRobots: 2, MaxRobots: 2, MaxID: 2, Family: enumerate.Trees},
	{MinNodes: 2, MaxNodes: 2, MinRobots: 3, MaxRobots: 3, MaxID: 3},
	{Graphs: []enumerate.Graph{triangle}, MinRobots: 3, MaxRobots: 3, MaxID: 3},
}

func TestSymmetricStatesAgreeWithPlayingEverySchedule(t *testing.T) {
	verdicts := map[Verdict]int{}
	const seeds = min(adversarialAlgorithms, 120)
	for seed := range uint64(seeds) {
		a, o := randomNameless(seed, uint8(1+seed%2)), Options{Scope: namelessScopes[seed/2%3], All: true, Moves: true}
		if a.Model.Ends == algorithms.Asleep || a.Model.MaxDelay > 0 {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			skipIfBushy(t, a, o.Scope)
			verdicts[agree(t, o, nil, verifier(t, a)).Verdict]++
		})
	}
	if min(verdicts[Holds], verdicts[Violated]) < seeds/30 {
		t.Errorf("the random algorithms are too alike: %v", verdicts)
	}
}

// Verify replays each counterexample and each slowest run, so those are tested too.
func TestSymmetryOfStatesChangesNoResult(t *testing.T) {
	verdicts, fewer := map[Verdict]int{}, 0
	const seeds = max(adversarialAlgorithms, 120)
	for seed := range uint64(seeds) {
		a := randomNameless(seed, uint8(seed%3))
		o := Options{Scope: namelessScopes[seed%uint64(len(namelessScopes))], All: true, Engine: Explicit, SpotCheck: -1}
		if seed%3 == 0 {
			a.Model.Ends = []algorithms.Ending{algorithms.Stable, algorithms.Recurring}[seed%2]
			o.Scope = namelessScopes[seed/6%uint64(len(namelessScopes)-1)]
		}
		got := mustVerify(t, a, o)
		o.Without = withNames
		want := mustVerify(t, a, o)
		if g, w := digest(t, withSomeSchedule(got), nil), digest(t, withSomeSchedule(want), nil); g != w {
			t.Errorf("seed %d gives\n%s\nand with names\n%s", seed, g, w)
		}
		verdicts[got.Verdict]++
		if got.Sum().States < want.Sum().States {
			fewer++
		}
	}
	if min(verdicts[Holds], verdicts[Violated]) < seeds/10 || fewer < seeds/2 {
		t.Errorf("the random algorithms are too alike: %v, and %d have fewer states", verdicts, fewer)
	}
}

// Three robots circle a ring of seven. Each count is that of the starts, which have robot 1 on node 0, and that of the later states.
func TestEachSymmetryLeavesOneStateOfAKind(t *testing.T) {
	a := load(t, "problem = 'custom'\nstart = 'dispersed'\nmodel = Model(ends = 'stable')\ndef run(r):\n while True:\n  r.move(0)")
	scope := enumerate.Scope{MinNodes: 7, MaxNodes: 7, MinRobots: 3, MaxRobots: 3, MaxID: 3, Family: enumerate.OrientedRings}
	for _, c := range []struct {
		without []string
		states  int64
	}{{withNames, 30 + 210}, {withNames[:1], 30 + 30}, {withNames[1:], 15 + 35}, {nil, 5 + 5}} {
		if got := mustVerify(t, a, Options{Scope: scope, Without: c.without}).Sum().States; got != c.states {
			t.Errorf("without %v there are %d states, not %d", c.without, got, c.states)
		}
	}
}

// The robot is back on its node only after five waits, which take longer than the limit if each has 20,000 rounds.
func TestACycleOfSymmetricStatesCountsOnlyIfItCanBeReplayed(t *testing.T) {
	scope := enumerate.Scope{MinNodes: 5, MaxNodes: 5, MaxRobots: 1, MaxID: 1, Family: enumerate.OrientedRings}
	for wait, want := range map[int]Verdict{19_000: Violated, 20_000: Incomplete} {
		a := load(t, fmt.Sprintf("problem = 'custom'\ndef run(r):\n while True:\n  r.move(0)\n  r.wait(%d)", wait))
		if got := mustVerify(t, a, Options{Scope: scope, Engine: Explicit}).Verdict; got != want {
			t.Errorf("with waits of %d rounds it is %s", wait, got)
		}
	}
}

// Each script holds, but fails if robots trade places in a state, or if the ring is turned under them.
func TestWhatTellsRobotsOrNodesApartKeepsTheirNames(t *testing.T) {
	const walks = `
problem = "custom"
start = "dispersed"
model = Model(scheduler = "semi-sync", talk = "global")
def run(r):
    before = %s
    r.show(before = before)
    for _ in range(r.n):
        r.move(0)
    r.ensure(before == %[1]s)
%s
`
	for name, parts := range map[string][2]string{
		"its own ID":           {"r.id", ""},
		"a bit of it":          {"r.id.bit(0)", ""},
		"the others":           {"[p.id for p in r.others()]", ""},
		"where robots set out": {"0", "def goal(world):\n    return all([robot.node == robot.origin for robot in world.robots])"},
	} {
		t.Run(name, func(t *testing.T) {
			scope := enumerate.Scope{MinNodes: 4, MaxNodes: 4, MinRobots: 2, MaxRobots: 2, MaxID: 2, Family: enumerate.OrientedRings}
			report, err := Verify(t.Context(), load(t, fmt.Sprintf(walks, parts[0], parts[1])), Options{Scope: scope, SpotCheck: -1})
			if err != nil || report.Verdict != Holds {
				t.Errorf("got %+v, %v", report, err)
			}
		})
	}
}
