package reference

// A run never ends if it comes back to a state, and nothing on the way depended on the number of
// the round: robots are deterministic, and the adversary can make the same choices again. That
// all robots wait for ever is the case of a cycle of one round.

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/internal/model"
	"gathercheck/internal/model/capability"
	"gathercheck/invariants"
)

// A Cycle is the proof that a run never ends: Round is just like the round Length before it.
// The zero Cycle is none.
type Cycle struct{ Round, Length int }

// A history is the states of a run since anything last depended on the clock.
type history struct {
	rounds map[[sha256.Size]byte]int
	// errands numbers those that have been met.
	errands []*model.Errand
	state   []byte
}

// prepare returns the form of a program to play. A proof needs robots whose state can be read.
func (run *game) prepare(p algorithms.Program) algorithms.Program {
	if run.options.Prove {
		if forkable, err := capability.Forkable(p); err == nil {
			return forkable
		}
	}
	return p
}

// noteClock notes that the robot has used the number of the round. A clockless program does
// so only to wait for a number of rounds, which it would do alike at any time.
func (r *robot) noteClock() {
	program := r.run.spec.Program
	if r.byzantine {
		program = r.run.spec.Byzantine
	}
	if p, ok := program.(capability.Clockless); !ok || !p.Clockless() {
		r.run.timed = true
	}
}

// repeats ends the run if this round closes a cycle.
func (run *game) repeats() bool {
	if known := run.options.Known; known.Length > 0 && known.Round == run.round {
		run.Cycle = known
	} else if run.options.Prove {
		run.Cycle = run.findCycle()
	}
	if run.Cycle.Length == 0 {
		return false
	}
	why := fmt.Sprintf("it repeats from round %d, every %d rounds", run.round-run.Cycle.Length, run.Cycle.Length)
	switch {
	case run.waitsForEver():
		why = fmt.Sprintf("from round %d on, it only repeats itself, as all robots that have not terminated wait for ever", run.round-1)
	case run.Cycle.Length == 1:
		why = fmt.Sprintf("it repeats from round %d, in every round", run.round-1)
	}
	run.Overrun = true
	return run.violate(invariants.AllTerminate, "the run never ends: "+why)
}

func (run *game) waitsForEver() bool {
	return run.Cycle.Length == 1 && run.count(func(r *robot) bool { return r.active() && (r.wakeAt < model.Forever || r.busy()) }) == 0
}

// busy reports whether the robot has computed or is on the move in this round.
func (r *robot) busy() bool { return r.stepped || r.errand.walking() }

func (run *game) findCycle() Cycle {
	if run.history == nil {
		run.history = &history{rounds: map[[sha256.Size]byte]int{}}
	}
	h := run.history
	if run.timed || run.nextCheck() < model.Forever || run.count(func(r *robot) bool { return r.dormant && !r.crashed }) > 0 {
		clear(h.rounds)
	}
	// Leaving out the rounds that may be skipped gives the same cycle whether or not they are.
	if run.count((*robot).busy) == 0 && run.awaited() {
		return Cycle{}
	}
	key := sha256.Sum256(run.state(h))
	earlier, seen := h.rounds[key]
	if h.rounds[key] = run.round; !seen || run.round < run.options.ProveFrom {
		return Cycle{}
	}
	return Cycle{run.round, run.round - earlier}
}

// state spells out all that the rest of the run depends on, but for the number of the round.
func (run *game) state(h *history) []byte {
	h.state = h.state[:0]
	for _, board := range run.boards {
		h.sign(board)
	}
	h.state = binary.AppendUvarint(h.state, run.visited)
	for _, r := range run.robots {
		h.numbers(r.node, r.entry, r.exit, r.leave, model.IndexOf(r.phase))
		h.sign(r.shown)
		if h.flags(r.done, r.dormant, r.crashed, r.halted); r.active() {
			h.robot(r)
		}
	}
	return h.state
}

func (h *history) robot(r *robot) {
	if h.numbers(int(r.order.Kind), int(r.order.How), int(r.company)); r.wakeAt < model.Forever {
		h.numbers(r.wakeAt - r.run.round)
	} else {
		h.numbers(-1)
	}
	if forker, ok := r.program.(capability.Forker); ok {
		h.state = forker.AppendState(h.state)
	} else if r.stepped { // its memory cannot be read, and may be new
		clear(h.rounds)
	}
	e := &r.errand
	if h.flags(e.kind != nil); e.kind != nil {
		h.numbers(h.number(e.kind), int(e.next.Kind), int(e.next.How), e.entry)
		h.state = r.walker.AppendState(h.state, h.number)
	}
}

func (h *history) number(e *model.Errand) int {
	if !slices.Contains(h.errands, e) {
		h.errands = append(h.errands, e)
	}
	return slices.Index(h.errands, e)
}

func (h *history) sign(s model.Sign) { h.numbers(model.IndexOf(s.Role), model.SlotOf(s.ID), s.Value) }

func (h *history) numbers(numbers ...int) {
	for _, n := range numbers {
		h.state = binary.AppendVarint(h.state, int64(n))
	}
}

func (h *history) flags(flags ...bool) {
	for _, flag := range flags {
		if h.state = append(h.state, 0); flag {
			h.state[len(h.state)-1] = 1
		}
	}
}
