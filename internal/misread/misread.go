// Package misread has variants of the paper's algorithms that go wrong. One named
// "misread-" takes a sentence of the paper at its word, or in its less kind sense. One named
// "planted-" has a bug of our own, which the paper gives no ground for.
//
// Each is composed from the faithful procedures, and spells out only what it changes.
package misread

import (
	"maps"
	"strconv"

	"gathercheck/algorithms"
)

// Algorithms returns all variants.
func Algorithms() []algorithms.Algorithm {
	return []algorithms.Algorithm{
		PortsFrom1Meeting(), PortsFrom1(), WalkOn(), OwnBitsWait(), StepTimes(), LogNCycles(),
		AnyToken(), NoCapture(), ShortTour(), ShortWalk(),
	}
}

// with returns a setting with one parameter set.
func with(s algorithms.Setting, param algorithms.Param, value int) algorithms.Setting {
	params := map[string]string{}
	maps.Copy(params, s.Params)
	params[param.Name] = strconv.Itoa(value)
	s.Params = params
	return s
}
