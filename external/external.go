// Package external runs an oracle in any language, as a child process that speaks lines of JSON.
// The manual's page on oracles has the protocol, partita-oracle/1.
package external

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"time"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

const mostLineBytes = 256 << 20

// Oracle is a running child. It must be closed.
type Oracle struct {
	// group is nil if the program is no child.
	group    *group
	patience time.Duration
	input    io.WriteCloser
	output   *bufio.Scanner
	greeting greeting
	model    integral.Model
	start    []spp.Column
	// pending has the end of an exchange that was cut short, which the next must wait for.
	pending   chan error
	questions int
}

// Start runs a command whose standard input and output are unset, and reads its problem. A child
// that is silent for longer than the patience, if that is positive, counts as hung.
func Start(ctx context.Context, command *exec.Cmd, patience time.Duration) (*Oracle, error) {
	input, inErr := command.StdinPipe()
	output, outErr := command.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	if command.Err != nil {
		return nil, command.Err
	}
	group, err := startGroup(command)
	if err != nil {
		return nil, err
	}
	return (&Oracle{group: group, patience: patience, input: input, output: bufio.NewScanner(output)}).greet(ctx)
}

// Connect is [Start] for a program that is running already, such as this one's parent.
func Connect(ctx context.Context, answers io.Reader, questions io.Writer, patience time.Duration) (*Oracle, error) {
	return (&Oracle{patience: patience, input: keptOpen{questions}, output: bufio.NewScanner(answers)}).greet(ctx)
}

type keptOpen struct{ io.Writer }

func (keptOpen) Close() error { return nil }

func (o *Oracle) greet(ctx context.Context) (*Oracle, error) {
	o.output.Buffer(nil, mostLineBytes)
	var first greeting
	err := o.exchange(ctx, func() error { return o.read(&first) })
	if err == nil {
		o.greeting = first
		o.model, err = first.model(enumerator{o})
	}
	if err == nil {
		o.start, err = first.start()
	}
	if err != nil {
		o.Close()
		return nil, fmt.Errorf("the oracle's first line: %w", err)
	}
	return o, nil
}

// Model returns the child's problem, with this oracle in it.
func (o *Oracle) Model() integral.Model { return o.model }

// StartColumns returns those that the child gave to begin from.
func (o *Oracle) StartColumns() []spp.Column { return o.start }

// Close ends the child's input, and then the child with every process that it started. One that
// is not in the middle of an answer has a second to end by itself.
func (o *Oracle) Close() {
	_ = o.input.Close() // it may have gone already
	if o.group != nil {
		o.group.end(o.pending == nil)
	}
}

// Price asks the child, and checks its answer.
func (o *Oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	return o.ask(ctx, o.greeting.questionOf(request), request.Duals)
}

// enumerator is the oracle of a child that has said that it enumerates.
type enumerator struct{ *Oracle }

// Enumerate puts the child's columns in order, and leaves out any that it need not have sent.
func (e enumerator) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	request.Penalty, request.Rigour = 0, pricing.Exact
	asked := e.greeting.questionOf(request)
	asked.Enumerate = true
	result, err := e.ask(ctx, asked, request.Duals)
	if err != nil {
		return nil, err
	}
	return pricing.Explicit(result.Columns).Enumerate(ctx, request)
}

func (o *Oracle) ask(ctx context.Context, asked question, duals spp.Duals) (result pricing.Result, err error) {
	var got answer
	text, err := json.Marshal(asked)
	if o.questions++; err == nil {
		err = o.exchange(ctx, func() error {
			_, _ = o.input.Write(append(text, '\n')) // if it has gone, reading tells more
			return o.read(&got)
		})
	}
	if err == nil {
		result, err = got.result(duals, o.greeting)
	}
	if asked.Partition != nil {
		result.Exhaustive, result.Floor = false, nil // whatever it says, it may have left columns out
	}
	if err != nil && ctx.Err() != nil {
		return pricing.Result{}, ctx.Err()
	}
	if err != nil {
		return pricing.Result{}, fmt.Errorf("the oracle's answer %d: %w", o.questions, err)
	}
	return result, nil
}

// exchange talks to the child for as long as the context and the patience allow.
func (o *Oracle) exchange(ctx context.Context, talk func() error) error {
	if o.pending != nil {
		if err := o.await(ctx); err != nil {
			return err
		}
	}
	done := make(chan error, 1)
	go func() { done <- talk() }()
	o.pending = done
	return o.await(ctx)
}

func (o *Oracle) await(ctx context.Context) error {
	var hung <-chan time.Time
	if o.patience > 0 {
		hung = time.After(o.patience)
	}
	select {
	case err := <-o.pending:
		o.pending = nil
		return err
	case <-hung:
		return fmt.Errorf("none came in %v; it may have hung, or not have flushed its output", o.patience)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// read decodes the next line that is not blank.
func (o *Oracle) read(into line) error {
	for o.output.Scan() {
		if text := bytes.TrimSpace(o.output.Bytes()); len(text) > 0 {
			return decode(text, into)
		}
	}
	if err := o.output.Err(); err != nil {
		return err
	}
	if o.group == nil {
		return errors.New("the program closed its output")
	}
	_ = o.input.Close() // it has gone, or will
	return fmt.Errorf("the program ended, with %v", o.group.end(true))
}
