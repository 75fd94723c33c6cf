package vcsp

import (
	"errors"
	"fmt"
	"io"

	"github.com/partita-solver/partita/internal/document"
)

const instanceFormat = "partita-vcsp/1"

type instanceFile struct {
	Format string `json:"format"`
	Instance
}

// ReadInstance reads an instance in JSON or YAML, and validates it.
func ReadInstance(r io.Reader) (*Instance, error) {
	var file instanceFile
	if err := readFormat(r, instanceFormat, &file); err != nil {
		return nil, err
	}
	if err := file.Validate(); err != nil {
		return nil, err
	}
	return &file.Instance, nil
}

// readFormat looks at the format before the rest, so that a file of another
// kind or version is called that, and not refused for its first unknown key.
func readFormat[T any](r io.Reader, format string, target *T) error {
	node, err := document.Parse(r)
	if err != nil {
		return err
	}
	found := node.Lookup("format")
	if found != format && found != "" {
		return fmt.Errorf("the format is %q, but %q is needed here", found, format)
	}
	if err := document.Decode(node, target); err != nil {
		return err
	}
	if found == "" {
		return errors.New(`the key "format" is missing; it should be "` + format + `"`)
	}
	return nil
}

// WriteJSON writes the instance as JSON.
func (in *Instance) WriteJSON(w io.Writer) error {
	return document.WriteJSON(w, instanceFile{instanceFormat, *in})
}

// WriteYAML writes the instance as YAML.
func (in *Instance) WriteYAML(w io.Writer) error {
	return document.WriteYAML(w, instanceFile{instanceFormat, *in})
}
