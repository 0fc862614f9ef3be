package lang

import (
	"math/bits"

	"go.starlark.net/starlark"

	"gathercheck/algorithms"
)

// A Runtime is what a program needs to run in one setting: the values r, world and a, the parameters,
// and the tables of what robots show. It is for one goroutine. All its robots share r, which
// stands for whichever of them is being stepped.
type Runtime struct {
	*Program
	nodes, idBits int
	params        *params
	model         *Model

	// These are for the code that is being run.
	role  Role
	asker Asker
	actor Actor
	deeds *Deeds
	// step tells the steps on the stock interpreter apart, and is the last of steps. It is 0 in the compiled form.
	step, steps int

	self             *self
	world, adversary *world
	judging          Sensor
	ids              []*id
	ports            []*Port
	signs
	DictOrder
	// present has the present peer of each slot.
	present []starlark.Value
	// Accelerated is true once the runtime serves the fast engine, which runs conditions in compiled form too.
	Accelerated bool
}

// A Role says whose code is being run.
type Role uint8

// The roles.
const (
	// Acting is a robot's role.
	Acting Role = iota
	// Walking is that of its errand.
	Walking
	// Observing is that of a condition, and of the adversary's function.
	Observing
)

// NewRuntime returns a runtime for a setting, with its parameters as frozen values.
func (p *Program) NewRuntime(setting algorithms.Setting, values starlark.StringDict, functions Functions) *Runtime {
	s := &Runtime{
		Program: p, nodes: setting.Nodes, idBits: setting.IDBits, params: &params{opaque{"params"}, values},
		model: newModel(setting.Model, functions),
	}
	s.self = newSelf(s)
	s.world, s.adversary = newWorld(s, "world", worldMethods), newWorld(s, "adversary", worldMethods, adversaryMethods)
	s.ForgetSigns()
	return s
}

// Attend says who answers the questions of the code that is about to run, who suspends it, and where its deeds go.
func (s *Runtime) Attend(role Role, asker Asker, actor Actor, deeds *Deeds) {
	s.role, s.asker, s.actor, s.deeds, s.step = role, asker, actor, deeds, 0
}

// BeginStep makes stale all places that were seen so far. The compiled form does that as it suspends a robot.
func (s *Runtime) BeginStep() {
	s.steps++
	s.step = s.steps
}

// Robot returns r.
func (s *Runtime) Robot() starlark.Value { return s.self }

// ListsPeers reports whether a builtin is r.peers, in a model that lets robots order them.
func (s *Runtime) ListsPeers(b *starlark.Builtin) bool {
	return b == s.self.peers && !s.Hides("peers") && !s.Hides("id")
}

// Params returns r.params.
func (s *Runtime) Params() starlark.Value { return s.params }

// Frozen returns the number of a container or function that no robot can change, and the
// bits that it takes to hold it: a reference, if it is a global, and else its contents.
func (s *Runtime) Frozen(v starlark.Value) (number, size int, frozen bool) {
	if number, found := s.frozen.number(v); found {
		return number, bits.Len(uint(len(s.frozen.values))), true
	}
	if number, found := s.copies.number(v); found {
		return len(s.frozen.values) + number, s.copySizes[number].bits, true
	}
	return 0, 0, false
}

// Thaw undoes Frozen.
func (s *Runtime) Thaw(number int) starlark.Value {
	if number < len(s.frozen.values) {
		return s.frozen.values[number]
	}
	return s.copies.values[number-len(s.frozen.values)]
}
