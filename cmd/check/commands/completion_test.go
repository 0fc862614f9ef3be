//go:build full

package commands

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gathercheck/internal/testenv"
)

// completers print what each shell offers at the end of the line in $LINE.
var completers = map[string]string{
	"bash": `eval "$(check completion bash)"
		read -ra COMP_WORDS <<<"${LINE}_"
		COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
		_check check "${COMP_WORDS[COMP_CWORD]%_}"
		printf '%s\n' "${COMPREPLY[@]}"`,
	"fish": `check completion fish | source; complete --do-complete "$LINE" | cut -f 1`,
	// zsh completes only on a terminal. This one inserts all matches, and prints the line.
	"zsh": `zmodload zsh/zpty
		print -r 'autoload compinit; compinit -u -D; eval "$(check completion zsh)"
			_all() { _main_complete; compstate[insert]=all }; zle -C all complete-word _all
			offer() { BUFFER=$LINE; CURSOR=$#BUFFER; zle all; print -rl -- ${(Q)${(z)BUFFER}[${#${(z):-${LINE}_}},-1]} >.offered; exit }
			zle -N zle-line-init offer' >.zshrc
		zpty shell 'zsh -d -i'
		while zpty -r shell line; do :; done
		cat .offered`,
}

func TestCompletion(t *testing.T) {
	for shell, script := range completers {
		t.Run(shell, func(t *testing.T) {
			program, home := testenv.Need(t, shell), t.TempDir()
			if err := os.WriteFile(filepath.Join(home, "faster mine.star"), nil, 0o666); err != nil {
				t.Fatal(err)
			}
			for line, want := range map[string][]string{
				"check slurm s":                       {"status", "submit"},
				"check mer":                           {"merge"},
				"check verify -n 3 faste":             {"faster mine.star", "faster-gathering"},
				"check slurm submit uxs-":             {"uxs-exploration", "uxs-gathering"},
				"check verify hop-meeting --sha":      {"--shard"},
				"check verify hop-meeting --family t": {"trees"},
			} {
				command := exec.CommandContext(t.Context(), program, "-c", script)
				command.Dir = home
				command.Env = []string{"LINE=" + line, "HOME=" + home, "PATH=" + os.Getenv("PATH"), "TERM=xterm"}
				out, err := command.Output()
				if got := slices.Sorted(strings.SplitSeq(strings.TrimSpace(string(out)), "\n")); err != nil || !slices.Equal(got, want) {
					t.Errorf("%q is completed to %q (%v), want %q", line, got, err, want)
				}
			}
		})
	}
}
