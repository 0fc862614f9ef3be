package explicit

// The search is depth first, and finds strongly connected components by Gabow's path-based
// algorithm. A component is finished after all that it leads to, so its result follows from theirs.
//
// A step that restarts the count of rounds is no edge of that graph. It ends a path, and its target
// is searched later, as a start of its own. So under the ending "recurring", a component with the end
// of a round has no good step, and a longest path is the longest time between two.

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gathercheck/internal/badinput"
	"gathercheck/internal/model"
	"gathercheck/statespace/internal/work"
)

// A result is what can follow a state.
type result struct {
	// rounds is the most that end in or before a last bad step, or noBadStep, or model.Forever.
	rounds int
	// moves is the most that are made, or endlessMoves.
	moves int32
	flags flags
}

const (
	noBadStep    = -1
	endlessMoves = math.MaxInt32
)

type flags uint8

const (
	violates flags = 1 << iota
	// overruns marks a run that was given up.
	overruns
	// onCycle marks a state of a component that violates by a cycle. It is not inherited.
	onCycle
	// queued marks a state that is among the restarts. It means nothing once that is finished.
	queued
	// stored marks a finished state that is on disk, and pinned one that is in use while others are evicted.
	stored
	pinned

	fails = violates | overruns
)

// A step is an edge without its target.
type step struct {
	rounds int
	moves  int16
	bad    bool
}

// include adds the runs that begin with a step, to a state with some result.
func (r *result) include(first step, then result) {
	if first.bad || then.rounds != noBadStep {
		r.rounds = max(r.rounds, min(first.rounds+max(then.rounds, 0), model.Forever))
	}
	r.moves = max(r.moves, int32(min(int64(then.moves)+int64(first.moves), endlessMoves)))
	r.flags |= then.flags & fails
}

// A component is some open states that can all reach each other.
type component struct {
	// result has the steps that leave it so far.
	result
	// first is the position of its first state among the open ones, and entry the step that led there.
	first int
	entry step
	// age is the rounds on the way to that state.
	age int
	// These say what the steps within it have, and whether any step leaves it.
	endsRound, hasBad, hasMove, hasExit bool
}

func (c *component) addInner(s step) {
	c.endsRound, c.hasBad, c.hasMove = c.endsRound || s.rounds > 0, c.hasBad || s.bad, c.hasMove || s.moves > 0
}

// A frame is a state on the path of the search, with the steps from it that are still to be taken.
type frame struct {
	// Those steps are pending[next:], as long as this is the last frame. Its own began at first.
	first, next int
	position    position
	// counted is the rounds that count against the bound, on this path.
	counted int
}

type pendingStep struct {
	step
	to index
}

// A successor is an edge whose target is still to be looked up. Its key ends at an offset of system.keys.
type successor struct {
	step
	end      int
	restarts bool
}

// A search explores the states of one system, from one start after another.
type search struct {
	ctx context.Context //nolint:containedctx // a search is one call
	*system
	table
	// cyclesFail is false if two algorithms are compared: they may well go on alike for ever.
	cyclesFail bool
	// givesUpAfter is the age at which a run is given up.
	givesUpAfter int
	// thorough is the number of states up to which the search goes on past a failure, to see all phases.
	thorough int
	scratch  *work.Scratch
	disk     keeper

	// start is the number of the one at hand, with its limit. The outcome is that of the earlier ones.
	start, limit int
	outcome      *work.Outcome
	// void is true for each start whose states are to be searched again.
	void []bool
	// restarts are those that are still to be searched, and restarted is what the others came to.
	restarts   []index
	restarted  finding
	hasRestart bool

	open       []index
	components []component
	frames     []frame
	pending    []pendingStep
	// successors are those of the state at hand, with their hashes.
	successors []successor
	hashes     []uint64
	// failed has the flags that some open component has.
	failed flags
	// sawViolation is true once a step or a cycle has violated something.
	sawViolation bool
	// states counts those that were expanded, and told those that have been reported.
	states, told int
	// branches has those that have not been reported.
	branches work.Branches
	onEdge   func(*edge)
}

