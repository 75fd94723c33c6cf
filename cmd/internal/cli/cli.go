// Package cli is the partita command: flags, files and progress, and no algorithm.
package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// version is the release's; scripts/package reads it from --version.
var version = "0.1.0"

// The exit codes.
const (
	exitBadInput   = 1
	exitBadUsage   = 2
	exitInfeasible = 3
	exitNoResult   = 4
)

// exitError ends the program with a code other than exitBadInput.
type exitError struct {
	code int
	error
}

func usageError(format string, args ...any) error {
	return exitError{exitBadUsage, fmt.Errorf(format, args...)}
}

// Main runs the command line and exits. The first Ctrl-C or SIGTERM asks for the
// best result so far, and a second one kills.
func Main() {
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, release)
	// Garbage may reach 40% of what is in use, so that a city fits in less memory. The ballast is never touched, so
	// it takes no memory, but small solves seldom collect garbage.
	debug.SetGCPercent(40)
	ballast := make([]byte, 60<<20)
	code := Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

// Command returns the tree of commands, for the manual pages to be made from.
func Command() *cobra.Command { return (&app{}).rootCommand() }

// Run runs one command line, and returns its exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr, began: time.Now()}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	code := exitBadInput
	if exit, ok := errors.AsType[exitError](err); ok {
		code = exit.code
	} else if !a.running {
		code = exitBadUsage
	} else if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		code, err = exitNoResult, errors.New("stopped with no result yet")
	}
	a.notef("partita: %v", err)
	if code == exitBadUsage {
		a.notef("Run '%s --help' for usage.", command.CommandPath())
	}
	return code
}

// app is the state of one run.
type app struct {
	logging sync.Mutex
	// rules is the agreement that --rules names.
	rules          string
	stdout, stderr io.Writer
	began          time.Time
	// running is set once the command line has been understood.
	running     bool
	json, quiet bool
	profilePath string
	encoding    string
	// choices are those that a solver has made.
	choices []colgen.Choice
	lastLog time.Time
}

func (a *app) rootCommand() *cobra.Command {
	root := group("partita", "Schedule buses and drivers together, and solve set-partitioning problems",
		"  partita generate --trips 40 --segments 2 -o city.json\n  partita solve city.json -o schedule.json\n  partita report city.json schedule.json -o report.html")
	root.Long = root.Short + ".\n\nThe exit code is 0 with a result, 1 on bad input or a schedule or roster that is not valid,\n" +
		"2 on bad usage, 3 when infeasible, and 4 when stopped with no result yet."
	root.Version, root.SilenceErrors, root.SilenceUsage = version, true, true
	root.SetVersionTemplate("partita {{.Version}}\n")
	root.PersistentFlags().StringVar(&a.profilePath, "cpuprofile", "", "write a CPU profile to this `file`, for go tool pprof")
	root.PersistentFlags().StringVar(&a.encoding, "encoding", "",
		"read tables, and other files that are not UTF-8, in the encoding of this `name`, such as windows-1250")
	root.AddCommand(
		a.generateCommand(), a.relaxCommand(), a.solveCommand(), a.rosterCommand(), a.verifyCommand(), a.sweepCommand(),
		a.sppCommand(), a.gapCommand(), a.graphCommand(), a.oracleCommand(), a.configCommand(), a.rulesCommand(),
		a.importGTFSCommand(), a.importCSVCommand(), a.importSolutionCommand(),
		a.reportCommand(), a.exportGTFSCommand(), a.exportTODSCommand(), a.exportCSVCommand())
	root.InitDefaultCompletionCmd()
	for _, c := range root.Commands() {
		if c.Name() == "completion" {
			c.Example = "  source <(partita completion bash)"
			for _, shell := range c.Commands() {
				shell.Example = "  " + shell.CommandPath() + " > partita." + shell.Name()
			}
		}
	}
	return root
}

// group makes a command that only holds others.
func group(use, short, example string) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Example: example, SuggestionsMinimumDistance: 2, RunE: func(c *cobra.Command, args []string) error {
		if len(args) > 0 {
			return usageError("unknown command %q for %q", args[0], c.CommandPath())
		}
		c.SetOut(c.ErrOrStderr())
		return errors.Join(c.Help(), usageError("a command is needed"))
	}}
}

// command makes a command that takes the named arguments.
func (a *app) command(c cobra.Command, arguments int, run func(ctx context.Context, args []string) error) *cobra.Command {
	c.Args = func(c *cobra.Command, args []string) error {
		if len(args) != arguments {
			return usageError("expected %d file names and got %d: %s", arguments, len(args), c.UseLine())
		}
		return nil
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		ctx := c.Context()
		if a.encoding != "" {
			named, err := textfile.EncodingNamed(a.encoding)
			if err != nil {
				return err
			}
			ctx = textfile.WithEncoding(ctx, named)
			c.SetContext(ctx)
		}
		a.running = true
		return a.profiled(args, func() error { return run(ctx, args) })
	}
	return &c
}

func (a *app) profiled(inputs []string, run func() error) error {
	if a.profilePath == "" {
		return run()
	}
	if err := checkOutputs(inputs, a.profilePath); err != nil {
		return err
	}
	var profile bytes.Buffer
	if err := pprof.StartCPUProfile(&profile); err != nil {
		return err
	}
	err := run()
	pprof.StopCPUProfile()
	return errors.Join(err, textfile.Write(a.profilePath, textfile.Copy(&profile)))
}

// require marks flags that are known to exist.
func require(c *cobra.Command, flags ...string) {
	for _, name := range flags {
		_ = c.MarkFlagRequired(name)
	}
}
