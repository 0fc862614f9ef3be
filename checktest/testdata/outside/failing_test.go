package main

import (
	"testing"

	"gathercheck/checktest"
	"gathercheck/statespace"
)

func TestFalseClaim(t *testing.T) {
	checktest.Holds(t, TreeMeeting(), statespace.Options{Scope: trees, Params: map[string]string{"bits": "2"}})
}

func TestFalseDice(t *testing.T) { checktest.Holds(t, gathering("dice", dice), statespace.Options{}) }
