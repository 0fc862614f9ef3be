//go:build full

package checktest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestFromAnotherModule does what docs/go.md says, in a folder outside the checkout.
func TestFromAnotherModule(t *testing.T) {
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	module := t.TempDir()
	add := func(from string) {
		t.Helper()
		if err := os.CopyFS(module, os.DirFS(from)); err != nil {
			t.Fatal(err)
		}
	}
	run := func(code int, want []string, words ...string) {
		t.Helper()
		command := exec.Command(words[0], words[1:]...)
		command.Dir = module
		output, err := command.CombinedOutput()
		if command.ProcessState.ExitCode() != code {
			t.Fatalf("%v: %v, want exit code %d\n%s", words, err, code, output)
		}
		for _, part := range want {
			if !strings.Contains(string(output), part) {
				t.Errorf("%v: the output lacks %q\n%s", words, part, output)
			}
		}
	}

	add("../examples/treemeeting")
	run(0, nil, "go", "mod", "init", "mycheck")
	run(0, nil, "go", "mod", "edit", "-replace", "gathercheck="+checkout)
	run(0, nil, "go", "mod", "tidy")
	run(0, []string{"PASS: TestRobotsMeet", "PASS: TestTwoBitsAreTooFew"}, "go", "test", "-v")

	if err := os.Remove(filepath.Join(module, "main.go")); err != nil {
		t.Fatal(err)
	}
	add("testdata/outside")
	const unsteady = " is not deterministic, or keeps state outside its robots' memory"
	run(1, []string{"FAIL: TestFalseClaim", "round 0", "violated: some-meet in round", "saved as", unsteady}, "go", "test", "-run", "False")
	saved, _ := filepath.Glob(filepath.Join(module, "testdata/counterexamples/TestFalseClaim-*.json"))
	if len(saved) != 1 {
		t.Fatalf("saved %v", saved)
	}

	run(0, nil, "go", "build")
	run(0, []string{"faster-gathering", "tree-meeting", "--set bits"}, "./mycheck", "list")
	run(1, []string{"BitsRead", "violated: some-meet"}, "./mycheck", "replay", saved[0])
	run(0, []string{`"verdict": "holds"`, `"engine": "fast"`},
		"./mycheck", "verify", "tree-meeting", "--family", "trees", "-n", "6", "-k", "2", "--json")
	run(1, []string{"breaks stays-near", "on 4 nodes and 3 edges"}, "./mycheck", "verify", "near-meeting")
	run(1, []string{"breaks stays-near"}, "./mycheck", "hunt", "near-meeting", "--seed", "1", "--trials", "1000")
	for _, name := range []string{"dice", "tickets"} {
		run(2, []string{unsteady}, "./mycheck", "verify", name)
		run(2, []string{unsteady}, "./mycheck", "hunt", name, "--seed", "1", "--trials", "1000")
	}
}
