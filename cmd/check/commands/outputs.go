package commands

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
	"gathercheck/internal/files"
	"gathercheck/internal/format"
	"gathercheck/statespace"
)

func fileFlag(name, usage string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: usage, TakesFile: true}
}

func saveFlag() cli.Flag { return fileFlag("save", "write the counterexample to `FILE`, for replay") }

// outputFlags say where a report goes.
func outputFlags() []cli.Flag {
	return []cli.Flag{jsonFlag(), saveFlag(), fileFlag("save-worst", "write the instance that took longest to `FILE`, for replay")}
}

// checkOutputs fails, before any work is done, if a file that the command is asked for
// cannot be written, or would replace another of its files.
func checkOutputs(c *cli.Context) error {
	taken := append(c.Args().Slice(), c.String("algorithm"), c.String("graphs"))
	var written []string
	for _, flag := range []string{"save", "save-worst", "html", "svg", "dot", "tikz"} {
		if !c.IsSet(flag) {
			continue
		}
		path := c.String(flag)
		if err := checkOutput(path, taken, written); err != nil {
			return badInput(fmt.Errorf("--%s %s: %w", flag, path, err))
		}
		written = append(written, path)
	}
	return nil
}

func checkOutput(path string, read, written []string) error {
	info, err := os.Stat(path)
	switch {
	case path == "" || path == "-":
		return errors.New("name a file")
	case err == nil && info.IsDir():
		return errors.New("it is a folder")
	}
	for _, other := range read {
		if otherInfo, err := os.Stat(other); err == nil && os.SameFile(info, otherInfo) {
			return errors.New("it would replace a file that the command reads")
		}
	}
	for _, other := range written {
		if filepath.Clean(other) == filepath.Clean(path) {
			return errors.New("another flag writes the same file")
		}
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".check.*")
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", filepath.Dir(path), errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// writeOutputs writes the files of outputFlags.
func (a *app) writeOutputs(c *cli.Context, _ algorithms.Algorithm, report *statespace.Report) error {
	return errors.Join(a.saveCounterexample(c, report.Counterexample), a.saveWorst(c, report))
}

// saveCounterexample serves saveFlag. The counterexample may be nil.
func (a *app) saveCounterexample(c *cli.Context, cex *statespace.Counterexample) error {
	return a.saveInstance(c.String("save"), format.FromCounterexample(cex), "there is no counterexample")
}

func (a *app) saveWorst(c *cli.Context, report *statespace.Report) error {
	var worst *format.Instance
	if slowest := report.Sum().Slowest; slowest != nil {
		worst = &format.Instance{
			Format: format.Version, Instance: *slowest, Algorithm: report.Algorithm, Params: report.Params, MaxRounds: report.MaxRounds,
		}
	}
	return a.saveInstance(c.String("save-worst"), worst, "no completed cell has a run that ends well")
}

func (a *app) saveInstance(path string, in *format.Instance, whyNone string) error {
	if path == "" {
		return nil
	}
	if in == nil {
		a.warn(fmt.Sprintf("%s, so %s was not written", whyNone, path))
		return nil
	}
	data, err := format.Encode(in)
	if err != nil {
		return err
	}
	return files.Write(path, data)
}
