package procedure

import (
	"fmt"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// FasterHops is the distance up to which Faster-Gathering tries hop meeting.
const FasterHops = 5

// DistanceParam is Remark 13.
var DistanceParam = algorithms.IntParam("distance",
	"the distance between the closest two robots, if all know it; they start at the step for it (Remark 13)", "unknown", 0, 1<<10)

// Faster is Faster-Gathering, section 2.3. Step 1 is Undispersed-Gathering. Steps 2 to 6
// are hop meeting for 1 to 5 hops, each followed by Undispersed-Gathering. Step 7 is UXS
// gathering. Each step starts when the one before ends.
type Faster struct {
	// steps are those before step 7, less any that a known distance spares.
	steps    []fasterStep
	lastStep *UXSGathering
	phases   []algorithms.Label
	assume   func(invariants.World) bool
}

// A fasterStep gathers the robots if some two start within its hops.
type fasterStep struct {
	hops, meetingEnd int
	meeting          Meeting // takes no time in step 1
	gathering        *Undispersed
}

// A Meeting is the part of a step that brings two robots together.
type Meeting interface {
	// Step is for the rounds before End.
	Step(algorithms.View) algorithms.Action
	End() int
}

// NewFaster returns Faster-Gathering.
func NewFaster(s algorithms.Setting) (*Faster, error) {
	return NewFasterWith(s, func(h *HopMeeting) Meeting { return h })
}

// NewFasterWith lays out the steps around the meeting that a function makes of each
// step's hop meeting.
func NewFasterWith(s algorithms.Setting, meetingFor func(*HopMeeting) Meeting) (*Faster, error) {
	errand, err := newMapErrand(s)
	distance, degreeFits := s.Int(DistanceParam.Name, -1), assumeDegree(s)
	f, start := &Faster{assume: degreeFits}, 0
	if distance >= 0 {
		f.assume = func(w invariants.World) bool { return w.Closest() == distance && (degreeFits == nil || degreeFits(w)) }
	}
	for hops := max(distance, 0); hops <= FasterHops; hops++ {
		name := fmt.Sprint("step ", hops+1)
		hopMeeting := newHopMeeting(s, hops, name, start)
		meeting := meetingFor(hopMeeting)
		gathering := newUndispersed(s, errand, name, meeting.End())
		f.steps, start = append(f.steps, fasterStep{hops, meeting.End(), meeting, gathering}), gathering.End
		if hops > 0 {
			f.phases = append(f.phases, hopMeeting.Phase)
		}
		f.phases = append(f.phases, gathering.phases()...)
	}
	f.lastStep = newUXSGathering(s, "step 7", start)
	f.phases = append(f.phases, f.lastStep.phases()...)
	return f, err
}

// FasterMemory is a robot's memory in Faster-Gathering.
type FasterMemory struct {
	StepsDone uint8
	Gathering UndispersedMemory
}

// Step is a robot's step function.
func (f *Faster) Step(m *FasterMemory, v algorithms.View) algorithms.Action {
	for round := v.Round(); int(m.StepsDone) < len(f.steps); {
		switch step := &f.steps[m.StepsDone]; {
		case round < step.meetingEnd:
			return step.meeting.Step(v)
		case round < step.gathering.End:
			return step.gathering.Step(&m.Gathering, v)
		case !v.Alone():
			// By Lemma 11, either all robots are alone now, or all are gathered.
			return algorithms.Terminate()
		}
		*m = FasterMemory{StepsDone: m.StepsDone + 1}
		v.Show(algorithms.Sign{})
	}
	return f.lastStep.Step(v)
}

// EndFor returns the end of the step that a distance between the closest two robots
// calls for (Theorem 12). The distance is -1 for a lone robot.
func (f *Faster) EndFor(closest int) int {
	for _, step := range f.steps {
		if 0 <= closest && closest <= step.hops {
			return step.gathering.End
		}
	}
	return f.lastStep.end()
}

// Spec runs Faster-Gathering.
func (f *Faster) Spec() algorithms.Spec {
	return algorithms.Spec{
		Program: algorithms.Define(f.Step),
		Problem: invariants.Gathering,
		Assume:  f.assume,
		Bound:   func(w invariants.World) int { return f.EndFor(w.Closest()) },
		Phases:  f.phases,
		Notes:   f.lastStep.notes,
	}
}
