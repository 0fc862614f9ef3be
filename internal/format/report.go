package format

import (
	"math/big"

	"gathercheck/enumerate"
	"gathercheck/statespace"
)

// A Report is the file form of a statespace.Report.
type Report struct {
	Format         int                `json:"format"`
	Algorithm      string             `json:"algorithm"`
	Params         Params             `json:"params"`
	Scope          Scope              `json:"scope"`
	MaxRounds      int                `json:"max_rounds,omitempty"`
	Engine         statespace.Engine  `json:"engine"`
	Verdict        statespace.Verdict `json:"verdict"`
	Reason         string             `json:"reason,omitempty"`
	CutShort       bool               `json:"cut_short,omitempty"`
	Cells          []Cell             `json:"cells"`
	Phases         []string           `json:"phases,omitempty"`
	Notes          []string           `json:"notes,omitempty"`
	Counterexample *Instance          `json:"counterexample,omitempty"`
}

// A Scope is the file form of an enumerate.Scope.
type Scope struct {
	MinNodes   int              `json:"min_nodes"`
	MaxNodes   int              `json:"max_nodes"`
	MinRobots  int              `json:"min_robots"`
	MaxRobots  int              `json:"max_robots"`
	IDExponent int              `json:"id_exponent,omitempty"`
	MaxID      int              `json:"max_id,omitempty"`
	Family     enumerate.Family `json:"family"`
	MaxDegree  int              `json:"max_degree,omitempty"`
	Graphs     []Graph          `json:"graphs,omitempty"`
}

// A Graph is the file form of an enumerate.Graph.
type Graph struct {
	Ports [][]int `json:"ports"`
	Fixed bool    `json:"fixed,omitempty"`
}

// A Cell is the file form of a statespace.CellReport.
type Cell struct {
	Nodes       int      `json:"nodes"`
	Robots      int      `json:"robots"`
	MaxID       int      `json:"max_id"`
	Total       Count    `json:"total"`
	Checked     Count    `json:"checked"`
	Excluded    Count    `json:"excluded"`
	Violations  Count    `json:"violations"`
	WorstRounds int      `json:"worst_rounds"`
	Bound       *int     `json:"bound,omitempty"`
	MemoryBits  int      `json:"memory_bits,omitempty"`
	Phases      []string `json:"phases,omitempty"`
	// Slowest takes WorstRounds.
	Slowest *enumerate.Instance `json:"slowest,omitempty"`
}

// Complete reports whether all of the cell's instances were checked or excluded.
func (c Cell) Complete() bool {
	return new(big.Int).Add(c.Checked.Int, c.Excluded.Int).Cmp(c.Total.Int) == 0
}

// FromReport returns the file form of a report.
func FromReport(r *statespace.Report) Report {
	report := Report{
		Format: Version, Algorithm: r.Algorithm, Params: r.Params, Scope: FromScope(r.Scope), MaxRounds: r.MaxRounds,
		Engine: r.Engine, Verdict: r.Verdict, Reason: r.Reason, CutShort: r.CutShort, Phases: r.Phases, Notes: r.Notes,
		Counterexample: FromCounterexample(r.Counterexample),
	}
	for _, c := range r.Cells {
		cell := Cell{
			Nodes: c.Nodes, Robots: c.Robots, MaxID: c.MaxID,
			Total: Count{c.Total}, Checked: Count{c.Checked}, Excluded: Count{c.Excluded}, Violations: Count{c.Violations},
			WorstRounds: c.WorstRounds, MemoryBits: c.MemoryBits, Phases: c.Phases, Slowest: c.Slowest,
		}
		if c.Bound >= 0 {
			cell.Bound = &c.Bound
		}
		report.Cells = append(report.Cells, cell)
	}
	return report
}

// FromScope returns the file form of a scope.
func FromScope(s enumerate.Scope) Scope {
	scope := Scope{
		MinNodes: s.MinNodes, MaxNodes: s.MaxNodes, MinRobots: s.MinRobots, MaxRobots: s.MaxRobots,
		IDExponent: s.IDExponent, MaxID: s.MaxID, Family: s.Family, MaxDegree: s.MaxDegree,
	}
	for _, g := range s.Graphs {
		scope.Graphs = append(scope.Graphs, Graph(g))
	}
	return scope
}

// Scope undoes FromScope.
func (s Scope) Scope() enumerate.Scope {
	scope := enumerate.Scope{
		MinNodes: s.MinNodes, MaxNodes: s.MaxNodes, MinRobots: s.MinRobots, MaxRobots: s.MaxRobots,
		IDExponent: s.IDExponent, MaxID: s.MaxID, Family: s.Family, MaxDegree: s.MaxDegree,
	}
	for _, g := range s.Graphs {
		scope.Graphs = append(scope.Graphs, enumerate.Graph(g))
	}
	return scope
}
