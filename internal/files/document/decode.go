package document

import (
	"encoding"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Read parses a document and decodes it into target.
func Read[T any](r io.Reader, target *T) error {
	node, err := Parse(r)
	if err != nil {
		return err
	}
	return Decode(node, target)
}

// Decode fills target from a node. Keys are the fields' json names; a field
// tagged required:"true" must be there, and any other keeps its value when its
// key is absent or null. A pointer tagged null:"zero" is set to a zero value by a null that is spelt out.
func Decode[T any](node Node, target *T) error {
	if fault := decode(node, reflect.ValueOf(target).Elem()); fault != nil {
		return fault
	}
	return nil
}

// Lookup returns the text of a mapping's key, or "" if it has none.
func (n Node) Lookup(key string) string {
	for i := 0; n.kind == mapping && i < len(n.children); i += 2 {
		if n.children[i].text == key && n.children[i+1].kind != null {
			return n.children[i+1].text
		}
	}
	return ""
}

// fault is an error with its place, which grows as the decoder unwinds.
type fault struct {
	line  int32
	path  string
	cause error
}

func (f *fault) Error() string {
	place := fmt.Sprintf("line %d: ", max(f.line, 1))
	if f.path != "" {
		place += strings.TrimPrefix(f.path, ".") + ": "
	}
	return place + f.cause.Error()
}

func (f *fault) within(step string) *fault {
	f.path = step + f.path
	return f
}

func (n Node) expected(what string) *fault {
	found := [...]string{null: "nothing", scalar: textfile.Quote(n.text), list: "a list", mapping: "keys and values"}[n.kind]
	return &fault{line: n.line, cause: fmt.Errorf("expected %s, found %s", what, found)}
}

func decode(node Node, target reflect.Value) *fault {
	if target.Type() == reflect.TypeFor[Node]() {
		target.Set(reflect.ValueOf(node))
		return nil
	}
	_, readsText := target.Addr().Interface().(encoding.TextUnmarshaler)
	switch {
	case readsText:
	case target.Kind() == reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		return decode(node, target.Elem())
	case target.Kind() == reflect.Struct:
		return decodeStruct(node, target)
	case target.Kind() == reflect.Slice:
		return decodeList(node, target)
	}
	if node.kind != scalar {
		return node.expected("a single value")
	}
	if err := decodeScalar(node.text, target); err != nil {
		return &fault{line: node.line, cause: err}
	}
	return nil
}

func decodeScalar(text string, target reflect.Value) error {
	if reader, ok := target.Addr().Interface().(encoding.TextUnmarshaler); ok {
		return reader.UnmarshalText([]byte(text))
	}
	switch {
	case target.CanInt():
		value, err := textfile.ParseInteger(text)
		target.SetInt(value)
		return err
	case target.CanFloat():
		value, err := textfile.ParseNumber(text)
		target.SetFloat(value)
		return err
	case target.Kind() == reflect.Bool:
		word := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(text))
		if word < 0 {
			return fmt.Errorf("%s is neither true nor false", textfile.Quote(text))
		}
		target.SetBool(word%2 == 1)
	default:
		target.SetString(text)
	}
	return nil
}

func decodeList(node Node, target reflect.Value) *fault {
	if node.kind != list {
		return node.expected("a list")
	}
	target.Set(reflect.MakeSlice(target.Type(), len(node.children), len(node.children)))
	for i, child := range node.children {
		if fault := decode(child, target.Index(i)); fault != nil {
			if id := child.Lookup("id"); id != "" {
				return fault.within("[" + textfile.Quote(id) + "]")
			}
			return fault.within("[" + strconv.Itoa(i) + "]")
		}
	}
	return nil
}

func decodeStruct(node Node, target reflect.Value) *fault {
	if node.kind != mapping && node.kind != null {
		return node.expected("keys and values")
	}
	fields := fieldsOf(target.Type())
	given := make([]bool, len(fields.keys))
	if fault := decodeKeys(node, target, fields, given); fault != nil {
		return fault
	}
	for i, required := range fields.required {
		if required && node.line == 0 {
			return &fault{cause: errors.New("the file is empty")}
		} else if required && !given[i] {
			return &fault{line: node.line, cause: fmt.Errorf("the key %q is missing", fields.keys[i])}
		}
	}
	return nil
}

// decodeKeys sets the fields that are not yet given. YAML's merged mappings
// come last, since a mapping's own keys beat theirs.
func decodeKeys(node Node, target reflect.Value, fields *structFields, given []bool) *fault {
	var merged []Node
	seen := make([]bool, len(given))
	for pair := range slices.Chunk(node.children, 2) {
		key, value := pair[0], pair[1]
		i := slices.Index(fields.keys, key.text)
		switch {
		case key.text == "<<" && value.kind == list:
			merged = append(merged, value.children...)
		case key.text == "<<":
			merged = append(merged, value)
		case i < 0:
			return &fault{line: key.line, cause: errors.New("unknown key " + textfile.Quote(key.text) + textfile.Suggest(key.text, fields.keys))}
		case seen[i]:
			return &fault{line: key.line, cause: fmt.Errorf("the key %q is repeated", key.text)}
		default:
			seen[i] = true
			if given[i] || value.isLeftOut(fields.nullIsZero[i]) {
				continue
			}
			given[i] = true
			field := target.FieldByIndex(fields.index[i])
			if value.kind == null {
				field.Set(reflect.New(field.Type().Elem()))
			} else if fault := decode(value, field); fault != nil {
				return fault.within("." + key.text)
			}
		}
	}
	for _, other := range merged {
		if other.kind != mapping {
			return other.expected("keys and values to merge")
		}
		if fault := decodeKeys(other, target, fields, given); fault != nil {
			return fault
		}
	}
	return nil
}

// isLeftOut reports whether a value is blank, or a null that means nothing for its key.
func (n Node) isLeftOut(nullIsZero bool) bool { return n.kind == null && (n.text == "" || !nullIsZero) }
