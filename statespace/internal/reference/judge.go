package reference

import (
	"fmt"
	"math/bits"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
	"gathercheck/invariants"
)

// judge is step 4 of a round whose moves are legal. It reports whether the run is over.
func (run *game) judge() (over bool) {
	defer rules.Guard(&run.err)
	stops := func(r *robot) bool { return r.done && r.stepped && r.correct() }
	if early := slices.IndexFunc(run.robots, stops); early >= 0 && run.spec.Problem == invariants.Gathering {
		if occupied := run.census().Occupied; occupied > 1 {
			return run.violate(invariants.NoEarlyTermination,
				fmt.Sprintf("robot %d terminates while the robots are still on %d nodes", run.robots[early].value, occupied))
		}
	}
	if run.breaksOwn(false) {
		return true
	}
	running := slices.IndexFunc(run.robots, (*robot).running)
	if running >= 0 && !run.endsAtGoal() && run.round < run.Bound {
		return false
	}
	census := run.census()
	switch name := run.spec.Unsolved(census); {
	case running < 0 && name != "":
		return run.violate(name, unsolved(name, census))
	case running < 0:
		run.breaksOwn(true)
		return true
	case run.endsAtGoal() && name == "" && run.spec.Broken(run, run.round, true) == nil:
		return true
	case run.round >= run.Bound:
		run.Overrun = run.spec.Unclaimed()
		return run.violate(invariants.AllTerminate, run.lateness(run.robots[running]))
	}
	return false
}

func (run *game) endsAtGoal() bool { return run.spec.Model.Ends == algorithms.AtGoal }

// running reports whether the robot keeps the run from ending.
func (r *robot) running() bool {
	return r.correct() && !r.done && (r.order.Kind != model.Sleep || r.run.spec.Model.Ends != algorithms.Asleep)
}

func (run *game) breaksOwn(atEnd bool) bool {
	inv := run.spec.Broken(run, run.round, atEnd)
	if inv == nil {
		return false
	}
	message := "it is not true that " + inv.Claim
	if inv.Claim == "" {
		message = fmt.Sprintf("the condition %q is false", inv.Name)
	}
	if inv.Explain != nil {
		if why := inv.Explain(run); why != "" {
			message = why
		}
	}
	return run.violate(inv.Name, message)
}

func (run *game) lateness(r *robot) string {
	what := fmt.Sprintf("robot %d has not terminated", r.value)
	switch run.spec.Model.Ends {
	case algorithms.Asleep:
		what = fmt.Sprintf("robot %d has neither terminated nor gone to sleep", r.value)
	case algorithms.AtGoal:
		what = "the goal has not been reached"
	}
	switch {
	case run.Bound == model.Forever-1:
		return what + " in the last round that ever comes"
	case run.spec.Bound == nil:
		return fmt.Sprintf("%s by round %d, the limit for an algorithm that claims no bound", what, run.Bound)
	}
	return fmt.Sprintf("%s by round %d, the claimed bound", what, run.Bound)
}

func unsolved(invariant string, c rules.Census) string {
	switch invariant {
	case invariants.AllGather:
		return fmt.Sprintf("the robots end on %d nodes, not on one", c.Occupied)
	case invariants.SomeMeet:
		return "every robot ends alone on its node"
	case invariants.AllDisperse:
		return "some robots end on the same node"
	}
	return fmt.Sprintf("the robots end having visited only %d of the %d nodes", c.Visited, c.Nodes)
}

// violate records the run's first violation, and returns true.
func (run *game) violate(invariant, message string) bool {
	if run.Invariant == "" {
		run.Invariant, run.Message = invariant, message
	}
	return true
}

// census counts the correct robots.
func (run *game) census() rules.Census {
	robots, occupied := 0, uint64(0)
	for _, r := range run.robots {
		if r.correct() {
			robots, occupied = robots+1, occupied|1<<r.node
		}
	}
	return rules.Census{Nodes: len(run.ports), Robots: robots, Occupied: bits.OnesCount64(occupied), Visited: bits.OnesCount64(run.visited)}
}
