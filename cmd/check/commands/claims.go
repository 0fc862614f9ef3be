package commands

import (
	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
	"gathercheck/internal/misread"
)

func (a *app) claimsCommands() []*cli.Command { return nil }

// paperVariants are the built-ins beside the paper's own algorithms.
func paperVariants() []algorithms.Algorithm { return misread.Algorithms() }
