package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"go.yaml.in/yaml/v3"
)

// lineWidth is the longest that a list or mapping of JSON may be on one line.
const lineWidth = 100

// WriteJSON writes a value as indented JSON that keeps short values, and lists
// of plain values, on one line.
func WriteJSON[T any](w io.Writer, value T) error {
	compact, err := json.Marshal(value)
	if err != nil {
		return err
	}
	_, err = w.Write(append(appendIndented(nil, compact, "\n"), '\n'))
	return err
}

// appendIndented takes what json.Marshal wrote. The standard indenter would give each number of a matrix its own line.
func appendIndented(out, value []byte, newline string) []byte {
	isMapping := value[0] == '{'
	if len(value) <= lineWidth || !isMapping && (value[0] != '[' || value[1] != '[' && value[1] != '{') {
		return append(out, value...)
	}
	members := jsontext.NewDecoder(bytes.NewBuffer(value))
	_, _ = members.ReadToken() // the text is valid
	for mark := value[0]; members.InputOffset() < int64(len(value)-1); mark = value[members.InputOffset()] {
		space := newline + " "
		if mark == ':' {
			space = " "
		}
		member, _ := members.ReadValue()
		out = appendIndented(append(append(out, mark), space...), member, newline+" ")
	}
	return append(append(out, newline...), value[len(value)-1])
}

// WriteYAML writes a value as YAML under its json keys, unless that would be too large to read.
func WriteYAML[T any](w io.Writer, value T) error {
	compact, err := json.Marshal(value)
	if err != nil {
		return err
	}
	// YAML's spaces make up for most of the quotes that it saves.
	if 2*len(compact) > 3*maxYAMLBytes {
		return errLargeYAML
	}
	var root yaml.Node
	if err := yaml.Unmarshal(compact, &root); err != nil {
		return err
	}
	restyle(&root, 0)
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(&root), encoder.Close()); err != nil {
		return err
	}
	if out.Len() > maxYAMLBytes {
		return errLargeYAML
	}
	_, err = out.WriteTo(w)
	return err
}

// restyle turns JSON's braces into blocks, except for inner values that hold no others.
func restyle(node *yaml.Node, depth int) {
	flat := len(node.Content) > 0 && depth > 2
	for _, child := range node.Content {
		restyle(child, depth+1)
		flat = flat && child.Kind == yaml.ScalarNode
	}
	node.Style = 0
	if flat {
		node.Style = yaml.FlowStyle
	}
}
