// Package testenv finds the outside programs that some tests need.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of a program. Without it the test is skipped or, if
// GATHERCHECK_NO_SKIP is set, fails.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Skip(t, program+" is not installed")
	}
	return path
}

// Skip skips a test or, if GATHERCHECK_NO_SKIP is set, fails it.
func Skip(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("GATHERCHECK_NO_SKIP") != "" {
		t.Fatal(why)
	}
	t.Skip(why)
}
