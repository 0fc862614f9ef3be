package commands

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"gathercheck/algorithms"
)

// algorithm returns the built-in of a name.
func (a *app) algorithm(name string) (algorithms.Algorithm, error) {
	var names []string
	for _, b := range a.builtins {
		if b.Name == name {
			return b, nil
		}
		names = append(names, b.Name)
	}
	return algorithms.Algorithm{}, badInput(fmt.Errorf("unknown algorithm %q: name one of %s", name, strings.Join(names, ", ")))
}

func (a *app) scriptCommands() []*cli.Command { return nil }
