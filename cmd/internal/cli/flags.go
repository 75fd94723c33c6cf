package cli

import (
	"cmp"
	"context"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/document"
)

// solverFlags are the flags that every solver takes.
type solverFlags struct {
	warn       func(path string, sentences ...string)
	command    *cobra.Command
	configPath string
	given      config.Settings
	method     string
}

func (a *app) addOutputFlags(c *cobra.Command) {
	c.Flags().BoolVar(&a.json, "json", false, "print the result as one JSON object")
	c.Flags().BoolVarP(&a.quiet, "quiet", "q", false, "print no progress")
}

func (a *app) addSolverFlags(c *cobra.Command, f *solverFlags) {
	f.command, f.warn = c, a.warn
	flags := c.Flags()
	flags.StringVar(&f.configPath, "config", "", "read settings from this YAML `file`; flags beat it")
	flags.Func("time-limit", "stop after this `time`, as in 90s or 5m; a bare number is seconds", func(text string) error {
		return f.given.TimeLimit.UnmarshalText([]byte(text))
	})
	flags.Float64Var(&f.given.Gap, "gap", 0, "stop once (cost - bound) / cost is at most this `share`")
	flags.IntVar(&f.given.Threads, "threads", 0, "the most threads to use (default one for each processor)")
	flags.Int64Var(&f.given.Seed, "seed", 0, "seed for random choices")
	a.addOutputFlags(c)
}

// settings reads the file and lays the flags over it. The command's own flags come in through adjust.
func (f *solverFlags) settings(adjust func(*config.Settings)) (config.Settings, error) {
	settings := config.Default()
	if f.configPath != "" {
		var err error
		if settings, err = read(f.command.Context(), f.configPath, f.readSettings); err != nil {
			return settings, err
		}
	}
	override(f, "time-limit", &settings.TimeLimit, f.given.TimeLimit)
	override(f, "gap", &settings.Gap, f.given.Gap)
	override(f, "threads", &settings.Threads, f.given.Threads)
	override(f, "seed", &settings.Seed, f.given.Seed)
	if adjust != nil {
		adjust(&settings)
	}
	if err := settings.Validate(); err != nil {
		return settings, usageError("%w", err)
	}
	return settings, nil
}

func (f *solverFlags) readSettings(r io.Reader) (config.Settings, error) {
	settings := config.Default()
	assumed, err := document.Read(r, &settings)
	f.warn(f.configPath, assumed)
	return settings, cmp.Or(err, settings.Validate())
}

func override[T any](f *solverFlags, flag string, setting *T, value T) {
	if f.command.Flags().Changed(flag) {
		*setting = value
	}
}

// limit applies the time limit, which counts from the start of the command.
func (a *app) limit(ctx context.Context, settings config.Settings) (context.Context, context.CancelFunc) {
	if settings.TimeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, a.began.Add(time.Duration(settings.TimeLimit)))
}

// repeated is a flag that may be given several times, and whose commas are its own.
type repeated []string

func (r *repeated) Set(text string) error {
	*r = append(*r, text)
	return nil
}

func (r *repeated) String() string { return strings.Join(*r, " ") }
func (*repeated) Type() string     { return "string" }
