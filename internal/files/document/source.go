package document

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// The limits keep a refusal within a second or two and well under 1 GB. YAML's parser needs several times the memory.
const (
	maxBytes     = 64 << 20
	maxYAMLBytes = 4 << 20
	maxValues    = 5_000_000
	maxDepth     = 32
	maxKeys      = 1000
)

var (
	errTooManyValues = fmt.Errorf("more than the limit of %d values, counting each use of an alias", maxValues)
	errLargeYAML     = fmt.Errorf("larger than the limit of %d MB for YAML; use JSON", maxYAMLBytes>>20)
)

// source is a document as valid JSON.
type source struct {
	text []byte
	// If it was YAML, lines has the first line of each of the text's, and blanks the ends of the nulls not spelt out.
	lines  []int
	blanks map[int64]bool
}

func (s *source) lineAt(offset int64) int {
	line := bytes.Count(s.text[:min(offset, int64(len(s.text)))], []byte("\n"))
	if s.lines != nil {
		return s.lines[min(line, len(s.lines)-1)]
	}
	return line + 1
}

func readSource(r io.Reader) (*source, error) {
	text, err := textfile.DecodeDocument(r, maxBytes)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return fromYAML(text)
	}
	// Counting is far quicker than parsing, and no real file has millions of commas in its names.
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte(`":`)) > maxValues {
		return nil, errTooManyValues
	}
	s := &source{text: text}
	fault, isFaulty := errors.AsType[*jsontext.SyntacticError](json.Unmarshal(text, &struct{}{}, repeatedKeys))
	if !isFaulty {
		return s, nil
	}
	if flow, err := fromYAML(text); err == nil { // YAML in flow style starts with a brace too
		return flow, nil
	}
	if errors.Is(fault, io.ErrUnexpectedEOF) {
		fault.Err = errors.New("the file ends in the middle of a value")
	}
	return nil, fmt.Errorf("line %d: %w", s.lineAt(fault.ByteOffset), fault.Err)
}

// repeatedKeys leaves those to be reported with the other faults of keys.
var repeatedKeys = jsontext.AllowDuplicateNames(true)
