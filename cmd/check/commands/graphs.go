package commands

import (
	"github.com/urfave/cli/v2"

	"gathercheck/enumerate"
)

func (a *app) huntCommands() []*cli.Command { return nil }

func graphsFlag() cli.Flag { return &cli.StringFlag{Name: "graphs", Hidden: true} }

// graphs reads the file of graphsFlag, if it is set.
func (a *app) graphs(*cli.Context) ([]enumerate.Graph, error) { return nil, nil }
