package model

// An Errand is a walk that depends on nothing but its Senses.
type Errand struct {
	Name string
	// Start returns a walker with empty memory.
	Start func() Walker
}

// A Walker is an errand under way.
type Walker interface {
	// Next plans the next stride: a Move or Back, or Terminate or Report to end.
	Next(*Senses) Action
	// Reset empties the memory.
	Reset()
	// CopyFrom overwrites the memory with that of a walker of the same errand.
	CopyFrom(Walker)
	// AppendState appends bytes that are equal only for equal memories.
	AppendState([]byte) []byte
	Inspector
}

// A Reporter is a robot's view that can hand over a finished errand.
type Reporter interface {
	// Reported returns the walker if the robot's last action was to run this
	// errand and it ended in Report, and nil otherwise. It must not be changed.
	Reported(*Errand) Walker
}

// Senses is all that an errand perceives. It records what was looked at.
type Senses struct {
	degree, entry      int
	token              bool
	sawEntry, sawToken bool
}

// Arrive sets the senses to those on arrival at a node.
func Arrive(s *Senses, degree, entry int, token bool) {
	s.degree, s.entry, s.token, s.sawEntry, s.sawToken = degree, entry, token, false, false
}

// Degree returns the degree of the node.
func (s *Senses) Degree() int { return s.degree }

// Entry returns the port of arrival, or NoPort before the errand's first move.
func (s *Senses) Entry() int {
	s.sawEntry = true
	return s.entry
}

// TokenHere reports whether, on arrival, a robot that escorts this one was on
// the node. It is false before the errand's first move.
func (s *Senses) TokenHere() bool {
	s.sawToken = true
	return s.token
}

// SawEntry reports whether Entry was called.
func SawEntry(s *Senses) bool { return s.sawEntry }

// SawToken reports whether TokenHere was called.
func SawToken(s *Senses) bool { return s.sawToken }
