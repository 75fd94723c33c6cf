package vcsp

import (
	"io"
	"slices"

	"github.com/partita-solver/partita/internal/files/document"
)

var instanceFormats = []string{"partita-vcsp/1", "partita-vcsp/2", "partita-vcsp/3", "partita-vcsp/4"}

type instanceFile struct {
	Format string `json:"format"`
	Instance
}

// ReadInstance reads an instance in JSON or YAML, and validates it.
func ReadInstance(r io.Reader) (*Instance, error) {
	var file instanceFile
	assumed, err := document.ReadNamed(r, &file, instanceFormats...)
	if err != nil {
		return nil, err
	}
	file.Assumed = assumed
	if err := file.Validate(); err != nil {
		return nil, err
	}
	return &file.Instance, nil
}

// format returns the first version that holds the instance.
func (in *Instance) format() string {
	return instanceFormats[max(document.Version(in), in.Rules.version())-1]
}

// file gives an empty list to each type that asks for no total of pauses, so that other readers find a list there.
func (in *Instance) file() instanceFile {
	written := *in
	written.Rules.DutyTypes = slices.Clone(in.Rules.DutyTypes)
	for k, t := range written.Rules.DutyTypes {
		if t.PauseTotals != nil && *t.PauseTotals == nil {
			written.Rules.DutyTypes[k].PauseTotals = &[]PauseTotal{}
		}
	}
	return instanceFile{in.format(), written}
}

// WriteJSON writes the instance as JSON.
func (in *Instance) WriteJSON(w io.Writer) error {
	return document.WriteJSON(w, in.file())
}

// WriteYAML writes the instance as YAML.
func (in *Instance) WriteYAML(w io.Writer) error {
	return document.WriteYAML(w, in.file())
}
