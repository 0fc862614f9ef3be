package statespace

import (
	"fmt"
	"testing"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
)

var withPendingMoves = []string{"instant-moves"}

// randomLoner is randomNameless for asynchronous robots with boards, many of which never see each other.
func randomLoner(seed uint64, length uint8) algorithms.Algorithm {
	a := randomNameless(seed, length)
	a.Model = algorithms.Model{Scheduler: algorithms.Async, UnseenInTransit: seed%2 == 0, Whiteboards: true, Hidden: a.Model.Hidden}
	return a
}

func TestInstantMovesChangeNoResult(t *testing.T) {
	verdicts, fewer := map[Verdict]int{}, 0
	const seeds = max(adversarialAlgorithms, 200)
	for seed := range uint64(seeds) {
		a := randomLoner(seed, uint8(1+seed/2%2))
		o := Options{Scope: namelessScopes[seed/4%4], All: true, Moves: true, SpotCheck: -1, MaxRounds: int(seed % 5)}
		got := mustVerify(t, a, o)
		o.Without = withPendingMoves
		want := mustVerify(t, a, o)
		if g, w := digest(t, withSomeSchedule(got), nil), digest(t, withSomeSchedule(want), nil); g != w {
			t.Errorf("seed %d gives\n%s\nand with pending moves\n%s", seed, g, w)
		}
		if got.Sum().States < want.Sum().States {
			verdicts[got.Verdict]++
			fewer++
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				o := Options{Scope: namelessScopes[0], All: true, Moves: true}
				skipIfBushy(t, a, o.Scope)
				agree(t, o, nil, verifier(t, a))
			})
		}
	}
	if min(verdicts[Holds], verdicts[Violated]) == 0 || fewer < seeds/20 {
		t.Errorf("the random algorithms are too alike: %d have fewer states, with %v", fewer, verdicts)
	}
}

// firstLeaves has two robots on one end of an edge, of which the first to compute crosses it. The other does what follows.
const firstLeaves = `
problem = "custom"
start = "rooted"
model = Model(scheduler = "async", whiteboards = True)
def run(r):
    if not r.read("first"):
        r.write(first = True)
        r.move(0)
        return
`

var twoOnAnEdge = enumerate.Scope{MinNodes: 2, MaxNodes: 2, MinRobots: 2, MaxRobots: 2, MaxID: 2}

// Each script fails only if a move is left pending.
func TestWhatWatchesRobotsSeesTheirPendingMoves(t *testing.T) {
	for name, text := range map[string]string{
		"a count":      "    r.move(0)\n    r.ensure(r.peers())",
		"an invariant": "def invariant(world):\n    return all([robot.node != None for robot in world.robots])",
		"company":      "    r.move(0)\n    r.wait_until(3, wake = True)\n    r.ensure(r.round == 3)",
	} {
		t.Run(name, func(t *testing.T) {
			a := load(t, firstLeaves+text+"\n")
			at := mustVerify(t, a, Options{Scope: twoOnAnEdge, SpotCheck: -1, Model: map[string]string{"scheduler": "semi-sync"}})
			held := mustVerify(t, a, Options{Scope: twoOnAnEdge, SpotCheck: -1, Model: map[string]string{"in_transit": "unseen"}})
			if at.Verdict != Holds || held.Verdict != Violated {
				t.Errorf("it is %s when semi-synchronous, and %s when asynchronous", at.Verdict, held.Verdict)
			}
		})
	}
}

// The lasso has a move that is held before anything has watched it, and its replay must hold that move too.
func TestAReplayUsesNoReduction(t *testing.T) {
	a := load(t, firstLeaves+`
    if r.read("second"):
        return
    r.wait()
    if r.peers():
        r.write(second = True)
        while True:
            r.wait()
`)
	report := mustVerify(t, a, Options{Scope: twoOnAnEdge})
	if report.Verdict != Violated {
		t.Errorf("it is %s", report.Verdict)
	}
}

func TestABoundHidesNothingThatPendingMovesReach(t *testing.T) {
	a := load(t, firstLeaves+`
    r.wait()
    r.phase("second")
    r.wait()
def bound(world):
    return 0
`)
	agree(t, Options{Scope: twoOnAnEdge, All: true}, nil, verifier(t, a))
}
