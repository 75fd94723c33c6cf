// Package document reads JSON and YAML into structs, strictly: an unknown,
// repeated or missing key is an error that names it and its line.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// The limits keep a refusal within a second or two and well under 1 GB. YAML's
// parser needs several times the memory of JSON's.
const (
	maxBytes     = 64 << 20
	maxYAMLBytes = 4 << 20
	maxValues    = 5_000_000
	maxDepth     = 32
)

type kind uint8

const (
	null kind = iota
	scalar
	list
	mapping
)

// Node is a parsed value. As a struct field it holds its value undecoded.
type Node struct {
	text     string
	children []Node // of a mapping: key, value, key, value
	line     int32
	kind     kind
}

// Parse reads one JSON or YAML document, in any encoding that textfile knows.
func Parse(r io.Reader) (Node, error) {
	text, err := textfile.DecodeAll(r, maxBytes)
	if err != nil {
		return Node{}, err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return parseYAML(text)
	}
	// Counting is far quicker than parsing, and no real file has millions of commas in its names.
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte(`":`)) > maxValues {
		return Node{}, errTooManyValues
	}
	node, jsonErr := parseJSON(text)
	if jsonErr == nil {
		return node, nil
	}
	// YAML in flow style starts with a brace too.
	if node, err := parseYAML(text); err == nil {
		return node, nil
	}
	return Node{}, jsonErr
}

var (
	errTooManyValues = fmt.Errorf("more than the limit of %d values, counting each use of an alias", maxValues)
	errLargeYAML     = fmt.Errorf("larger than the limit of %d MB for YAML; use JSON", maxYAMLBytes>>20)
)

// budget counts values, so that neither a long file nor aliases exhaust memory.
type budget struct{ values int }

func (b *budget) spend(depth int) error {
	if b.values++; b.values > maxValues {
		return errTooManyValues
	}
	if depth > maxDepth {
		return fmt.Errorf("nested deeper than the limit of %d levels", maxDepth)
	}
	return nil
}

type jsonParser struct {
	budget
	decoder *json.Decoder
	text    []byte
	counted int64 // the offset up to which line counts
	line    int32
}

func parseJSON(text []byte) (Node, error) {
	p := jsonParser{decoder: json.NewDecoder(bytes.NewReader(text)), text: text, line: 1}
	p.decoder.UseNumber()
	node, err := p.value(0)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the file ends in the middle of a value")
	}
	if err == nil {
		if _, more := p.decoder.Token(); !errors.Is(more, io.EOF) {
			err = errors.New("text follows the end of the document")
		}
	}
	if err != nil {
		return Node{}, fmt.Errorf("line %d: %w", p.currentLine(), err)
	}
	return node, nil
}

func (p *jsonParser) currentLine() int32 {
	offset := p.decoder.InputOffset()
	p.line += int32(bytes.Count(p.text[p.counted:offset], []byte("\n")))
	p.counted = offset
	return p.line
}

func (p *jsonParser) value(depth int) (Node, error) {
	if err := p.spend(depth); err != nil {
		return Node{}, err
	}
	token, err := p.decoder.Token()
	if err != nil {
		return Node{}, err
	}
	node := Node{kind: scalar, line: p.currentLine()}
	switch token := token.(type) {
	case string:
		node.text = token
	case json.Number:
		node.text = token.String()
	case bool:
		node.text = strconv.FormatBool(token)
	case json.Delim:
		if node.kind = list; token == '{' {
			node.kind = mapping
		}
		for p.decoder.More() {
			child, err := p.value(depth + 1)
			if err != nil {
				return Node{}, err
			}
			node.children = append(node.children, child)
		}
		_, err = p.decoder.Token()
	default:
		node.kind, node.text = null, "null"
	}
	return node, err
}

func parseYAML(text []byte) (Node, error) {
	if len(text) > maxYAMLBytes {
		return Node{}, errLargeYAML
	}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var found Node
	for {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil {
			return Node{}, explain(err, text)
		}
		node, err := fromYAML(root.Content[0], &budget{}, 0)
		switch {
		case err != nil:
			return Node{}, err
		case node.kind != null && found.kind != null:
			return Node{}, fmt.Errorf("line %d: a second document begins; the file may hold only one", node.line)
		case node.kind != null:
			found = node
		}
	}
}

// explain words the commonest faults in YAML more plainly than its parser does.
func explain(err error, text []byte) error {
	number := 0
	for line := range bytes.Lines(text) {
		indent := line[:len(line)-len(bytes.TrimLeft(line, " \t"))]
		switch number++; {
		case bytes.Contains(indent, []byte("\t")) && len(bytes.TrimSpace(line)) > 0:
			return fmt.Errorf("line %d: it is indented with a tab, and YAML allows only spaces", number)
		case bytes.Contains(line, []byte(":\u00a0")):
			return fmt.Errorf("line %d: a no-break space follows the colon; type a plain one", number)
		case bytes.HasPrefix(line[len(indent):], []byte("//")):
			return fmt.Errorf("line %d: JSON has no comments, and YAML's begin with #", number)
		case bytes.HasPrefix(line, []byte("```")):
			return fmt.Errorf("line %d: a Markdown fence is not part of the file; remove it", number)
		}
	}
	return errors.New(strings.TrimPrefix(err.Error(), "yaml: "))
}

func fromYAML(source *yaml.Node, spent *budget, depth int) (Node, error) {
	if err := spent.spend(depth); err != nil {
		return Node{}, fmt.Errorf("line %d: %w", source.Line, err)
	}
	node := Node{line: int32(source.Line), text: source.Value}
	switch {
	case source.Kind == yaml.AliasNode:
		return fromYAML(source.Alias, spent, depth+1)
	case source.Kind == yaml.SequenceNode:
		node.kind = list
	case source.Kind == yaml.MappingNode:
		node.kind = mapping
	case source.ShortTag() != "!!null":
		node.kind = scalar
	}
	node.children = make([]Node, len(source.Content))
	for i, child := range source.Content {
		var err error
		if node.children[i], err = fromYAML(child, spent, depth+1); err != nil {
			return Node{}, err
		}
	}
	return node, nil
}
