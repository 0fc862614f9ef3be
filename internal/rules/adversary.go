package rules

import (
	"cmp"
	"slices"

	"gathercheck/internal/model"
)

// A Question is a decision that a step leaves to the adversary. The answer is
// a number below Options, and 0 is the benign one:
//
//	Corrupt, Crash  1 makes Robot Byzantine, or crashes it
//	Rouse           1 leaves Robot dormant in this round
//	Idle, Hold      1 keeps Robot from being active, or leaves its move pending
//	Missing         1 takes the Edge away
//	Pick            the option, for Robot's choice number Index of this round
//	Turn            which of the Waiting robots computes next, in pass number Index
//
// The engine asks only what the model lets the adversary decide, so any answers make a schedule.
type Question struct {
	Kind                         model.EventKind
	Round, Robot, Index, Options int
	Edge                         model.Edge
	Waiting                      []int
	// Moot, for a Turn, is true once the pass has shown that any order would have done the same.
	Moot *bool
}

// An Adversary answers the questions of one run.
type Adversary interface {
	// Answer must neither change the question nor keep it.
	Answer(*Question) int
	// NextCrash returns a round, from the given one on, before which it will crash nobody.
	NextCrash(round int) int
}

// A Follower is the adversary that keeps to a schedule. It ignores events that it is not asked about.
type Follower struct {
	events []model.Event
	// answered counts the choices that each robot has had in a round, by {round, robot}.
	answered map[[2]int]int
	lenient  bool
	// repeat is the schedule's event of that kind, if it has one.
	repeat model.Event
}

// Follow returns the adversary for a schedule.
func Follow(schedule []model.Event) *Follower {
	repeat, _ := Lasso(schedule)
	return &Follower{events: byRound(schedule), repeat: repeat}
}

// Approximate returns an adversary that keeps to a schedule as far as a run allows. An answer that
// is out of range wraps round.
func Approximate(schedule []model.Event) Adversary {
	f := Follow(schedule)
	f.lenient = true
	return f
}

func byRound(schedule []model.Event) []model.Event {
	sorted := append([]model.Event(nil), schedule...)
	slices.SortStableFunc(sorted, func(a, b model.Event) int { return cmp.Compare(a.Round, b.Round) })
	return sorted
}

func (f *Follower) from(round int) []model.Event {
	i, _ := slices.BinarySearchFunc(f.events, round, func(e model.Event, round int) int { return cmp.Compare(e.Round, round) })
	return f.events[i:]
}

// Answer implements Adversary.
func (f *Follower) Answer(asked *Question) int {
	q := *asked
	if r := f.repeat; r.Kind != "" && q.Round > r.Round && r.Value <= r.Round && q.Kind != model.Rouse {
		q.Round = r.Value + (q.Round-r.Value)%(r.Round+1-r.Value)
	}
	skip := q.Index
	for _, e := range f.from(q.Round) {
		switch {
		case e.Round > q.Round && q.Kind != model.Rouse:
			return 0
		case e.Kind != q.Kind:
		case q.Kind == model.Turn:
			if e.Value == q.Index && slices.Contains(q.Waiting, e.Robot) {
				return slices.Index(q.Waiting, e.Robot)
			}
		case e.Robot != q.Robot || e.Edge != q.Edge:
		case q.Kind == model.Rouse:
			return min(e.Round-q.Round, 1)
		case q.Kind != model.Pick:
			return 1
		case skip > 0:
			skip--
		default:
			return f.pick(q, e.Value)
		}
	}
	return 0
}

func (f *Follower) pick(q Question, value int) int {
	if f.answered == nil {
		f.answered = map[[2]int]int{}
	}
	key := [2]int{q.Round, q.Robot}
	if f.answered[key] = max(f.answered[key], q.Index+1); f.lenient {
		return value % q.Options
	}
	return value
}

// NextCrash implements Adversary.
func (f *Follower) NextCrash(round int) int {
	for _, e := range f.from(round) {
		if e.Kind == model.Crash {
			return e.Round
		}
	}
	return model.Forever
}

// Unasked returns an answer, for a round before the given one, to a choice that was never made.
func (f *Follower) Unasked(round int) (model.Event, bool) {
	given := map[[2]int]int{}
	for _, e := range f.events {
		if key := [2]int{e.Round, e.Robot}; e.Kind == model.Pick && e.Round < round {
			if given[key]++; given[key] > f.answered[key] {
				return e, true
			}
		}
	}
	return model.Event{}, false
}

// A Recorder writes down the answers of an adversary as a schedule.
type Recorder struct {
	Adversary
	// Asked is true once there has been a question.
	Asked  bool
	events []model.Event
	// benign holds this round's answers of 0 to choices and turns. They need an event only
	// to keep the place of a later answer.
	benign []model.Event
}

// Answer implements Adversary.
func (r *Recorder) Answer(q *Question) int {
	r.Asked = true
	answer := r.Adversary.Answer(q)
	if answer < 0 || answer >= q.Options {
		return answer
	}
	e := model.Event{Kind: q.Kind, Round: q.Round, Robot: q.Robot, Edge: q.Edge}
	switch {
	case q.Kind == model.Pick:
		e.Value = answer
		r.keepPlace(e, answer == 0, func(earlier model.Event) bool { return earlier.Robot == e.Robot })
	case q.Kind == model.Turn:
		e.Robot, e.Value = q.Waiting[answer], q.Index
		r.keepPlace(e, answer == 0, func(earlier model.Event) bool { return earlier.Value == e.Value })
	case q.Kind == model.Rouse && answer == 1:
		r.events = slices.DeleteFunc(r.events, func(earlier model.Event) bool { return earlier == e })
		e.Round++
		r.events = append(r.events, e)
	case answer == 1:
		r.events = append(r.events, e)
	}
	return answer
}

func (r *Recorder) keepPlace(e model.Event, benign bool, related func(model.Event) bool) {
	if len(r.benign) > 0 && r.benign[0].Round != e.Round {
		r.benign = r.benign[:0]
	}
	if r.benign = append(r.benign, e); benign {
		return
	}
	rest := r.benign[:0]
	for _, earlier := range r.benign {
		if earlier.Kind == e.Kind && related(earlier) {
			r.events = append(r.events, earlier)
		} else {
			rest = append(rest, earlier)
		}
	}
	r.benign = rest
}

// Schedule returns the events so far. Following them gives the same run.
func (r *Recorder) Schedule() []model.Event { return byRound(r.events) }
