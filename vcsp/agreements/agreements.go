// Package agreements holds the built-in labour agreements.
package agreements

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/textfile"
)

//go:embed *.yaml
var files embed.FS

// Names are those of the built-in agreements, for a sentence.
const Names = "californian, german, european or north-american"

// Own stands in the place of an agreement, and asks for an instance's own rules.
const Own = "own"

// Text returns a built-in agreement with its comments, or nil.
func Text(name string) []byte {
	text, _ := files.ReadFile(name + ".yaml") // no such name is the only fault
	return text
}

// Load returns a built-in agreement. Its Overlay gives it to an instance.
func Load(name string) (config.Agreement, error) {
	if Text(name) == nil {
		return config.Agreement{}, fmt.Errorf("no agreement is called %q; choose %s", name, Names)
	}
	return config.ReadAgreement(bytes.NewReader(Text(name)))
}

// Read reads the file at a path or, if there is none, the built-in agreement of a name.
func Read(ctx context.Context, name, path string) (config.Agreement, error) {
	if info, err := os.Stat(path); (err != nil || info.IsDir()) && Text(name) != nil {
		return Load(name)
	}
	agreement, err := textfile.ReadIn(ctx, path, config.ReadAgreement)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%w; an agreement is a file, %s", err, Names)
	}
	return agreement, err
}
