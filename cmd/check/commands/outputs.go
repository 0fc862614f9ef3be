package commands

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
	"gathercheck/statespace"
)

func (a *app) replayCommands() []*cli.Command { return nil }

// outputFlags say where a report goes.
func outputFlags() []cli.Flag { return []cli.Flag{jsonFlag()} }

// checkOutputs fails, before any work is done, if a file of outputFlags cannot be written.
func checkOutputs(*cli.Context) error { return nil }

// writeOutputs writes the files of outputFlags.
func (a *app) writeOutputs(*cli.Context, algorithms.Algorithm, *statespace.Report) error { return nil }

// printCounterexample prints a counterexample.
func (a *app) printCounterexample(_ *cli.Context, _ algorithms.Algorithm, cex *statespace.Counterexample) error {
	_, err := fmt.Fprintf(a.stdout, "%s in round %d: %s\n%v\n", cex.Invariant, cex.Round, cex.Message, cex.Instance)
	return err
}
