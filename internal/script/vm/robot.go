package vm

import (
	"encoding/binary"

	"go.starlark.net/starlark"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/internal/model/capability"
	"gathercheck/internal/script/lang"
)

// Program returns a program whose robots call run and are values, for use by the runtime's
// goroutine. onFault is told of each fault that took computing to find.
func (code *Code) Program(runtime *lang.Runtime, run *starlark.Function, onFault func(error, lang.Cost)) algorithms.Program {
	return newMemo(code, runtime, lang.Call{Function: run, Args: starlark.Tuple{runtime.Robot()}}, onFault)
}

// Accelerate makes the program a capability.Accelerable.
func (m *memo) Accelerate() {
	m.accelerated = true
	m.runtime.Accelerated = true
}

// Bloated goes by the signs and the atoms, which the memo never forgets.
func (m *memo) Bloated() bool {
	const most = 50_000
	return m.runtime.Signs()+len(m.encoder.atoms.values) > most
}

// OnlyNumbersPorts makes the program a capability.PortNumberer.
func (m *memo) OnlyNumbersPorts() bool { return !m.program.RobotUses.Has("ports", "arrival") }

func (m *memo) NewRobot() algorithms.Robot {
	return &robot{memo: m, stack: stack{top: m.start}}
}

// A stack shares its segments with all others that hold the same. It is empty if top is nil.
type stack struct {
	top   *segment
	below []*segment
	// under is the size of those below.
	under size
}

func (s *stack) height() int { return len(s.below) + lang.OneIf(s.top != nil) }

func (s *stack) copyFrom(other *stack) {
	s.top, s.below, s.under = other.top, s.below[:0], other.under
	for _, next := range other.below { //nolint:staticcheck // they are so few that a bulk copy is slower
		s.below = append(s.below, next)
	}
}

// appendTo appends the height with a flag, and the serial of each segment.
func (s *stack) appendTo(b []byte, flag bool) []byte {
	b = binary.AppendUvarint(b, uint64(s.height()<<1|lang.OneIf(flag)))
	for next := range s.all {
		b = binary.AppendUvarint(b, uint64(next.serial))
	}
	return b
}

// all yields the segments, from the top down.
func (s *stack) all(yield func(*segment) bool) {
	for i, next := len(s.below), s.top; next != nil && yield(next) && i > 0; i-- {
		next = s.below[i-1]
	}
}

// apply replaces the top segment by those of its outcome. It returns false if that takes the cost of the step past a limit.
func (s *stack) apply(o outcome, spent *lang.Cost) bool {
	*spent = lang.Cost{Turns: spent.Turns + o.cost.Turns, Made: spent.Made + o.cost.Made, Depth: s.under.frames + o.cost.Depth}
	s.top = o.top
	if o.top == nil || o.below != nil {
		s.reshape(o)
	}
	return spent.Allowed()
}

func (s *stack) reshape(o outcome) {
	for _, next := range o.below {
		s.below, s.under = append(s.below, next), s.under.plus(next.size)
	}
	if last := len(s.below) - 1; s.top == nil && last >= 0 {
		s.top, s.below, s.under = s.below[last], s.below[:last], s.under.minus(s.below[last].size)
	}
}

// overweight reports whether the stack holds too much after an action. It can only if its size has that many values.
func (s *stack) overweight(m *memo, o outcome) bool {
	return o.top != nil && s.under.values+o.top.values > lang.MaxHeld && m.refuses(s, o)
}

type robot struct {
	memo *memo
	stack
	sign     model.Sign
	signBits int
	// errand is the one that the engine may still hold for it. If awaits is true, its result is due in the next step.
	errand *errand
	awaits bool
	// moved is true if it has the ports of an edge for sure, by a move of its own on the fast engine.
	moved bool
}

var _ interface {
	capability.Forker
	capability.Itemiser
	capability.Locator
	capability.Renamer
	capability.SignRenamer
	capability.PortHolder
	capability.PortReader
} = (*robot)(nil)

func (r *robot) CopyFrom(original algorithms.Robot) {
	from := original.(*robot)
	r.copyFrom(&from.stack)
	r.sign, r.signBits, r.errand, r.awaits, r.moved = from.sign, from.signBits, from.errand, from.awaits, from.moved
}

