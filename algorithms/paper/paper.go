// Package paper has the algorithms of Molla, Mondal and Moses, "Fast Deterministic
// Gathering with Detection on Arbitrary Graphs: The Power of Many Robots".
//
// Each file follows one part of the paper. A part is a procedure with a fixed first
// round, so parts compose by starting one where another ends.
package paper

import "gathercheck/algorithms"

// Algorithms returns the paper's algorithms, from the parts to the whole.
func Algorithms() []algorithms.Algorithm {
	return []algorithms.Algorithm{UXSExploration(), UXSGathering(), MapFinding(), UndispersedGathering(), HopMeeting(), FasterGathering()}
}

// nothing is the memory of a procedure that can tell all it needs from the round.
type nothing struct{}

// phase names a phase, within a step of Faster-Gathering if step is not empty.
func phase(step, name string) algorithms.Label {
	if step != "" {
		name = step + ": " + name
	}
	return algorithms.NewLabel(name)
}
