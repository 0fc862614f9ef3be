package invariants

import "gathercheck/internal/model"

// A World is one round of a run, seen from outside. It is good for one call.
//
// Nodes are numbered from 0 in no particular order, and a condition must not
// depend on that order. Only the engines implement World, and it may gain methods.
type World interface {
	// Round returns the round, counted from 0.
	Round() int
	// NodeCount returns n.
	NodeCount() int
	// Degree returns a node's degree.
	Degree(node int) int
	// Distance returns the number of edges on a shortest path.
	Distance(a, b int) int
	// Neighbour returns the node behind a port.
	Neighbour(node, port int) int

	// RobotCount returns k.
	RobotCount() int
	// CountAt returns the number of robots on a node.
	CountAt(node int) int
	// Closest returns the least distance between two robots, or -1 if k is 1.
	Closest() int
	// Robots returns the robots by rising ID. The slice is good until the next call.
	Robots() []Robot
	// All reports whether a condition is true of every robot. It asks in no
	// particular order, and is faster than Robots, which settles the order of all IDs.
	All(func(Robot) bool) bool
	// Robot returns the robot with an ID.
	Robot(id model.ID) Robot
	// Origin returns the node on which a robot started.
	Origin(id model.ID) int

	// Less, Bit, Longer and Value read IDs, as in algorithms.View.
	Less(a, b model.ID) bool
	Bit(id model.ID, i int) bool
	Longer(id model.ID, bits int) bool
	Value(id model.ID) int
}

// A Robot is a snapshot of one robot. Its ID, Sign and Phase are of the types
// ID, Sign and Label of package algorithms.
type Robot struct {
	ID    model.ID
	Node  int
	Done  bool
	Sign  model.Sign
	Phase model.Label
}

// Memory returns a copy of a robot's memory. It panics unless M is the type that
// the algorithm gave to algorithms.Define.
func Memory[M any](w World, id model.ID) M {
	holder, ok := w.(model.Memories).MemoryOf(id).(interface{ Value() *M })
	if !ok {
		panic("invariants.Memory was asked for another type than the robots' memory")
	}
	return *holder.Value()
}
