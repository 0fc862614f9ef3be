// This check has an algorithm that the linker can change, with its name and version the same.
package main

import (
	"strconv"

	"gathercheck/algorithms"
	"gathercheck/cmd/check/commands"
	"gathercheck/invariants"
)

var port string

func step(_ *struct{}, v algorithms.View) algorithms.Action {
	if exit, _ := strconv.Atoi(port); v.Round() == 0 {
		return algorithms.Move(exit)
	}
	return algorithms.Terminate()
}

func main() {
	commands.Main(algorithms.Algorithm{Name: "step", Build: func(algorithms.Setting) (algorithms.Spec, error) {
		return algorithms.Spec{Program: algorithms.Define(step), Problem: invariants.Exploration}, nil
	}})
}
