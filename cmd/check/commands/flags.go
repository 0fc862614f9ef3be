package commands

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"gathercheck/enumerate"
	"gathercheck/internal/model"
	"gathercheck/internal/rules"
	"gathercheck/statespace"
)

// positiveFlag is a decimal flag of at least 1, read by Context.Int. It is 0 unless set.
func positiveFlag(name, usage, byDefault string, aliases ...string) *cli.GenericFlag {
	return &cli.GenericFlag{Name: name, Aliases: aliases, Usage: usage, DefaultText: byDefault, Value: &decimal{least: 1, most: math.MaxInt}}
}

// naturalFlag is positiveFlag for a number that may be 0.
func naturalFlag(name, usage, byDefault string) cli.Flag {
	return &cli.GenericFlag{Name: name, Usage: usage, DefaultText: byDefault, Value: &decimal{most: model.Forever}}
}

// A decimal stands in for the library's integers, which read 010 as 8.
type decimal struct{ value, least, most int }

func (d *decimal) String() string { return strconv.Itoa(d.value) }

func (d *decimal) Set(text string) (err error) {
	d.value, err = strconv.Atoi(text)
	if err != nil || d.value < d.least || d.value > d.most {
		return fmt.Errorf("it must be a whole number of at least %d", d.least)
	}
	return nil
}

func switchFlag(name, usage string) *cli.BoolFlag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

func jsonFlag() cli.Flag { return switchFlag("json", "print the result as JSON") }

// scopeFlags are read by scopeOf.
func scopeFlags() []cli.Flag {
	return []cli.Flag{
		positiveFlag("max-nodes", "graphs of at most `N` nodes", "4", "n"),
		positiveFlag("min-nodes", "graphs of at least `N` nodes", "1"),
		positiveFlag("max-robots", "at most `K` robots", "4", "k"),
		positiveFlag("min-robots", "at least `K` robots", "1"),
		positiveFlag("id-exponent", "IDs from 1 to n^`B`", "2"),
		positiveFlag("max-id", "IDs from 1 to `L`, whatever n is", "none"),
		&cli.StringFlag{Name: "family", Usage: "`FAMILY` of graphs: " + strings.Join(familyNames(), ", "), DefaultText: "all"},
		positiveFlag("max-degree", "no node of degree above `D`", "none"),
		graphsFlag(), graphFormatFlag(),
	}
}

func familyNames() (names []string) {
	for _, family := range enumerate.Families() {
		names = append(names, string(family))
	}
	return names
}

// scopeOf returns the scope as the flags give it, not yet checked.
func scopeOf(c *cli.Context, con console) (enumerate.Scope, error) {
	graphs, err := graphsOf(c, con)
	return enumerate.Scope{
		MinNodes: c.Int("min-nodes"), MaxNodes: c.Int("max-nodes"), MinRobots: c.Int("min-robots"), MaxRobots: c.Int("max-robots"),
		IDExponent: c.Int("id-exponent"), MaxID: c.Int("max-id"),
		Family: enumerate.Family(c.String("family")), MaxDegree: c.Int("max-degree"), Graphs: graphs,
	}, err
}

// settingFlags say how an algorithm is set up.
func settingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "set", Usage: "set a parameter, as `NAME=VALUE`", KeepSpace: true},
		modelFlag(),
		positiveFlag("max-rounds", "require runs to end by round `R`, if the algorithm claims no bound", "give up after 100000"),
	}
}

func modelFlag() cli.Flag {
	usage := "override a setting of the model, as `NAME=VALUE`: " + strings.Join(settingNames(""), ", ")
	return &cli.StringSliceFlag{Name: "model", Usage: usage, KeepSpace: true}
}

func settingNames(suffix string) (names []string) {
	for _, setting := range rules.SettingsTable() {
		names = append(names, setting.Name+suffix)
	}
	return names
}

// settingsHelp has a line for each setting of the model.
func settingsHelp() (help string) {
	for _, s := range rules.SettingsTable() {
		help += fmt.Sprintf("\n   %-14s %s: %s", s.Name, s.Help, s.Values)
	}
	return help
}

func movesFlag() cli.Flag {
	return switchFlag("moves", "also find the most edges that the robots cross in a run")
}

func spotCheckFlag() cli.Flag {
	return naturalFlag("spot-check", "play `N` instances of each cell again on the reference engine", "a few percent of the work")
}

// pairsOf reads a flag that is given as NAME=VALUE any number of times.
func pairsOf(c *cli.Context, flag string, warn func(string)) (map[string]string, error) {
	values := map[string]string{}
	for _, pair := range c.StringSlice(flag) {
		name, value, ok := strings.Cut(pair, "=")
		if !ok || name == "" {
			return nil, badInput(fmt.Errorf("--%s takes NAME=VALUE, not %q", flag, pair))
		}
		if earlier, given := values[name]; given && earlier != value {
			warn(fmt.Sprintf("--%s %s=%s is ignored, since --%[1]s %[4]s comes later", flag, name, earlier, pair))
		}
		values[name] = value
	}
	return values, nil
}

// overlay returns the settings of both maps, and those of the second where they differ.
func overlay(under, over map[string]string) map[string]string {
	both := map[string]string{}
	maps.Copy(both, under)
	maps.Copy(both, over)
	return both
}

// runFlags say how the work is done. They never change a report.
func runFlags() []cli.Flag {
	return append(engineFlags(), workersFlag(), memoryFlag(), timeoutFlag("none"))
}

func engineFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "engine", Usage: "`ENGINE`: fast, explicit or reference", DefaultText: "the one that suits the check"},
		&cli.StringSliceFlag{Name: "without", Usage: "switch off a `REDUCTION`: " + strings.Join(statespace.Reductions(), ", ")},
	}
}

func workersFlag() cli.Flag { return positiveFlag("workers", "use `N` cores", "all") }

func timeoutFlag(byDefault string) cli.Flag {
	return &cli.GenericFlag{Name: "timeout", Usage: "stop after `TIME`, such as 90s or 10m", DefaultText: byDefault, Value: new(duration)}
}

// duration stands in for the library's, whose only complaint is "parse error".
type duration time.Duration

func (d *duration) String() string { return time.Duration(*d).String() }

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil || value < 0 {
		return errors.New("it must be a time with its unit, such as 90s, 10m or 1h30m")
	}
	*d = duration(value)
	return nil
}

// optionsOf reads scopeFlags, settingFlags, runFlags, --all, --moves and --spot-check, as far as the command has them.
func optionsOf(c *cli.Context, con console) (o statespace.Options, err error) {
	o = statespace.Options{
		MaxRounds: c.Int("max-rounds"), All: c.Bool("all"), Moves: c.Bool("moves"), Workers: c.Int("workers"), Memory: memoryOf(c.Context),
		Engine: statespace.Engine(c.String("engine")), Without: c.StringSlice("without"), Warn: con.warn,
	}
	if o.Engine == statespace.Reference && len(o.Without) > 0 {
		con.warn("--without has no effect on the reference engine")
	}
	if c.IsSet("spot-check") {
		o.SpotCheck = cmp.Or(c.Int("spot-check"), -1)
	}
	o.Params, err = pairsOf(c, "set", con.warn)
	if err == nil {
		o.Model, err = pairsOf(c, "model", con.warn)
	}
	if err == nil {
		o.Scope, err = scopeOf(c, con)
	}
	return o, err
}
