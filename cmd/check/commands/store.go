package commands

import (
	"context"

	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
	"gathercheck/statespace"
)

func (a *app) regressCommands() []*cli.Command { return nil }

// storeFlags say where outcomes are kept.
func storeFlags() []cli.Flag {
	return []cli.Flag{switchFlag("no-store", "neither read nor write the store")}
}

// verifyStored is verifyShown with the store of storeFlags.
func (a *app) verifyStored(ctx context.Context, _ *cli.Context, algorithm algorithms.Algorithm, o statespace.Options) (*statespace.Report, error) {
	return a.verifyShown(ctx, algorithm, o)
}
