package commands

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/urfave/cli/v2"

	"gathercheck/internal/format"
	"gathercheck/internal/text"
)

func (a *app) countCommand() *cli.Command {
	return &cli.Command{
		Name: "count", Usage: "count the instances of a scope",
		Description: `   check count -n 6 -k 2
   check count --family trees -n 12 -k 1 --json`,
		Flags: append(scopeFlags(), jsonFlag()), Action: a.count,
	}
}

type counts struct {
	Format int           `json:"format"`
	Cells  []countedCell `json:"cells"`
	Total  format.Count  `json:"total"`
}

type countedCell struct {
	Nodes  int `json:"nodes"`
	Robots int `json:"robots"`
	MaxID  int `json:"max_id"`
	// Graphs is left out where there are too many to list.
	Graphs format.Count `json:"graphs,omitzero"`
	Total  format.Count `json:"total"`
}

func (a *app) count(c *cli.Context) error {
	if err := needArgs(c); err != nil {
		return err
	}
	scope, err := a.scope(c)
	if err != nil {
		return err
	}
	cells, err := scope.Cells()
	if err != nil {
		return badInput(err)
	}
	result := counts{Format: format.Version, Total: format.Count{Int: new(big.Int)}}
	var graphs format.Count
	for i, cell := range cells {
		if i == 0 || cell.Nodes != cells[i-1].Nodes {
			graphs = format.Count{}
			if count, ok := scope.CountGraphs(cell.Nodes); ok {
				graphs.Int = big.NewInt(int64(count))
			}
		}
		total := scope.Total(cell)
		result.Total.Add(result.Total.Int, total)
		result.Cells = append(result.Cells, countedCell{cell.Nodes, cell.Robots, cell.MaxID, graphs, format.Count{Int: total}})
	}
	if c.Bool("json") {
		return printJSON(a, result)
	}
	a.printCounts(result)
	return nil
}

func (a *app) printCounts(result counts) {
	rows := [][]string{{"nodes", "robots", "IDs", "graphs", "instances"}}
	for _, cell := range result.Cells {
		graphs := "-"
		if cell.Graphs.Int != nil {
			graphs = text.Count(cell.Graphs.Int)
		}
		rows = append(rows, []string{strconv.Itoa(cell.Nodes), strconv.Itoa(cell.Robots), text.Int(cell.MaxID), graphs, text.Count(cell.Total.Int)})
	}
	text.Table(a.stdout, rows)
	fmt.Fprintf(a.stdout, "\n%s in all\n", text.PluralCount(result.Total.Int, "instance"))
}
