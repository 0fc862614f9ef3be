package paper

import (
	"fmt"

	"gathercheck/algorithms"
	"gathercheck/invariants"
)

// fasterHops is the distance up to which Faster-Gathering tries hop meeting.
const fasterHops = 5

// faster is Faster-Gathering, section 2.3. Step 1 is Undispersed-Gathering. Steps 2 to 6
// are hop meeting for 1 to 5 hops, each followed by Undispersed-Gathering. Step 7 is UXS
// gathering. Each step starts when the one before ends.
type faster struct {
	// steps[i] is step i+1, which gathers the robots if some two start i hops apart.
	steps    []fasterStep
	lastStep *uxsGathering
}

type fasterStep struct {
	meeting   *hopMeeting // takes no time in step 1
	gathering *undispersed
}

func newFaster(s algorithms.Setting) (*faster, error) {
	errand, err := newMapErrand(s)
	f, start := new(faster), 0
	for hops := range fasterHops + 1 {
		name := fmt.Sprint("step ", hops+1)
		meeting := newHopMeeting(s, hops, name, start)
		gathering := newUndispersed(s, errand, name, meeting.end)
		f.steps, start = append(f.steps, fasterStep{meeting, gathering}), gathering.end
	}
	f.lastStep = newUXSGathering(s, "step 7", start)
	return f, err
}

type fasterMemory struct {
	StepsDone uint8
	Gathering undispersedMemory
}

func (f *faster) step(m *fasterMemory, v algorithms.View) algorithms.Action {
	for round := v.Round(); int(m.StepsDone) < len(f.steps); {
		switch step := &f.steps[m.StepsDone]; {
		case round < step.meeting.end:
			return step.meeting.step(v)
		case round < step.gathering.end:
			return step.gathering.step(&m.Gathering, v)
		case !v.Alone():
			// By Lemma 11, either all robots are alone now, or all are gathered.
			return algorithms.Terminate()
		}
		*m = fasterMemory{StepsDone: m.StepsDone + 1}
		v.Show(algorithms.Sign{})
	}
	return f.lastStep.step(v)
}

// bound is the end of the step that the closest pair's distance calls for (Theorem 12).
func (f *faster) bound(w invariants.World) int {
	if closest := w.Closest(); closest >= 0 && closest <= fasterHops {
		return f.steps[closest].gathering.end
	}
	return f.lastStep.end()
}

func (f *faster) phases() (phases []algorithms.Label) {
	for _, step := range f.steps {
		if step.meeting.hops > 0 {
			phases = append(phases, step.meeting.phase)
		}
		phases = append(phases, step.gathering.phases()...)
	}
	return append(phases, f.lastStep.phases()...)
}

// FasterGathering returns the paper's main algorithm.
func FasterGathering() algorithms.Algorithm {
	return algorithms.Algorithm{
		Name:    "faster-gathering",
		Summary: "gather from any start, sooner if some robots start close (section 2.3, all seven steps)",
		Params:  []algorithms.Param{walkParam, bitsParam},
		Build: func(s algorithms.Setting) (algorithms.Spec, error) {
			f, err := newFaster(s)
			return algorithms.Spec{
				Program: algorithms.Define(f.step),
				Problem: invariants.Gathering,
				Bound:   f.bound,
				Phases:  f.phases(),
				Notes:   f.lastStep.notes,
			}, err
		},
	}
}
