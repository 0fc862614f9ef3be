package commands

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestTheREADMEShowsWhatTheMainJobPrints(t *testing.T) {
	readme, err := os.ReadFile("../../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	output, err := exec.CommandContext(t.Context(), "check", "verify", "faster-gathering", "--no-store").Output()
	if err != nil || !strings.Contains(string(readme), "```\n"+string(output)+"```\n") {
		t.Errorf("the README lacks this output (%v):\n%s", err, output)
	}
}
