package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

// play runs a program on the path 0 - 1 - 2, with robots 1, 2, ... on the given nodes, and
// prints where they are in each round.
func play(program algorithms.Program, nodes ...int) {
	in := enumerate.Instance{Ports: [][]int{{1}, {0, 2}, {1}}, MaxID: 9}
	for i, node := range nodes {
		in.Robots = append(in.Robots, enumerate.Robot{ID: i + 1, Node: node})
	}
	build := func(algorithms.Setting) (algorithms.Spec, error) {
		return algorithms.Spec{Program: program, Problem: invariants.Custom}, nil
	}
	var rounds [][]int
	watch := func(f statespace.Frame) {
		var now []int
		for _, r := range f.Robots {
			now = append(now, r.Node)
		}
		rounds = append(rounds, now)
	}
	run, err := statespace.Play(context.Background(), algorithms.Algorithm{Build: build}, in, statespace.PlayOptions{Watch: watch})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rounds, run.Message)
}

type noMemory struct{}

// tour leaves each node by the port after that of arrival, which explores a tree.
var tour = algorithms.Algorithm{
	Name:   "tour",
	Params: []algorithms.Param{algorithms.IntParam("moves", "the length of the tour", "2(n-1)", 0, 1000)},
	Build: func(s algorithms.Setting) (algorithms.Spec, error) {
		moves := s.Int("moves", 2*(s.Nodes-1))
		step := func(_ *noMemory, v algorithms.View) algorithms.Action {
			if v.Round() == moves || v.Degree() == 0 {
				return algorithms.Terminate()
			}
			return algorithms.Move((v.Entry() + 1) % v.Degree())
		}
		return algorithms.Spec{Program: algorithms.Define(step), Problem: invariants.Exploration}, nil
	},
}

func verify(a algorithms.Algorithm, params map[string]string) {
	trees := enumerate.Scope{Family: enumerate.Trees, MaxRobots: 1}
	report, err := statespace.Verify(context.Background(), a, statespace.Options{Scope: trees, Params: params})
	switch {
	case err != nil:
		fmt.Println(err)
	case report.Counterexample != nil:
		fmt.Println(report.Verdict+":", report.Counterexample.Message)
	default:
		fmt.Println(report.Verdict)
	}
}

