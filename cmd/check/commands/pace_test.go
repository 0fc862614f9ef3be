package commands

import (
	"math/big"
	"testing"
	"time"

	"gathercheck/enumerate"
	"gathercheck/statespace"
)

// A madeUpRun has a clock and estimates of its own, so nothing here depends on the machine. Its
// cells have 100 instances each.
type madeUpRun struct {
	*testing.T
	pace
	stored int64
}

func newMadeUpRun(t *testing.T, scope enumerate.Scope) *madeUpRun {
	return &madeUpRun{T: t, pace: newPace(statespace.Options{Scope: scope, Workers: 1}, time.Unix(0, 0))}
}

func (r *madeUpRun) reach(second, cell int, done int64, underway float64) {
	r.update(statespace.Progress{
		Cell: r.cells[cell], CellDone: big.NewInt(done), CellTotal: big.NewInt(100), Stored: big.NewInt(r.stored), Underway: underway,
	}, time.Unix(int64(second), 0))
}

func (r *madeUpRun) estimate(cell int, seconds float64, atLeast bool) {
	r.estimates[r.cells[cell]] = statespace.CellEstimate{Cell: r.cells[cell], CoreSeconds: seconds, AtLeast: atLeast}
}

func (r *madeUpRun) says(second int, want string) {
	r.Helper()
	if _, got := r.status(time.Unix(int64(second), 0)); got != want {
		r.Errorf("after %d s: %q, want %q", second, got, want)
	}
}

func TestTimeLeftFollowsTheRun(t *testing.T) {
	r := newMadeUpRun(t, enumerate.Scope{MinNodes: 5, MaxNodes: 5, MaxRobots: 2})
	r.stored = 50
	r.reach(0, 0, 50, 0)
	r.says(0, "n=5 k=1")
	r.estimate(0, 100, false)
	r.says(0, "n=5 k=1, about 50 seconds left in this cell")  // what the store answered for took no time
	r.says(10, "n=5 k=1, about 40 seconds left in this cell") // no unit has ended yet
	r.says(45, "n=5 k=1, about 45 seconds left in this cell") // and now they are overdue
	r.reach(60, 0, 80, 0)
	r.says(60, "n=5 k=1, about 38 seconds left in this cell") // it runs at half the predicted speed
	r.estimate(1, 600, false)
	r.says(60, "n=5 k=1, about 38 seconds left in this cell, and about 11 minutes in all")
	r.reach(100, 1, 0, 0)
	r.says(100, "n=5 k=2, about 10 minutes left in this cell")
}

func TestASlowStartSaysLittleOfTheRest(t *testing.T) {
	r := newMadeUpRun(t, enumerate.Scope{MinNodes: 5, MaxNodes: 5, MaxRobots: 1})
	r.estimate(0, 100, false)
	r.reach(10, 0, 1, 0)
	r.says(10, "n=5 k=1, about 2 minutes left in this cell")
}

func TestACellThatCannotBeSampledGrowsLikeThoseBefore(t *testing.T) {
	r := newMadeUpRun(t, enumerate.Scope{MinNodes: 5, MaxNodes: 7, MaxRobots: 1})
	r.reach(2, 1, 0, 0)
	r.says(2, "n=6 k=1")
	r.reach(12, 2, 0, 0)
	r.says(12, "n=7 k=1, perhaps 39 seconds left in this cell") // 2 s and 10 s go as n to the power of 8.8
	r.estimate(2, 3, true)
	r.says(22, "n=7 k=1, perhaps 29 seconds left in this cell")
	r.reach(32, 2, 0, 80) // its one unit is nearly done
	r.says(32, "n=7 k=1, perhaps 5.1 seconds left in this cell")
	r.reach(34, 2, 100, 0) // and its outcome is being confirmed
	r.says(34, "n=7 k=1, perhaps 3.1 seconds left in this cell")
}

func TestACellGoesAsItDidWithARobotFewer(t *testing.T) {
	r := newMadeUpRun(t, enumerate.Scope{MinNodes: 5, MaxNodes: 5, MaxRobots: 3})
	r.reach(2, 1, 0, 0)
	r.reach(11, 1, 1, 0) // nine tenths of the time go on the first instance
	r.reach(12, 2, 0, 0)
	r.reach(35, 2, 1, 0)
	r.says(35, "n=5 k=3, perhaps 2.6 seconds left in this cell")
}

func TestOneMoreRobotIsNotExpectedToSaveTime(t *testing.T) {
	r := newMadeUpRun(t, enumerate.Scope{MinNodes: 5, MaxNodes: 6, MaxRobots: 2})
	r.reach(4, 1, 0, 0)
	r.reach(5, 2, 0, 0) // on 5 nodes, two robots took a quarter of the time of one
	r.reach(45, 3, 0, 0)
	r.says(45, "n=6 k=2, perhaps 40 seconds left in this cell")
}
