package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

type instance struct {
	Name  string `json:"name"`
	Bases []struct {
		Airport   string  `json:"airport"`
		MaxCredit float64 `json:"max_credit"`
	} `json:"bases"`
	Legs []leg `json:"legs"`
}

type leg struct {
	ID        string `json:"id"`
	From      string `json:"from"`
	To        string `json:"to"`
	Departure int32  `json:"departure"`
	Arrival   int32  `json:"arrival"`
}

// readInstance returns the legs in order of departure.
func readInstance(r io.Reader) (in instance, err error) {
	const mostLegs, mostBases, mostMinutes = 20_000, 100, 1_000_000
	decoder := json.NewDecoder(r)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&in); err != nil {
		return in, err
	}
	if len(in.Legs) == 0 || len(in.Legs) > mostLegs || len(in.Bases) == 0 || len(in.Bases) > mostBases {
		return in, fmt.Errorf("it needs from 1 to %d legs, and from 1 to %d bases", mostLegs, mostBases)
	}
	for _, b := range in.Bases {
		if b.MaxCredit <= 0 {
			return in, fmt.Errorf("base %q needs a positive max_credit", b.Airport)
		}
	}
	for _, l := range in.Legs {
		if l.Departure < 0 || l.Arrival <= l.Departure || l.Arrival > mostMinutes {
			return in, fmt.Errorf("leg %q must arrive after it leaves, and from 0 to %d minutes after the start", l.ID, mostMinutes)
		}
	}
	slices.SortStableFunc(in.Legs, func(a, b leg) int { return int(a.Departure - b.Departure) })
	return in, nil
}
