package model

// A Field is one named part of a robot's memory or sign, as text.
type Field struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// An Inspector can describe its memory. idValue gives the number behind an ID.
type Inspector interface {
	Fields(idValue func(ID) int) []Field
}

// A Frame is one round of a run: after the last exchange, before the moves.
type Frame struct {
	Round int
	// Robots are in order of rising ID.
	Robots []RobotFrame
}

// A RobotFrame is one robot in a Frame.
type RobotFrame struct {
	ID, Node int
	// Exit and Entry are the ports of the move that it makes in this round, to
	// the node To. They are -1 if it stays, and then To is Node.
	Exit, Entry, To int
	// Leader is the ID of the robot that it follows in this round, or 0.
	Leader int
	// Done is true from the round in which it terminates.
	Done        bool
	Phase, Role string
	// Source is the place in a script at which it is, as "file:line".
	Source        string
	Shows, Memory []Field
}

// Memories is a world that gives access to the robots' programs.
type Memories interface {
	// MemoryOf returns a robot, or nil if it cannot be inspected.
	MemoryOf(ID) Inspector
}
