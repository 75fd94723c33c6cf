package document

import (
	"bytes"
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// decoder adds to the json package what people's files need: values in any spelling, keys with no value, required keys,
// and errors in plain words.
type decoder struct {
	*source
	// open are the structs that are being decoded, the innermost last.
	open []openStruct
	// empty are the keys that have no value, and absent the expected keys that are not there.
	empty, absent []string
}

type openStruct struct {
	value  reflect.Value
	fields []field
	given  []bool
	// entered is set once the json package has been left to decode it.
	entered bool
}

// decode fills a target, and returns sentences on the keys that the document left out.
func (s *source) decode(target any) (assumed string, _ error) {
	d, text := &decoder{source: s}, s.text
	if text == nil {
		text = []byte("{}")
	}
	err := json.Unmarshal(text, target, json.RejectUnknownMembers(true),
		json.WithUnmarshalers(json.UnmarshalFromFunc(d.value)))
	if err != nil {
		return "", d.explain(err)
	}
	if d.empty != nil {
		assumed = "These keys have no value, and are taken as left out: " + textfile.List(d.empty) + ". "
	}
	if d.absent != nil {
		assumed += "The file does not give " + strings.Join(d.absent, ", ") + "; each is taken as 0."
	}
	return strings.TrimSpace(assumed), nil
}

// value is called for each value before the json package's own rule, which errors.ErrUnsupported asks for.
func (d *decoder) value(in *jsontext.Decoder, pointer any) error {
	target, kind := reflect.ValueOf(pointer).Elem(), in.PeekKind()
	if len(d.open) > 0 {
		outer := &d.open[len(d.open)-1]
		if !outer.entered {
			outer.entered = true
			return errors.ErrUnsupported
		}
		k := slices.IndexFunc(outer.fields, func(f field) bool {
			return f.kind == target.Type() && outer.value.FieldByIndex(f.index).UnsafeAddr() == target.UnsafeAddr()
		})
		if k >= 0 {
			outer.given[k] = kind != 'n'
		}
		if k >= 0 && kind == 'n' {
			return d.null(in, target, outer.fields[k])
		}
	}
	_, readsText := pointer.(encoding.TextUnmarshaler)
	switch {
	case readsText:
	case target.Kind() == reflect.Pointer:
		return errors.ErrUnsupported
	case target.Kind() == reflect.Struct && kind == '{':
		return d.structure(in, target)
	case target.Kind() == reflect.Map && kind == '{':
		return errors.ErrUnsupported
	case target.Kind() == reflect.Struct || target.Kind() == reflect.Map:
		return unexpected(in, "keys and values")
	case target.Kind() == reflect.Slice && kind == '[':
		return errors.ErrUnsupported
	case target.Kind() == reflect.Slice:
		return unexpected(in, "a list")
	}
	if kind == '{' || kind == '[' || kind == 'n' {
		return unexpected(in, "a single value")
	}
	token, err := in.ReadToken()
	if err != nil {
		return err
	}
	return setScalar(target, token.String())
}

func unexpected(in *jsontext.Decoder, wanted string) error {
	token, err := in.ReadToken()
	found := map[jsontext.Kind]string{'n': "nothing", '[': "a list", '{': "keys and values"}[token.Kind()]
	return cmp.Or(err, fmt.Errorf("expected %s, found %s", wanted, cmp.Or(found, textfile.Quote(token.String()))))
}

func (d *decoder) null(in *jsontext.Decoder, target reflect.Value, f field) error {
	const mostNamed = 100
	err := in.SkipValue()
	switch {
	case f.nullIsZero && !d.blanks[in.InputOffset()]:
		target.Set(reflect.New(target.Type().Elem()))
	case len(d.empty) < mostNamed:
		d.empty = append(d.empty, fmt.Sprintf("%s (line %d)", f.key, d.lineAt(in.InputOffset())))
	default:
		d.empty = append(d.empty, f.key)
	}
	return err
}

func (d *decoder) structure(in *jsontext.Decoder, target reflect.Value) error {
	fields := fieldsOf(target.Type())
	given, before := make([]bool, len(fields)), in.InputOffset()
	d.open = append(d.open, openStruct{value: target, fields: fields, given: given})
	if err := json.UnmarshalDecode(in, target.Addr().Interface()); err != nil {
		return err
	}
	for k, f := range fields {
		switch {
		case given[k]:
		case f.required && d.text == nil:
			return errors.New("the file is empty")
		case f.required:
			start := before + int64(bytes.IndexByte(d.text[before:], '{'))
			missing := fmt.Errorf("the key %q is missing", f.key)
			return &json.SemanticError{ByteOffset: start, JSONPointer: in.StackPointer(), Err: missing}
		case f.expected:
			path := d.pathOf(in.StackPointer().AppendToken(f.key))
			if !strings.Contains(path, "[") {
				d.absent = append(d.absent, path)
			}
		}
	}
	d.open = d.open[:len(d.open)-1]
	return nil
}

func setScalar(target reflect.Value, text string) error {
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
