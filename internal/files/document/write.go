package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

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
	var out bytes.Buffer
	indentJSON(&out, compact, "\n")
	out.WriteByte('\n')
	_, err = out.WriteTo(w)
	return err
}

// indentJSON takes what json.Marshal wrote. The standard indenter would give each number of a matrix its own line.
func indentJSON(out *bytes.Buffer, value []byte, newline string) {
	isMapping := value[0] == '{'
	if len(value) <= lineWidth || !isMapping && (value[0] != '[' || value[1] != '[' && value[1] != '{') {
		out.Write(value)
		return
	}
	inner := newline + " "
	for rest := value; len(rest) > 1; {
		out.WriteByte(rest[0]) // the opening bracket, a comma or a colon
		if rest[0] == ':' {
			out.WriteByte(' ')
		} else {
			out.WriteString(inner)
		}
		end := 1 + lengthOfFirst(rest[1:])
		indentJSON(out, rest[1:end], inner)
		rest = rest[end:]
	}
	out.WriteString(newline)
	out.WriteByte(value[len(value)-1])
}

// lengthOfFirst returns that of the key or value with which compact JSON begins.
func lengthOfFirst(text []byte) int {
	depth, inString := 0, false
	for k := 0; ; k++ {
		switch char := text[k]; {
		case inString && char == '\\':
			k++
		case char == '"':
			inString = !inString
		case inString:
		case depth == 0 && (char == ',' || char == ':' || char == '}' || char == ']'):
			return k
		case char == '{' || char == '[':
			depth++
		case char == '}' || char == ']':
			depth--
		}
	}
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
	if node.Style = 0; flat {
		node.Style = yaml.FlowStyle
	}
}
