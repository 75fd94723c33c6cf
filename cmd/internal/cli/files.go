package cli

import (
	"bytes"
	"context"
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// read parses a file, or gives up as soon as ctx ends, even on a stalled pipe.
func read[T any](ctx context.Context, path string, parse func(io.Reader) (T, error)) (T, error) {
	return abandonable(ctx, func() (T, error) { return textfile.ReadIn(ctx, path, parse) })
}

// render writes to memory, so that no temporary file is left if the work is abandoned.
func render(ctx context.Context, write func(io.Writer) error) (*bytes.Buffer, error) {
	return abandonable(ctx, func() (*bytes.Buffer, error) {
		text := &bytes.Buffer{}
		return text, write(text)
	})
}

// abandonable runs work that takes no context, and leaves it behind if ctx ends.
// The program is then about to exit.
func abandonable[T any](ctx context.Context, work func() (T, error)) (T, error) {
	// A short grace lets a small file be read, and its faults be told, under any time limit.
	const grace = 200 * time.Millisecond
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
	}
	select {
	case o := <-done:
		return o.value, o.err
	case <-time.After(grace):
		var none T
		return none, ctx.Err()
	}
}

// checkOutputs reports, before any work, an output that could not be written, or that is an input.
// So are the files that are read through an input's folder.
func checkOutputs(inputs []string, outputs ...string) error {
	var files []string
	for _, input := range inputs {
		files = slices.Concat(files, []string{input}, tablesOfFeed(input), tablesOfSchedule(input))
	}
	for k, path := range outputs {
		if path == "" {
			continue
		}
		if slices.ContainsFunc(outputs[:k], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return usageError("%s is named for two outputs", path)
		}
		if err := textfile.CheckWritable(path, files...); err != nil {
			return err
		}
	}
	return nil
}

// untilDone makes a long write fail once ctx ends, which leaves an earlier file as it was.
func untilDone(ctx context.Context, render func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		return render(writerFunc(func(p []byte) (int, error) {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			return w.Write(p)
		}))
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }
