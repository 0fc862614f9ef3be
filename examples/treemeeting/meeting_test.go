package main

import (
	"testing"

	"gathercheck/checktest"
	"gathercheck/enumerate"
	"gathercheck/invariants"
	"gathercheck/statespace"
)

var trees = enumerate.Scope{Family: enumerate.Trees, MaxNodes: 5, MaxRobots: 3}

func TestRobotsMeet(t *testing.T) {
	checktest.Holds(t, TreeMeeting().With(WaitsAtHome), statespace.Options{Scope: trees})
}

func TestTwoBitsAreTooFew(t *testing.T) {
	checktest.Violates(t, TreeMeeting(), statespace.Options{Scope: trees, Params: map[string]string{"bits": "2"}}, invariants.SomeMeet)
}
