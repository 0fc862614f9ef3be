package commands

import (
	"strconv"

	"gathercheck/enumerate"
)

// scopeWords undoes scopeFlags, for a scope with its defaults spelt out. It leaves out most
// defaults. A scope does not know the name of its file of graphs.
func scopeWords(s enumerate.Scope) (words []string) {
	usual := enumerate.Scope{Graphs: s.Graphs, MaxID: s.MaxID}.WithDefaults()
	numbers := []struct {
		flag           string
		value, leftOut int
	}{
		{"-n", s.MaxNodes, 0}, {"-k", s.MaxRobots, 0}, {"--min-nodes", s.MinNodes, usual.MinNodes},
		{"--min-robots", s.MinRobots, usual.MinRobots},
		{"--id-exponent", s.IDExponent, usual.IDExponent}, {"--max-id", s.MaxID, 0}, {"--max-degree", s.MaxDegree, 0},
	}
	for _, n := range numbers {
		if n.value != n.leftOut {
			words = append(words, n.flag, strconv.Itoa(n.value))
		}
	}
	if s.Family != usual.Family {
		words = append(words, "--family", string(s.Family))
	}
	if len(s.Graphs) > 0 {
		words = append(words, "--graphs", "FILE")
	}
	return words
}
