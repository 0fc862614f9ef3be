package script

import (
	"fmt"
	"testing"

	"gathercheck/enumerate"
	"gathercheck/internal/script/scripttest"
	"gathercheck/statespace"
)

func TestEnginesAgreeOnRandomScripts(t *testing.T) {
	scripts, scopes := 100, []enumerate.Scope{cell(3, 1, 2), cell(3, 2, 3), cell(2, 3, 4)}
	if full {
		scripts = 2000
	}
	verdicts, mixed := map[statespace.Verdict]int{}, 0
	for seed := range uint64(scripts) {
		text := scripttest.Random(seed)
		algorithm, o := mustLoad(t, text), statespace.Options{Scope: scopes[int(seed)%len(scopes)], All: true, Workers: 1}
		fast, err := statespace.Verify(t.Context(), algorithm, o)
		o.Engine = statespace.Reference
		reference := verify(t, algorithm, o)
		if err != nil {
			t.Fatalf("seed %d: %v, in:\n%s", seed, err, text)
		}
		if fast.CutShort || reference.CutShort || fast.Engine != statespace.Fast {
			continue
		}
		sum := reference.Sum()
		if gist(fast) != gist(reference) || sum.Violations.Sign() == 0 && fmt.Sprint(fast.Sum().Phases) != fmt.Sprint(sum.Phases) {
			t.Fatalf("seed %d: the fast engine gives %s, the reference %s, for:\n%s", seed, gist(fast), gist(reference), text)
		}
		if verdicts[reference.Verdict]++; sum.Violations.Sign() > 0 && sum.Violations.Cmp(sum.Checked) < 0 {
			mixed++
		}
	}
	if verdicts[statespace.Holds] < scripts/10 || mixed < scripts/10 {
		t.Errorf("the scripts are too dull: the verdicts are %v, and %d fail on some instances only", verdicts, mixed)
	}
}
