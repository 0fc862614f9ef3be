package hunt

import (
	"context"
	"slices"

	"gathercheck/algorithms"
	"gathercheck/enumerate"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
	"gathercheck/statespace"
)

// A draft is an edited trial that is yet to be played. It need not be valid or canonical, and its
// schedule need not fit.
type draft struct {
	enumerate.Instance
	schedule []statespace.Event
}

func (t trial) draft() draft {
	return draft{enumerate.Instance{Ports: clone(t.Ports), MaxID: t.MaxID, Robots: slices.Clone(t.Robots)}, slices.Clone(t.schedule)}
}

// changeIDs gives the robots new IDs, in the schedule too.
func (d *draft) changeIDs(to func(id int) int) {
	renamed := map[int]int{0: 0} // some events have no robot
	for _, r := range d.Robots {
		renamed[r.ID] = to(r.ID)
	}
	for i, r := range d.Robots {
		d.Robots[i].ID = renamed[r.ID]
	}
	d.schedule = slices.DeleteFunc(d.schedule, func(e statespace.Event) bool { return e.Robot != 0 && renamed[e.Robot] == 0 })
	for i, e := range d.schedule {
		d.schedule[i].Robot = renamed[e.Robot]
	}
}

// renumberEdges changes the nodes that the schedule names.
func (d *draft) renumberEdges(to func(node int) int) {
	for i, e := range d.schedule {
		if e.Kind == model.Missing {
			d.schedule[i].Edge = model.EdgeOf(to(e.Edge[0]), to(e.Edge[1]))
		}
	}
}

// canonical returns a valid draft in the canonical numbering.
func (d draft) canonical() draft {
	c := draft{d.Canonical(), slices.Clone(d.schedule)}
	// Both graphs are walked by the same ports, from the robot with the least ID.
	nodes := []int{slices.MinFunc(d.Robots, func(a, b enumerate.Robot) int { return a.ID - b.ID }).Node}
	for u, row := range c.Ports {
		for p, w := range row {
			if w == len(nodes) {
				nodes = append(nodes, d.Ports[nodes[u]][p])
			}
		}
	}
	c.renumberEdges(func(node int) int { return slices.Index(nodes, node) })
	return c
}

// retry plays a draft. Another graph shifts the steps at which things happen, so if the adversary
// had a part in the failure, it then tries a few new schedules.
func (s *shrinker) retry(ctx context.Context, d draft, edit int) (trial, error) {
	const newSchedules = 3
	d = d.canonical()
	t, err := s.imitate(ctx, d.Instance, d.schedule)
	if len(s.best.schedule) == 0 && s.space.specs[len(d.Ports)].Adversary == nil {
		return t, err
	}
	random := s.random(maxNodes+len(d.Ports), edit)
	for i := 0; i < newSchedules && err == nil && t.Invariant != s.best.Invariant && !t.Excluded; i++ {
		t, err = s.gamble(ctx, d.Instance, random)
	}
	return t, err
}

// imitate plays a canonical instance under a schedule that need not fit it. An edited lasso may be
// unfair, so it is given up, with the zero trial, once it takes much longer than the best.
func (s *shrinker) imitate(ctx context.Context, in enumerate.Instance, schedule []statespace.Event) (trial, error) {
	if _, isLasso := rules.Lasso(schedule); !isLasso || !mayStall(s.space.specs[len(in.Ports)]) {
		return s.play(ctx, in, rules.Approximate(schedule))
	}
	limited, stop := context.WithCancel(ctx)
	defer stop()
	t, err := s.play(limited, in, &impatient{Adversary: rules.Approximate(schedule), last: 4*s.best.Step + 100, stop: stop})
	if limited.Err() != nil && ctx.Err() == nil {
		return trial{}, nil
	}
	return t, err
}

// mayStall reports whether a schedule can keep a round from ending.
func mayStall(spec *rules.Spec) bool {
	return spec.Model.Scheduler != algorithms.Sync || spec.Adversary != nil
}

// An impatient adversary stops a run that goes on after its last step.
type impatient struct {
	rules.Adversary
	last int
	stop func()
}