// errMoreDetail voids a search whose keys have left out something that was read.
var errMoreDetail = errors.New("the keys need more detail")

var errStuck = badinput.Mark(errors.New(
	"the adversary's function leads to a state from which no round can end, and the run cannot end either"))

func newSearch(ctx context.Context, sys *system, scratch *work.Scratch, thorough int, disk keeper) *search {
	s := &search{
		ctx: ctx, system: sys, scratch: scratch, thorough: thorough, disk: disk, cyclesFail: sys.pair == nil,
		outcome: new(work.Outcome), restarted: finding{result: result{rounds: noBadStep}},
	}
	sys.keepsLessons = disk.name != ""
	s.onEdge = s.addEdge
	return s
}

// indexOf returns that of a state, which it brings into memory or adds.
func (s *search) indexOf(key []byte, hash uint64) index {
	i, found := s.find(key, hash)
	if !found {
		evicted, neighbours := s.disk.find(key, hash)
		if evicted == nil {
			return s.add(key, hash)
		}
		i = s.addCopy(evicted, hash)
		s.bringBack(neighbours)
	}
	if len(s.void) > 0 && s.isVoid(s.at(i)) {
		s.at(i).set(result{}, unvisited)
	}
	return i
}

// explore returns the result of a state, to which so many counted rounds have led.
func (s *search) explore(root index, counted int) (result, error) {
	if state := s.at(root); state.isFinished() {
		return state.result(), s.disk.err
	}
	// A component below all others collects the result.
	s.components, s.failed = append(s.components[:0], component{result: result{rounds: noBadStep}, first: -1}), 0
	err := s.enter(root, step{}, counted)
	for len(s.frames) > 0 && err == nil {
		f := &s.frames[len(s.frames)-1]
		switch {
		case s.abandons(s.failed):
			s.abandon()
		case f.next < len(s.pending):
			next := s.pending[f.next]
			f.next++
			if linked := s.link(next.step, s.at(next.to)); !linked {
				err = s.enter(next.to, next.step, f.counted+next.rounds)
			}
		default:
			err = s.leave()
		}
	}
	if err == nil && s.needsMore() {
		err = errMoreDetail
	}
	return s.components[0].result, err
}

func (s *search) top() *component { return &s.components[len(s.components)-1] }

// enter opens a state, and lists its steps.
func (s *search) enter(i index, entry step, counted int) error {
	age := min(s.top().age+entry.rounds, model.Forever)
	if age > s.givesUpAfter {
		s.exit(entry, result{flags: overruns})
		return nil
	}
	s.components = append(s.components, component{result: result{rounds: noBadStep}, first: len(s.open), entry: entry, age: age})
	s.open = append(s.open, i)
	at := position(len(s.open))
	s.at(i).setPosition(at)
	s.frames = append(s.frames, frame{first: len(s.pending), next: len(s.pending), position: at, counted: min(counted, model.Forever)})
	s.successors = s.successors[:0]
	s.load(s.at(i).key(), counted, s.limit)
	err := s.expand(s.onEdge)
	if s.needsMore() {
		return errMoreDetail
	}
	s.branches.All += max(len(s.successors)-1, 0)
	s.lookUpSuccessors()
	if s.states++; s.states%128 == 0 && err == nil && s.disk.err == nil {
		err = s.pause()
	}
	return cmp.Or(s.disk.err, err)
}

// pause does what is due every so many states.
func (s *search) pause() error {
	const tellEvery = 1 << 14
	if s.states-s.told >= tellEvery {
		s.tell()
	}
	return cmp.Or(s.keepHouse(), s.ctx.Err())
}

func (s *search) tell() {
	if s.scratch.Searched != nil {
		s.scratch.Searched(s.states-s.told, len(s.frames))
	}
	if s.scratch.Branched != nil {
		s.branches.Adversary = s.branches.All
		s.scratch.Branched(s.branches)
	}
	s.told, s.branches = s.states, work.Branches{}
}

