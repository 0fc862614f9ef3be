// Package procedure has the procedures of Molla, Mondal and Moses, from which package
// paper, the misreadings and the claims are composed.
//
// Each file follows one part of the paper. A procedure has a fixed first round, so
// procedures compose by starting one where another ends. Its Spec runs it alone.
package procedure

import "gathercheck/algorithms"

// nothing is the memory of a procedure that can tell all it needs from the round.
type nothing struct{}

// phase names a phase, within a step of Faster-Gathering if step is not empty.
func phase(step, name string) algorithms.Label {
	if step != "" {
		name = step + ": " + name
	}
	return algorithms.NewLabel(name)
}

// Until returns the program that takes steps before a round, and terminates in it.
func Until[M any](end int, step func(*M, algorithms.View) algorithms.Action) algorithms.Program {
	return algorithms.Define(func(m *M, v algorithms.View) algorithms.Action {
		if v.Round() == end {
			return algorithms.Terminate()
		}
		return step(m, v)
	})
}
