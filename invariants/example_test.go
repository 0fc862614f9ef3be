package invariants_test

import (
	"context"
	"fmt"
	"log"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

type memory struct{ Moves int }

// outAndBack leaves by port 0, and returns.
func outAndBack(m *memory, _ algorithms.View) algorithms.Action {
	if m.Moves == 2 {
		return algorithms.Terminate()
	}
	if m.Moves++; m.Moves == 1 {
		return algorithms.Move(0)
	}
	return algorithms.Back()
}

// check prints whether outAndBack meets the claims of a spec, with two robots on 2 or 3 nodes.
func check(spec algorithms.Spec) {
	spec.Program = algorithms.Define(outAndBack)
	a := algorithms.Algorithm{Name: "out-and-back", Build: func(algorithms.Setting) (algorithms.Spec, error) { return spec, nil }}
	scope := enumerate.Scope{MinNodes: 2, MaxNodes: 3, MinRobots: 2, MaxRobots: 2}
	report, err := statespace.Verify(context.Background(), a, statespace.Options{Scope: scope})
	if err != nil {
		log.Fatal(err)
	}
	if cex := report.Counterexample; cex != nil {
		fmt.Printf("%s in round %d: %s\n", cex.Invariant, cex.Round, cex.Message)
		return
	}
	fmt.Printf("%s on %v instances, %v excluded\n", report.Verdict, report.Sum().Checked, report.Sum().Excluded)
}

func ExampleProblem() {
	for _, problem := range []invariants.Problem{
		invariants.Gathering, invariants.Meeting, invariants.Dispersion, invariants.Exploration, invariants.Custom,
	} {
		check(algorithms.Spec{Problem: problem})
	}
	// Output:
	// no-early-termination in round 2: robot 1 terminates while the robots are still on 2 nodes
	// some-meet in round 2: every robot ends alone on its node
	// all-disperse in round 2: some robots end on the same node
	// all-explored in round 2: the robots end having visited only 2 of the 3 nodes
	// holds on 768 instances, 0 excluded
}

func ExampleStart() {
	check(algorithms.Spec{Problem: invariants.Gathering, Start: invariants.Rooted})
	check(algorithms.Spec{Problem: invariants.Dispersion, Start: invariants.Dispersed})
	// Output:
	// holds on 258 instances, 510 excluded
	// holds on 510 instances, 258 excluded
}

func ExampleInvariant() {
	apart := invariants.Invariant{
		Name:  "apart",
		Claim: "no two robots share a node",
		Holds: func(w invariants.World) bool { return w.Closest() > 0 },
	}
	check(algorithms.Spec{Problem: invariants.Custom, Start: invariants.Dispersed, Invariants: []invariants.Invariant{apart}})
	apart.AtEnd = true
	check(algorithms.Spec{Problem: invariants.Custom, Start: invariants.Dispersed, Invariants: []invariants.Invariant{apart}})
	// Output:
	// apart in round 1: it is not true that no two robots share a node
	// holds on 510 instances, 258 excluded
}

// Assumptions, bounds and invariants all read a world.
func ExampleWorld() {
	nearHome := func(w invariants.World) bool {
		return w.All(func(r invariants.Robot) bool { return w.Distance(r.Node, w.Origin(r.ID)) <= 1 })
	}
	check(algorithms.Spec{
		Problem:    invariants.Custom,
		Assume:     func(w invariants.World) bool { return w.NodeCount() == 3 },
		Bound:      func(w invariants.World) int { return w.NodeCount() - 1 },
		Invariants: []invariants.Invariant{{Name: "near-home", Holds: nearHome}},
	})
	// Output: holds on 756 instances, 12 excluded
}

func ExampleMemory() {
	counted := invariants.Invariant{Name: "counted", AtEnd: true, Holds: func(w invariants.World) bool {
		return w.All(func(r invariants.Robot) bool { return invariants.Memory[memory](w, r.ID).Moves == w.Round() })
	}}
	check(algorithms.Spec{Problem: invariants.Custom, Invariants: []invariants.Invariant{counted}})
	// Output: holds on 768 instances, 0 excluded
}
