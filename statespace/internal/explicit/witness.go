package explicit

// A search says what can follow a start. This file finds runs that show it, breadth first, so that
// they are short.

import (
	"cmp"
	"errors"
	"slices"

	"gathercheck/internal/model"
)

// A vertex is a state by its exact key, with a few bits on the way to it.
type vertex struct {
	key  string
	bits uint8
}

// A guide says what an edge is to a walk. It gets the bits of the edge's source, and returns those of its target.
type guide func(bits uint8, e *edge) (uint8, use)

type use int

const (
	avoid use = iota
	follow
	arrive
)

// A trail is the moves that a walk has found, and the state to which they lead, if the run goes on.
type trail struct {
	moves []move
	end   string
}

// walk returns the shortest trail from a state to an edge that the guide arrives at. It returns
// nil if there is none within so many states.
func (s *search) walk(from string, most int, g guide) (*trail, error) {
	type node struct {
		vertex
		parent, index int
	}
	nodes, seen := []node{{vertex{key: from}, -1, 0}}, map[vertex]bool{{key: from}: true}
	var last *node
	for i := 0; i < min(len(nodes), most) && last == nil; i++ {
		source, index := nodes[i].vertex, 0
		s.load([]byte(source.key), 0, model.Forever)
		err := s.expandExactly(func(e *edge) {
			switch bits, what := g(source.bits, e); {
			case what == arrive && last == nil:
				last = &node{vertex{string(e.exact), bits}, i, index}
			case what == follow && !e.Over && !seen[vertex{string(e.exact), bits}]:
				target := vertex{string(e.exact), bits}
				seen[target], nodes = true, append(nodes, node{target, i, index})
			}
			index++
		})
		if s.needsMore() {
			return nil, errMoreDetail
		}
		if err = cmp.Or(s.disk.err, err, s.ctx.Err()); err != nil {
			return nil, err
		}
	}
	if last == nil {
		return nil, nil
	}
	t := &trail{end: last.key}
	for n := *last; n.parent >= 0; n = nodes[n.parent] {
		t.moves = append(t.moves, move{nodes[n.parent].key, n.index})
	}
	slices.Reverse(t.moves)
	return t, nil
}

// known returns the result of a state that is finished.
func (s *search) known(key []byte) (r result, isFinished bool) {
	var known state
	if i, found := s.find(key, hashOf(key)); found {
		known = s.at(i)
	} else {
		known, _ = s.disk.find(key, hashOf(key))
	}
	if known == nil || !known.isFinished() || s.isVoid(known) {
		return r, false
	}
	return known.result(), true
}

// nearby is how many states a walk may visit outside those that the search has finished.
const nearby = 30_000

var errNoTrail = errors.New("internal error: the search has a result that no run shows")

// findViolation walks to a step that violates, or to a state on a cycle that does.
func (s *search) findViolation(first start, most int, onlyKnown bool) (*trail, error) {
	return s.walk(string(first.exact), most, func(_ uint8, e *edge) (uint8, use) {
		switch r, isFinished := s.known(e.to); {
		case e.Violates || r.flags&onCycle != 0:
			return 0, arrive
		case isFinished || !onlyKnown:
			return 0, follow
		}
		return 0, avoid
	})
}

// failingSchedule returns that of a run which violates, from a start that has one.
func (s *search) failingSchedule(first start) ([]model.Event, error) {
	stem, err := s.findViolation(first, nearby, false)
	if stem == nil && err == nil {
		stem, err = s.findViolation(first, model.Forever, true)
	}
	if stem == nil {
		return nil, cmp.Or(err, errNoTrail)
	}
	if stem.end == "" {
		return s.schedule(stem.moves, -1)
	}
	const endedRound, wasBad = 1, 2
	cycle, err := s.walk(stem.end, model.Forever, func(bits uint8, e *edge) (uint8, use) {
		if r, _ := s.known(e.to); r.flags&onCycle == 0 || e.Restarts {
			return 0, avoid
		}
		if e.EndsRound {
			bits |= endedRound
		}
		if e.Bad {
			bits |= wasBad
		}
		if bits == endedRound|wasBad && string(e.exact) == stem.end {
			return bits, arrive
		}
		return bits, follow
	})
	if cycle == nil {
		return nil, cmp.Or(err, errNoTrail)
	}
	return s.schedule(append(stem.moves, cycle.moves...), len(stem.moves))
}

// slowestSchedule returns that of a run which takes as many rounds as were found. They must have a most.
func (s *search) slowestSchedule(first start, f finding) ([]model.Event, error) {
	// The adversary's function may stall a run for as long as a schedule leaves it the first option.
	mayStall := s.specs[0].Adversary != nil && s.pair == nil
	if !s.decided || f.rounds <= 0 && !mayStall {
		return nil, nil
	}
	whole := trail{end: string(first.exact)}
	left, isBad := f.rounds, true
	if f.longest != nil {
		left--
		if err := s.extend(&whole, toRestart(string(f.longest))); err != nil {
			return nil, err
		}
	}
	// Each walk goes to the end of a round, and the last on to a bad step, by steps that lose no round.
	for left > 0 || !isBad {
		var reached *edge
		err := s.extend(&whole, func(_ uint8, e *edge) (uint8, use) {
			r, _ := s.known(e.to)
			switch ahead := max(r.rounds, 0); {
			case e.Over || e.Restarts || e.rounds+ahead != left || r.rounds == noBadStep && !e.Bad:
				return 0, avoid
			case reached == nil && (e.rounds > 0 || left == 0 && e.Bad):
				reached = &edge{Outcome: new(*e.Outcome), rounds: e.rounds}
				return 0, arrive
			}
			return 0, follow
		})
		if err != nil {
			return nil, err
		}
		left, isBad = left-reached.rounds, reached.Bad
	}
	if mayStall {
		return s.fairSchedule(whole)
	}
	return s.schedule(whole.moves, -1)
}

// extend adds a walk to a trail. There must be one.
func (s *search) extend(whole *trail, g guide) error {
	t, err := s.walk(whole.end, model.Forever, g)
	if t == nil {
		return cmp.Or(err, errNoTrail)
	}
	*whole = trail{append(whole.moves, t.moves...), t.end}
	return nil
}

// fairSchedule returns that of a run which begins with a trail. It goes on from one round to the
// next, until the run ends or a state comes back.
func (s *search) fairSchedule(whole trail) ([]model.Event, error) {
	for reached := map[string]int{}; whole.end != ""; {
		if cycle, seen := reached[whole.end]; seen {
			return s.schedule(whole.moves, cycle)
		}
		reached[whole.end] = len(whole.moves)
		if err := s.extend(&whole, toEndOfRound); err != nil {
			return nil, err
		}
	}
	return s.schedule(whole.moves, -1)
}

// toEndOfRound guides a walk to the end of a round, or of the run.
func toEndOfRound(_ uint8, e *edge) (uint8, use) {
	if e.Over || e.EndsRound {
		return 0, arrive
	}
	return 0, follow
}

// toRestart guides a walk to a restart that leads to a state.
func toRestart(key string) guide {
	return func(_ uint8, e *edge) (uint8, use) {
		if e.Restarts && string(e.to) == key {
			return 0, arrive
		}
		return 0, follow
	}
}