// An algorithm builds a Spec for each Setting.
func ExampleAlgorithm() {
	hermit := algorithms.Algorithm{
		Name: "hermit",
		Build: func(algorithms.Setting) (algorithms.Spec, error) {
			step := func(*noMemory, algorithms.View) algorithms.Action { return algorithms.Terminate() }
			return algorithms.Spec{
				Program: algorithms.Define(step),
				Problem: invariants.Gathering,
				Start:   invariants.Rooted,
				Bound:   func(invariants.World) int { return 0 },
			}, nil
		},
	}
	report, err := statespace.Verify(context.Background(), hermit, statespace.Options{Scope: enumerate.Scope{MaxNodes: 3}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Verdict)
	// Output: holds
}

func ExampleAlgorithm_With() {
	endsAtHome := invariants.Invariant{
		Name: "ends-at-home", Claim: "each robot ends where it began", AtEnd: true,
		Holds: func(w invariants.World) bool {
			return w.All(func(r invariants.Robot) bool { return r.Node == w.Origin(r.ID) })
		},
	}
	verify(tour.With(endsAtHome), nil)
	verify(tour.With(endsAtHome), map[string]string{"moves": "7"})
	// Output:
	// holds
	// violated: it is not true that each robot ends where it began
}

func ExampleIntParam() {
	walk := algorithms.IntParam("walk", "the length of the walk", "n", 0, 100)
	fmt.Println(walk.Check("7"))
	fmt.Println(walk.Check("many"))
	// Output:
	// <nil>
	// "many" is not a whole number from 0 to 100
}

func ExampleSetting_Int() {
	s := algorithms.Setting{Nodes: 5, Params: map[string]string{"walk": "7"}}
	fmt.Println(s.Int("walk", s.Nodes))
	s.Params = nil
	fmt.Println(s.Int("walk", s.Nodes))
	// Output:
	// 7
	// 5
}

// Each robot has a memory of its own, which starts as the zero value.
func ExampleDefine() {
	type memory struct{ LeavesSeen int }
	play(algorithms.Define(func(m *memory, v algorithms.View) algorithms.Action {
		if v.Degree() == 1 {
			m.LeavesSeen++
		}
		if m.LeavesSeen == 2 {
			return algorithms.Terminate()
		}
		return algorithms.Move((v.Entry() + 1) % v.Degree())
	}), 0, 1)
	// Output: [[0 1] [1 0] [2 1] [2 2]]
}

func ExampleView() {
	play(algorithms.Define(func(_ *noMemory, v algorithms.View) algorithms.Action {
		me := v.ID()
		fmt.Printf("robot %d: degree %d, odd %t, alone %t, smallest here %t\n",
			v.Value(me), v.Degree(), v.Bit(me, 0), v.Alone(), v.Smallest() == me)
		return algorithms.Terminate()
	}), 0, 0, 1)
	// Output:
	// robot 1: degree 1, odd true, alone false, smallest here true
	// robot 2: degree 1, odd false, alone false, smallest here false
	// robot 3: degree 2, odd true, alone true, smallest here true
	// [[0 0 1]]
}

// A port that the node lacks violates legal-moves.
func ExampleMove() {
	play(algorithms.Define(func(*noMemory, algorithms.View) algorithms.Action { return algorithms.Move(1) }), 1)
	// Output: [[1] [2]] robot 1 leaves by port 1, which a node of degree 1 does not have
}

func ExampleBack() {
	play(algorithms.Define(func(_ *noMemory, v algorithms.View) algorithms.Action {
		return []algorithms.Action{algorithms.Move(1), algorithms.Stay(), algorithms.Back(), algorithms.Terminate()}[v.Round()]
	}), 1)
	// Output: [[1] [2] [2] [1]]
}

// The follower comes along on the first move, and is left behind on the second.
func ExampleFollow() {
	play(algorithms.Define(func(_ *noMemory, v algorithms.View) algorithms.Action {
		switch leader := v.Largest(); {
		case v.Round() == 2:
			return algorithms.Terminate()
		case leader != v.ID():
			return algorithms.Follow(leader)
		case v.Round() == 0:
			return algorithms.Move(0)
		}
		return algorithms.Alone(algorithms.Move(1))
	}), 0, 0)
	// Output: [[0 0] [1 1] [1 2]]
}

// An escort waits where it is left, and comes along again when its leader is back.
func ExampleEscort() {
	route := []algorithms.Action{algorithms.Alone(algorithms.Move(0)), algorithms.Back(), algorithms.Move(1)}
	play(algorithms.Define(func(_ *noMemory, v algorithms.View) algorithms.Action {
		switch leader := v.Largest(); {
		case v.Round() == len(route):
			return algorithms.Terminate()
		case leader != v.ID():
			return algorithms.Escort(leader, len(route), algorithms.OnTime)
		}
		return route[v.Round()]
	}), 1, 1)
	// Output: [[1 1] [1 0] [1 1] [2 2]]
}

// Robot 2 would sleep for 100 rounds, but robot 1 arrives.
func ExampleWaitUntil() {
	play(algorithms.Define(func(_ *noMemory, v algorithms.View) algorithms.Action {
		switch {
		case !v.Alone():
			return algorithms.Terminate()
		case v.Bit(v.ID(), 0):
			return algorithms.Move(v.Entry() + 1)
		}
		return algorithms.WaitUntil(100, algorithms.OnCompany)
	}), 0, 2)
	// Output: [[0 2] [1 2] [2 2]]
}

// One robot names a port on its Sign, and its Peer takes that port
// in the same round.
func ExampleExchange() {
	type memory struct{ Asked bool }
	guide := algorithms.NewLabel("guide")
	play(algorithms.Define(func(m *memory, v algorithms.View) algorithms.Action {
		switch {
		case v.Round() > 0:
			return algorithms.Terminate()
		case v.ID() == v.Smallest():
			v.Show(algorithms.Sign{Role: guide, Value: 1})
			return algorithms.Stay()
		case !m.Asked:
			m.Asked = true
			return algorithms.Exchange()
		}
		return algorithms.Move(v.Peers()[0].Sign.Value)
	}), 1, 1)
	// Output: [[1 1] [1 2]]
}

func ExampleNewLabel() {
	finder := algorithms.NewLabel("finder")
	fmt.Println(finder, finder == algorithms.NewLabel("finder"))
	// Output: finder true
}

// The errand walks to a leaf, and reports how far it went. Company interrupts it, and the
// robot resumes it.
func ExampleErrand() {
	type walk struct{ Moves int }
	toLeaf := algorithms.NewErrand("to leaf", func(w *walk, s *algorithms.Senses) algorithms.Action {
		if w.Moves > 0 && s.Degree() == 1 {
			return algorithms.Report()
		}
		w.Moves++
		return algorithms.Move((s.Entry() + 1) % s.Degree())
	})
	const end = 3
	play(algorithms.Define(func(_ *noMemory, v algorithms.View) algorithms.Action {
		switch {
		case v.Round() == 0 && v.Degree() == 1:
			return toLeaf.Run(end, algorithms.OnCompany)
		case v.Busy():
			fmt.Println("interrupted in round", v.Round())
			return algorithms.Resume(end, algorithms.OnTime)
		}
		if w, ok := toLeaf.Result(v); ok {
			fmt.Println(w.Moves, "moves")
		}
		return algorithms.Terminate()
	}), 0, 1)
	// Output:
	// interrupted in round 1
	// 2 moves
	// [[0 1] [1 1] [2 1] [2 1]]
}

// A logbook keeps a slice, which Define would refuse.
type logbook struct{ degrees []int }

func (*logbook) NewRobot() algorithms.Robot { return new(logbook) }

func (l *logbook) Step(v algorithms.View) algorithms.Action {
	if l.degrees = append(l.degrees, v.Degree()); v.Round() < 2 {
		return algorithms.Move(v.Entry() + 1)
	}
	fmt.Println("degrees", l.degrees)
	return algorithms.Terminate()
}

// A program of one's own may keep any memory in its Robot, but runs on the
// reference engine only.
func ExampleProgram() {
	play(new(logbook), 0)
	// Output:
	// degrees [1 2 1]
	// [[0] [1] [2]]
}
