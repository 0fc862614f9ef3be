package commands

import (
	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
	"gathercheck/statespace"
)

func (a *app) clusterCommands() []*cli.Command { return nil }

// shardFlags make verify do one share of the work.
func shardFlags() []cli.Flag { return nil }

func isShard(*cli.Context) bool { return false }

func (a *app) verifyShard(*cli.Context, algorithms.Algorithm, statespace.Options) error { return nil }
