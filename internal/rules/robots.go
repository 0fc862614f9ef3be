package rules

import (
	"errors"
	"math/bits"

	"gathercheck/algorithms"
	"gathercheck/internal/badinput"
	"gathercheck/internal/model"
	"gathercheck/internal/model/capability"
)

// ErrNoBoards is the panic of a robot that uses a board in a model without them.
var ErrNoBoards = badinput.Mark(errors.New("a robot uses a board, but the model has whiteboards=False"))

// wanderer is the default Byzantine robot. It shows nothing, and stays or leaves by any port,
// with or without its followers.
var wanderer = algorithms.Define(func(_ *struct{}, v algorithms.View) algorithms.Action {
	way := v.Choose(v.Degree() + 1)
	switch {
	case way == 0:
		return algorithms.Stay()
	case !v.Alone() && v.Choose(2) == 1:
		return algorithms.Alone(algorithms.Move(way - 1))
	}
	return algorithms.Move(way - 1)
})

// IsScript reports whether the spec is a script's, and so cannot but be deterministic.
func (s *Spec) IsScript() bool { return isScript(s.Program) }

// TooLong reports whether showing a sign violates message-size.
func (s *Spec) TooLong(sign model.Sign) bool {
	return s.Model.MessageBits != nil && s.SignBits(sign) > *s.Model.MessageBits
}

// SignBits returns the size of a sign. In Go, a role counts 1 bit, an ID as many as the largest
// has, and a value those of its magnitude, with one more if it is negative.
func (s *Spec) SignBits(sign model.Sign) (size int) {
	if meter, ok := s.Program.(capability.SignMeter); ok {
		return meter.SignBits(sign)
	}
	if sign.Role != (model.Label{}) {
		size++
	}
	if sign.ID != (model.ID{}) {
		size += s.idBits
	}
	if sign.Value < 0 {
		return size + 1 + bits.Len(uint(-sign.Value))
	}
	return size + bits.Len(uint(sign.Value))
}

// CountsCompany reports whether robots can tell only how many are on their node, and not which.
func (s *Spec) CountsCompany() bool { return s.anonymous }

// Company returns what a robot can tell of the robots on its node, which are given as a bit each:
// that set, or only its size if the model hides IDs or peers. A change in it wakes or halts the robot.
func (s *Spec) Company(robots uint64) uint64 {
	if s.anonymous {
		return uint64(bits.OnesCount64(robots))
	}
	return robots
}