func (s *search) addEdge(e *edge) {
	switch {
	case e.Violates:
		s.sawViolation = true
		s.exit(step{}, result{flags: violates})
	case e.Over:
		s.exit(step{}, result{})
	default:
		s.successors = append(s.successors, successor{step{e.rounds, int16(e.Moved), e.Bad}, len(s.keys), e.Restarts})
	}
}

// lookUpSuccessors takes the steps to those that are open or finished, and leaves the others for later.
func (s *search) lookUpSuccessors() {
	from := 0
	s.hashes = s.hashes[:0]
	for _, next := range s.successors {
		s.hashes, from = append(s.hashes, hashOf(s.keys[from:next.end])), next.end
	}
	s.warm(s.hashes)
	from = 0
	for k, next := range s.successors {
		i := s.indexOf(s.keys[from:next.end], s.hashes[k])
		if from = next.end; next.restarts {
			s.addRestart(i)
			continue
		}
		if linked := s.link(next.step, s.at(i)); !linked {
			s.pending = append(s.pending, pendingStep{next.step, i})
		}
	}
}

// link takes a step to a state that is open or finished, and reports whether it was either.
func (s *search) link(first step, to state) bool {
	at := to.position()
	if at == unvisited {
		return false
	}
	if to.isFinished() {
		s.exit(first, to.result())
		return true
	}
	c := s.top()
	for c.first >= int(at) { // the step closes a cycle through this component
		s.components = s.components[:len(s.components)-1]
		below := s.top()
		below.include(step{}, c.result)
		below.addInner(c.entry)
		below.endsRound, below.hasBad = below.endsRound || c.endsRound, below.hasBad || c.hasBad
		below.hasMove, below.hasExit = below.hasMove || c.hasMove, below.hasExit || c.hasExit
		below.flags |= c.flags
		c = below
	}
	if c.addInner(first); c.endsRound && c.hasBad && s.cyclesFail {
		c.flags, s.failed, s.sawViolation = c.flags|violates|onCycle, s.failed|violates, true
		s.games[0].NoteCycle(s.frames[len(s.frames)-1].counted+first.rounds, s.givesUpAfter)
	}
	return true
}

// exit notes a step that leaves the last component.
func (s *search) exit(first step, then result) {
	c := s.top()
	c.include(first, then)
	c.hasExit, s.failed = true, s.failed|then.flags&fails
}

// leave backs out of a state whose steps have all been taken. If it is the first of its component,
// that is finished.
func (s *search) leave() error {
	f, c := s.frames[len(s.frames)-1], *s.top()
	s.frames, s.pending = s.frames[:len(s.frames)-1], s.pending[:f.first]
	if int(f.position) != c.first+1 {
		return nil
	}
	// A search for few faults may have left out the crash that is the only way on.
	hasAllSteps := s.games[0].MostFaults >= len(s.games[0].Robots)
	if !c.endsRound && !c.hasExit && hasAllSteps {
		return errStuck
	}
	if c.hasBad {
		c.rounds = max(c.rounds, 0)
	}
	if c.endsRound && c.rounds != noBadStep {
		c.rounds = model.Forever
	}
	if c.hasMove {
		c.moves = endlessMoves
	}
	s.finish(c.result)
	s.exit(c.entry, c.result)
	return nil
}

// finish takes the last component off the stack, and gives its states a result.
func (s *search) finish(r result) {
	for _, i := range s.pop() {
		s.at(i).set(r, position(-1-s.start))
		s.disk.unstored++
	}
}

func (s *search) pop() []index {
	first := s.top().first
	states := s.open[first:]
	s.open, s.components = s.open[:first], s.components[:len(s.components)-1]
	return states
}

// abandon leaves a start that has failed. The open states that lead to the failure share it, and
// the others are forgotten.
func (s *search) abandon() {
	var failure flags
	for len(s.components) > 1 {
		own := s.top().flags
		if failure |= own & fails; failure != 0 {
			s.finish(result{flags: failure | own})
			continue
		}
		for _, i := range s.pop() {
			s.at(i).set(result{}, unvisited)
		}
	}
	s.top().flags |= failure
	s.frames, s.pending = s.frames[:0], s.pending[:0]
}