// AppendState leaves out moved, which changes only what the robot asks.
func (r *robot) AppendState(b []byte) []byte {
	return r.errand.appendTo(binary.AppendUvarint(r.appendTo(b, r.awaits), uint64(r.sign.Value)))
}

func (r *robot) MemoryBits() int {
	if r.top == nil {
		return r.signBits
	}
	return r.under.bits + r.top.bits + r.signBits
}

func (r *robot) Rename(to lang.Renaming) {
	for i, s := range r.below {
		if s.IDs != 0 {
			r.below[i] = r.memo.rename(s, &to)
		}
	}
	if r.top != nil && r.top.IDs != 0 {
		r.top = r.memo.rename(r.top, &to)
	}
	r.sign = r.RenameSign(r.sign, to)
}

func (r *robot) RenameSign(sign model.Sign, to lang.Renaming) model.Sign {
	return r.memo.runtime.RenameSign(sign, to)
}

func (r *robot) HoldsPorts() bool {
	for s := range r.all {
		if s.Ports {
			return true
		}
	}
	return r.memo.runtime.SignHoldings(r.sign).Ports
}

// Step steps the top segment and, each time that one returns, the one below.
func (r *robot) Step(v algorithms.View) algorithms.Action {
	var spent lang.Cost
	var result *segment
	senses := &r.memo.robotSensor
	senses.Watch(v, r.sign, false)
	if r.errand != nil {
		// The engine may step the errand to answer, so it must not be asked while the machine runs.
		senses.Busy = v.Busy()
		if r.awaits {
			result = resultOf(v.(model.Reporter).Reported(&r.errand.Errand))
		}
	}
	for r.top != nil {
		o := r.memo.step(r.top, result, senses)
		if o.announces {
			r.announce(v, o)
		}
		allowed := r.apply(o, &spent)
		if !allowed || r.overweight(r.memo, o) {
			return r.fail(v)
		}
		result = o.result
		if result == nil {
			return r.act(v, o)
		}
	}
	r.errand, r.awaits, r.moved = nil, false, false
	return algorithms.Terminate()
}

func (r *robot) announce(v algorithms.View, o outcome) {
	o.Announce(v)
	if o.Shows {
		r.sign, r.signBits, r.memo.robotSensor.Sign = o.Sign, o.signBits, o.Sign
	}
}

func (r *robot) act(v algorithms.View, o outcome) algorithms.Action {
	kind := o.order.Kind
	if kind == model.Move && r.errand == nil { // the usual case
		r.awaits, r.moved = false, r.memo.accelerated
		return model.Seal(o.order)
	}
	r.awaits = kind == model.Run || kind == model.Resume
	if r.errand != o.errand && kind != model.Resume && kind != model.Exchange {
		r.errand = o.errand
	}
	switch {
	case kind == model.Fail, kind == model.Back && !r.moved && v.Arrival().None():
		return r.fail(v)
	case kind == model.Move, kind == model.Take, kind == model.Back:
		r.moved = r.memo.accelerated
	case r.awaits, kind == model.Escort, !r.ReadsPorts():
		r.moved = false
		v.ForgetPorts()
	}
	order := o.order
	if order == oneWait && r.memo.accelerated {
		order.Arg += r.idleRounds(v)
	}
	return lang.Seal(order, v)
}

var oneWait = model.Order{Kind: model.Stay, Arg: 1}

// idleRounds returns for how many rounds after this one the robot is known to look only at the round,
// and then to wait once more in the same state. So it is with "while r.round < x: r.wait()".
// One long wait is the same, and lets the engine skip those rounds.
func (r *robot) idleRounds(v algorithms.View) (rounds int) {
	t := &r.top.tree
	if t.question.Sense != lang.AskRound {
		return 0
	}
	for next := v.Round() + 1; ; rounds++ {
		n := *find(&t.answers, next+rounds)
		if n == nil || n.top != r.top || n.order != oneWait || n.announces || n.below != nil || r.under.frames+n.cost.Depth > lang.MaxDepth {
			return rounds
		}
	}
}

// ReadsPorts makes the robot a capability.PortReader.
func (r *robot) ReadsPorts() bool {
	for s := range r.all {
		if s.ports != kept {
			return s.ports&read != 0
		}
	}
	return false
}

func (r *robot) fail(v algorithms.View) algorithms.Action {
	r.stack = stack{below: r.below[:0]}
	return v.Fail(errFault.Error())
}
