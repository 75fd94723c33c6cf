package config

import (
	"errors"
	"io"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/vcsp"
)

var agreementFormats = []string{"partita-rules/1", "partita-rules/2", "partita-rules/3"}

// Agreement is a file of rules and costs, as an instance has them. Any part may be nil.
type Agreement struct {
	Format string           `json:"format"`
	Rules  *vcsp.Rules      `json:"rules"`
	Costs  *vcsp.Costs      `json:"costs"`
	Fleets *vcsp.FleetRules `json:"fleets,omitempty"`
	// Assumed says which keys of its rules and costs the file left out.
	Assumed string `json:"-"`
}

// ReadAgreement reads rules and costs in YAML or JSON, and validates them.
func ReadAgreement(r io.Reader) (Agreement, error) {
	a := Agreement{Format: agreementFormats[0]}
	assumed, err := document.Read(r, &a, agreementFormats...)
	switch {
	case err != nil:
	case a.Rules == nil && a.Costs == nil && a.Fleets == nil:
		err = errors.New("there are neither rules nor costs nor fleets")
	case a.Fleets != nil && len(*a.Fleets) == 0:
		err = errors.New("fleets: the list is empty")
	case a.Rules != nil:
		err = a.Rules.Validate()
	}
	if err == nil && a.Costs != nil {
		err = a.Costs.Validate()
	}
	a.Assumed = assumed
	return a, err
}

// Overlay returns the agreement under a name, for [vcsp.Instance.LayOver].
func (a Agreement) Overlay(name string) vcsp.Overlay {
	return vcsp.Overlay{Name: name, Rules: a.Rules, Costs: a.Costs, Fleets: a.Fleets}
}
