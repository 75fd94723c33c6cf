package vcsp

import (
	"io"

	"github.com/partita-solver/partita/internal/files/document"
)

var instanceFormats = []string{"partita-vcsp/1", "partita-vcsp/2", "partita-vcsp/3"}

type instanceFile struct {
	Format string `json:"format"`
	Instance
}

// ReadInstance reads an instance in JSON or YAML, and validates it.
func ReadInstance(r io.Reader) (*Instance, error) {
	var file instanceFile
	node, err := document.ReadNamedFormat(r, &file, instanceFormats...)
	if err != nil {
		return nil, err
	}
	file.Assumed = document.Omitted[Instance](node)
	if err := file.Validate(); err != nil {
		return nil, err
	}
	return &file.Instance, nil
}

// format returns the first version that holds the instance.
func (in *Instance) format() string {
	return instanceFormats[max(document.Version(in), in.Rules.version())-1]
}

// WriteJSON writes the instance as JSON.
func (in *Instance) WriteJSON(w io.Writer) error {
	return document.WriteJSON(w, instanceFile{in.format(), *in})
}

// WriteYAML writes the instance as YAML.
func (in *Instance) WriteYAML(w io.Writer) error {
	return document.WriteYAML(w, instanceFile{in.format(), *in})
}
