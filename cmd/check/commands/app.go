// Package commands is the check command, as a library. To build a check with your own
// algorithms in it, call [Main] from your main function.
package commands

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
	"gathercheck/algorithms/paper"
	"gathercheck/internal/text"
)

// version is set by the linker in a release build.
var version = "development"

// Main runs the command line and exits. The given algorithms are added to the built-in
// ones, and replace any of the same name.
func Main(extra ...algorithms.Algorithm) {
	collectSmallHeapsLessOften()
	ctx, interrupt := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals) // a second one kills
		interrupt(errors.New("interrupted"))
	}()
	go guardMemory(interrupt)
	a := &app{supervisor: new(supervisor), stdin: os.Stdin, stderr: os.Stderr, builtins: slices.Concat(paper.Algorithms(), paper.Variants())}
	a.stdout, a.output.to = &a.output, os.Stdout
	for _, algorithm := range extra {
		a.builtins = append(slices.DeleteFunc(a.builtins, func(b algorithms.Algorithm) bool { return b.Name == algorithm.Name }), algorithm)
	}
	os.Exit(int(a.exit(a.run(ctx, os.Args))))
}

// An app is what all commands share. Results go to stdout, all else to stderr.
type app struct {
	*supervisor
	stdin          io.Reader
	stdout, stderr io.Writer
	builtins       []algorithms.Algorithm
}

const description = `Runs a mobile-robot algorithm on every graph, port labelling, set of IDs and placement
up to a size, and says whether its invariants hold.

   check verify faster-gathering             all instances of up to 4 nodes and 4 robots
   check verify uxs-gathering --set walk=3   a setting that fails, with its counterexample
   check count -n 5 -k 3                     how large a scope is
   check list                                the algorithms and their parameters

Exit codes: 0 holds, 1 violated, 2 bad usage or input, 3 incomplete, 4 the checker or its
storage failed.`

func (a *app) run(ctx context.Context, args []string) (err error) {
	defer catchPanic(&err)
	root := &cli.App{
		Name: "check", HelpName: "check", Usage: "a model checker for robots on anonymous graphs", Description: description, Version: version,
		Reader: a.stdin, Writer: a.stdout, ErrWriter: a.stderr,
		Commands: slices.Concat(
			[]*cli.Command{a.verifyCommand(), a.countCommand(), a.listCommand()},
			a.scriptCommands(), a.replayCommands(), a.huntCommands(), a.regressCommands(), a.claimsCommands(), a.clusterCommands(),
		),
		DisableSliceFlagSeparator: true,
		Action:                    needCommand,
		OnUsageError:              usageError,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	a.tame(root.Commands)
	arranged, err := a.arrange(&cli.Command{Subcommands: root.Commands}, args[1:])
	if err != nil {
		return err
	}
	return root.RunContext(ctx, append(args[:1:1], arranged...))
}

// warn prints a line that does not change the result.
func (a *app) warn(message string) { fmt.Fprintln(a.stderr, "check:", text.Printable(message)) }
