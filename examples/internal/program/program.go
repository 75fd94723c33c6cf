// Package program is what the examples' command lines share. It uses only Partita's public packages.
package program

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"runtime/debug"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
)

// Problem is an instance's model, and how to write a solution of it.
type Problem[Item any] struct {
	Model    integral.Model
	Describe func(spp.Column) Item
	// Patience is that of [integral.GenerateOptions].
	Patience int
}

// Main runs PROGRAM -time-limit 90s -o SOLUTION INSTANCE, and exits.
func Main[Item any](parse func(io.Reader) (Problem[Item], error)) {
	log.SetFlags(0)
	debug.SetGCPercent(30) // an exact search leaves hundreds of megabytes behind
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := Run(ctx, os.Args[1:], os.Stdout, parse)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

// Run keeps the best solution so far in its file, as a JSON list with an item for each column.
func Run[Item any](ctx context.Context, args []string, out io.Writer, parse func(io.Reader) (Problem[Item], error)) error {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	limit, output := flags.Duration("time-limit", time.Minute, "stop after this long"), flags.String("o", "", "keep the best solution in this `file`")
	seed, gap := flags.Int64("seed", 0, "for the random choices"), flags.Float64("gap", 0, "stop within this share of the bound")
	relax := flags.Bool("relax", false, "solve only the linear relaxation")
	method := flags.String("method", "", "of the relaxation; standard aggregates nowhere")
	if err := flags.Parse(args); err != nil || flags.NArg() != 1 {
		return errors.New("usage: PROGRAM -time-limit 90s -o SOLUTION INSTANCE")
	}
	ctx, cancel := context.WithTimeout(ctx, *limit)
	defer cancel()
	problem, err := Read(flags.Arg(0), parse)
	if err != nil {
		return fmt.Errorf("%s: %w", flags.Arg(0), err)
	}
	if *relax {
		relaxed, err := colgen.Solve(ctx, problem.Model.Model, colgen.Options{})
		if err == nil {
			_, err = fmt.Fprintf(out, "status %s, lower bound %.2f\n", relaxed.Status, relaxed.LowerBound)
		}
		return err
	}
	var saveErr error
	opts := integral.GenerateOptions{Seed: *seed, Gap: *gap, Relaxation: colgen.Options{Method: colgen.Method(*method)}}
	opts.Patience = problem.Patience
	opts.OnIncumbent = func(in integral.Incumbent, columns []spp.Column) {
		_, _ = fmt.Fprintf(out, "%8.1f s %12.0f above %12.0f  %s\n", in.Elapsed.Seconds(), in.Cost, in.LowerBound, in.Step) // only progress
		items := []Item{}
		for _, column := range columns {
			if !colgen.Uncovered(column) {
				items = append(items, problem.Describe(column))
			}
		}
		if saveErr = save(*output, items); saveErr != nil {
			cancel()
		}
	}
	result, err := integral.Generate(ctx, problem.Model, opts)
	if err = errors.Join(err, saveErr); err != nil {
		return err
	}
	if result.Columns == nil {
		return fmt.Errorf("%s: there is no solution, and the status is %s", flags.Arg(0), result.Status)
	}
	_, err = fmt.Fprintf(out, "status %s, cost %.12g, lower bound %.2f, gap %.3f%%\n",
		result.Status, result.Cost, result.LowerBound, 100*(1-result.LowerBound/result.Cost))
	return err
}

// Read takes a file, gzipped or not, and heeds a byte-order mark.
func Read[T any](path string, parse func(io.Reader) (T, error)) (value T, err error) {
	const mostBytes = 256 << 20
	file, err := os.Open(path)
	if err != nil {
		return value, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	buffered := bufio.NewReader(file)
	source := io.Reader(buffered)
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		if source, err = gzip.NewReader(buffered); err != nil {
			return value, err
		}
	}
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(source, unicode.BOMOverride(transform.Nop)), mostBytes+1))
	if err != nil {
		return value, err
	}
	if len(text) > mostBytes {
		return value, fmt.Errorf("it has more than %d MB", mostBytes>>20)
	}
	return parse(bytes.NewReader(text))
}

// save writes beside the file and then renames, so that a whole solution is always there.
func save[Item any](path string, items []Item) error {
	text, err := json.Marshal(items)
	if err != nil || path == "" {
		return err
	}
	if err := os.WriteFile(path+".new", append(text, '\n'), 0o644); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
