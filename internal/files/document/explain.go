package document

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// explain words an error of the json package, with its line and its path.
func (d *decoder) explain(err error) error {
	var offset int64
	var at jsontext.Pointer
	if fault, ok := errors.AsType[*json.SemanticError](err); ok {
		offset, at, err = fault.ByteOffset, fault.JSONPointer, cmp.Or(fault.Err, err)
	} else if fault, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		offset, at, err = fault.ByteOffset, fault.JSONPointer, fault.Err
	}
	switch key := at.LastToken(); {
	case errors.Is(err, json.ErrUnknownName):
		var known []string
		for _, f := range d.open[len(d.open)-1].fields {
			known = append(known, f.key)
		}
		at, err = at.Parent(), errors.New("unknown key "+textfile.Quote(key)+textfile.Suggest(key, known))
	case errors.Is(err, jsontext.ErrDuplicateName):
		at, err = at.Parent(), fmt.Errorf("the key %q is repeated", key)
	}
	if at != "" {
		err = fmt.Errorf("%s: %w", d.pathOf(at), err)
	}
	return fmt.Errorf("line %d: %w", d.lineAt(offset), err)
}

// pathOf writes a place as in trips["t1"].stops[0]. An item of a list goes by its id, if that has been read.
func (d *decoder) pathOf(at jsontext.Pointer) (path string) {
	inner := -1 // the struct that the step leads to, if it leads to one
	for step := range at.Tokens() {
		if strings.Trim(step, "0123456789") != "" {
			path, inner = path+"."+step, inner+1
			continue
		}
		if inner+1 < len(d.open) {
			id := d.open[inner+1].value.FieldByName("ID")
			if id.Kind() == reflect.String && id.String() != "" {
				step = textfile.Quote(id.String())
			}
		}
		path += "[" + step + "]"
	}
	return strings.TrimPrefix(path, ".")
}
