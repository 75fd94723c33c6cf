package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
)

type instance struct {
	Legs      []leg
	Distances map[int]map[int]float64
	Extra     map[int]struct{ StartWork, EndWork int }
}

type leg struct{ Tour, Start, End, StartPos, EndPos int }

func readInstance(r io.Reader) (in instance, err error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return in, err
	}
	if at := bytes.Index(text, []byte("null")); at >= 0 {
		return in, fmt.Errorf("byte %d: null is no number", at+1) // the decoder would take it for zero
	}
	if err := json.Unmarshal(text, &in); err != nil {
		if syntax, is := errors.AsType[*json.SyntaxError](err); is {
			return in, fmt.Errorf("byte %d: %w", syntax.Offset, err)
		}
		return in, err
	}
	return in, in.check()
}

// UnmarshalJSON takes no missing number for zero.
func (l *leg) UnmarshalJSON(text []byte) error {
	type plain leg
	*l = leg{-1, -1, -1, -1, -1}
	return json.Unmarshal(text, (*plain)(l))
}

func (in instance) check() error {
	const latest, mostLegs = 10_000, 6000
	if len(in.Legs) == 0 || len(in.Legs) > mostLegs {
		return fmt.Errorf("it needs legs, and at most %d", mostLegs)
	}
	for k, l := range in.Legs {
		on, hasOn := in.Extra[l.StartPos]
		off, hasOff := in.Extra[l.EndPos]
		switch {
		case min(l.Tour, l.Start, l.End, l.StartPos, l.EndPos) < 0:
			return fmt.Errorf("leg %d: it needs a tour, start, end, startPos and endPos, of zero or more", k)
		case k > 0 && l.Start < in.Legs[k-1].Start:
			return fmt.Errorf("leg %d: it starts before the one that is listed before it", k)
		case min(l.End-l.Start, on.StartWork, off.EndWork) < 0 || max(l.End, on.StartWork, off.EndWork) > latest:
			return fmt.Errorf("leg %d: it must not end before it starts, and its times must be from 0 to %d", k, latest)
		case !hasOn || !hasOff:
			return fmt.Errorf("leg %d: extra must have both its places, %d and %d", k, l.StartPos, l.EndPos)
		}
		if other := slices.IndexFunc(in.Legs, func(b leg) bool { return !in.joins(l.EndPos, b.StartPos) }); other >= 0 {
			return fmt.Errorf("leg %d: there is no distance from place %d to %d", k, l.EndPos, in.Legs[other].StartPos)
		}
	}
	return nil
}

func (in instance) joins(from, to int) bool {
	distance, known := in.Distances[from][to]
	return known && distance >= 0
}