func (a *impatient) Answer(q *rules.Question) int {
	if q.Round > a.last {
		a.stop()
	}
	return a.Adversary.Answer(q)
}

// simplifySchedule edits the schedule for as long as that makes it simpler, and reports whether it did.
func (s *shrinker) simplifySchedule(ctx context.Context) (simplified bool, err error) {
	for at := 0; ; simplified = true {
		edits := scheduleEdits(s.best.schedule)
		edits = edits[min(at, len(edits)):]
		i, err := s.adoptFirst(ctx, len(edits), func(ctx context.Context, i int) (trial, error) {
			t, err := s.imitate(ctx, s.best.Instance, edits[i]())
			if slices.Compare(weight(t.schedule), weight(s.best.schedule)) >= 0 {
				return trial{}, err
			}
			return t, err
		})
		if i < 0 || err != nil {
			return simplified, err
		}
		at += i
	}
}

// weight orders schedules: by their faults, their events, and then the sums of their steps and values.
func weight(schedule []statespace.Event) []int {
	rounds, values := 0, 0
	for _, e := range schedule {
		rounds, values = rounds+e.Round, values+e.Value
	}
	return []int{rules.Faults(schedule), len(schedule), rounds, values}
}

// scheduleEdits drops all events of a robot, cuts out steps, drops stretches of events, and lowers steps and answers.
func scheduleEdits(schedule []statespace.Event) (edits []func() []statespace.Event) {
	add := func(edit func([]statespace.Event) []statespace.Event) {
		edits = append(edits, func() []statespace.Event { return edit(slices.Clone(schedule)) })
	}
	for _, e := range schedule {
		if e.Kind == model.Corrupt || e.Kind == model.Crash {
			add(func(s []statespace.Event) []statespace.Event {
				return slices.DeleteFunc(s, func(other statespace.Event) bool { return other.Robot == e.Robot })
			})
		}
	}
	steps := 0
	if slices.ContainsFunc(schedule, func(e statespace.Event) bool { return !slices.Contains(oneOffs, e.Kind) }) {
		steps = schedule[len(schedule)-1].Round + 1
	}
	for count := steps; count > steps/mostCuts; count /= 2 {
		for from := 0; from+count <= steps; from += count {
			add(func(s []statespace.Event) []statespace.Event { return cutSteps(s, from, count) })
		}
	}
	for count := len(schedule); count > 0; count /= 2 {
		for i := 0; i < len(schedule); i += count {
			add(func(s []statespace.Event) []statespace.Event { return slices.Delete(s, i, min(i+count, len(s))) })
		}
	}
	for i, e := range schedule {
		for _, lower := range lowered(e) {
			add(func(s []statespace.Event) []statespace.Event { return slices.Replace(s, i, i+1, lower) })
		}
	}
	return edits
}

// oneOffs are the kinds of event that befall a robot at most once.
var oneOffs = []model.EventKind{model.Corrupt, model.Crash, model.Rouse}

// mostCuts limits how finely a long schedule is cut.
const mostCuts = 256

// cutSteps drops so many steps from one on, so that what follows comes sooner.
func cutSteps(schedule []statespace.Event, from, count int) []statespace.Event {
	schedule = slices.DeleteFunc(schedule, func(e statespace.Event) bool {
		return from <= e.Round && e.Round < from+count && e.Kind != model.Repeat && !slices.Contains(oneOffs, e.Kind)
	})
	sooner := func(step int) int { return max(step-count, min(step, from)) }
	for i, e := range schedule {
		schedule[i].Round = sooner(e.Round)
		if e.Kind == model.Repeat {
			schedule[i].Value = sooner(e.Value)
			schedule[i].Round = max(sooner(e.Round+1)-1, schedule[i].Value)
		}
	}
	return schedule
}

// lowered returns an event with an earlier step or a smaller answer, the lowest first.
func lowered(e statespace.Event) (events []statespace.Event) {
	field := &e.Round
	switch e.Kind {
	case model.Pick:
		field = &e.Value
	case model.Turn, model.Repeat:
		return nil
	}
	for from, step := *field, *field; step > 0; step /= 2 {
		*field = from - step
		events = append(events, e)
	}
	return events
}
