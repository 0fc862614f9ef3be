package commands

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst moves a command's flags before its arguments, since the parser takes all that
// follows an argument for more arguments. What follows "--" stays last, as arguments.
func flagsFirst(commands []*cli.Command, args []string) []string {
	i := slices.IndexFunc(commands, func(c *cli.Command) bool { return len(args) > 0 && c.HasName(args[0]) })
	if i < 0 {
		return args
	}
	if len(commands[i].Subcommands) > 0 {
		return append(args[:1:1], flagsFirst(commands[i].Subcommands, args[1:])...)
	}
	flags, positional := args[:1:1], []string{"--"}
	for rest := args[1:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, positional, rest[1:])
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			positional = append(positional, arg)
		case arg == "--help" || arg == "-h":
			return []string{args[0], arg}
		case !takesValue(commands[i], arg):
			flags = append(flags, arg)
		case len(rest) == 1:
			return append(flags, arg) // for the parser to refuse
		default:
			flags, rest = append(flags, arg, rest[1]), rest[1:]
		}
	}
	if len(positional) == 1 {
		return flags
	}
	return append(flags, positional...)
}

func takesValue(command *cli.Command, arg string) bool {
	return slices.ContainsFunc(command.Flags, func(f cli.Flag) bool {
		_, isSwitch := f.(*cli.BoolFlag)
		return !isSwitch && slices.Contains(f.Names(), strings.TrimLeft(arg, "-"))
	})
}

// tame makes each command report bad usage as an error, and not as help on stdout.
func tame(commands []*cli.Command) {
	for _, c := range commands {
		c.OnUsageError, c.HideHelpCommand = usageError, true
		if c.Action == nil {
			c.Action = needCommand
		}
		tame(c.Subcommands)
	}
}

func usageError(c *cli.Context, err error, _ bool) error {
	return badInput(fmt.Errorf("%w (see: %s --help)", err, c.Command.HelpName))
}

func needCommand(c *cli.Context) error {
	if c.Args().Present() {
		return usageError(c, fmt.Errorf("unknown command %q", c.Args().First()), false)
	}
	return usageError(c, fmt.Errorf("name a command: %s", commandNames(c.Command.Subcommands)), false)
}

func commandNames(commands []*cli.Command) string {
	var names []string
	for _, c := range commands {
		if !c.Hidden {
			names = append(names, c.Name)
		}
	}
	return strings.Join(names, ", ")
}

// needArgs returns an error unless the command has one argument for each name.
func needArgs(c *cli.Context, names ...string) error {
	switch {
	case c.NArg() < len(names):
		return usageError(c, fmt.Errorf("%s is missing", names[c.NArg()]), false)
	case c.NArg() > len(names):
		return usageError(c, fmt.Errorf("unexpected argument %q", c.Args().Get(len(names))), false)
	}
	return nil
}
