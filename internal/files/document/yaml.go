package document

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"go.yaml.in/yaml/v3"
)

func fromYAML(text []byte) (*source, error) {
	if len(text) > maxYAMLBytes {
		return nil, errLargeYAML
	}
	decoder, s := yaml.NewDecoder(bytes.NewReader(text)), &source{blanks: make(map[int64]bool)}
	for {
		var root yaml.Node
		err := decoder.Decode(&root)
		switch {
		case errors.Is(err, io.EOF):
			return s, nil
		case err != nil:
			return nil, explain(err, text)
		case root.Content[0].ShortTag() == "!!null":
			continue
		case s.text != nil:
			return nil, fmt.Errorf("line %d: a second document begins; the file may hold only one", root.Content[0].Line)
		case hasWideMapping(&root):
			return nil, fmt.Errorf("a mapping has more than the limit of %d keys", maxKeys)
		}
		if err := s.add(root.Content[0], 0); err != nil {
			return nil, err
		}
	}
}

func hasWideMapping(node *yaml.Node) bool {
	return node.Kind == yaml.MappingNode && len(node.Content) > 2*maxKeys ||
		slices.ContainsFunc(node.Content, hasWideMapping)
}

// add writes a node as JSON, with each value on a line of its own and each scalar as a string.
func (s *source) add(node *yaml.Node, depth int) (err error) {
	switch {
	case len(s.lines) > maxValues || len(s.text) > 2*maxBytes:
		return fmt.Errorf("line %d: %w", node.Line, errTooManyValues)
	case depth > maxDepth:
		return fmt.Errorf("line %d: nested deeper than the limit of %d levels", node.Line, maxDepth)
	case node.Kind == yaml.AliasNode:
		return s.add(node.Alias, depth+1)
	case s.text != nil:
		s.text = append(s.text, '\n')
	}
	s.lines = append(s.lines, node.Line)
	switch {
	case node.Kind == yaml.SequenceNode:
		return s.addAll(node.Content, "[,,]", depth)
	case node.Kind == yaml.MappingNode:
		pairs, err := pairsOf(node)
		return cmp.Or(err, s.addAll(pairs, "{,:}", depth))
	case node.ShortTag() == "!!null":
		s.text = append(s.text, "null"...)
		s.blanks[int64(len(s.text))] = node.Value == ""
	default:
		s.text, err = jsontext.AppendQuote(s.text, node.Value)
	}
	return err
}

// addAll takes the marks that open a collection, that go before its even and its odd nodes, and that close it.
func (s *source) addAll(nodes []*yaml.Node, marks string, depth int) error {
	s.text = append(s.text, marks[0])
	for k, node := range nodes {
		if k > 0 {
			s.text = append(s.text, marks[1+k%2])
		}
		if err := s.add(node, depth+1); err != nil {
			return err
		}
	}
	s.text = append(s.text, marks[3])
	return nil
}

// pairsOf returns a mapping's keys and values by turns, with those of any mappings that it merges.
func pairsOf(mapping *yaml.Node) (pairs []*yaml.Node, _ error) {
	if !slices.ContainsFunc(mapping.Content, func(n *yaml.Node) bool { return n.Tag == "!!merge" }) {
		return mapping.Content, nil
	}
	var merged map[string]yaml.Node
	if err := mapping.Decode(&merged); err != nil {
		return nil, fmt.Errorf("line %d: %w", mapping.Line, err)
	}
	for _, key := range slices.Sorted(maps.Keys(merged)) {
		pairs = append(pairs, &yaml.Node{Kind: yaml.ScalarNode, Value: key, Line: merged[key].Line}, new(merged[key]))
	}
	return pairs, nil
}

// explain words the commonest faults in YAML more plainly than its parser does.
func explain(err error, text []byte) error {
	number := 0
	for line := range bytes.Lines(text) {
		number++
		indent := line[:len(line)-len(bytes.TrimLeft(line, " \t"))]
		switch {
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
