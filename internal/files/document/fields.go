package document

import (
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// field is one of a struct's that has a key, embedded ones included.
type field struct {
	key                            string
	index                          []int
	kind                           reflect.Type
	required, expected, nullIsZero bool
	optional, omitsEmpty           bool
	since                          int
}

// knownFields saves reading the tags again for each stop of a timetable.
var knownFields sync.Map

func fieldsOf(structType reflect.Type) []field {
	known, _ := knownFields.Load(structType)
	fields, ok := known.([]field)
	if ok {
		return fields
	}
	for _, f := range reflect.VisibleFields(structType) {
		key, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		since, _ := strconv.Atoi(f.Tag.Get("since")) // most have none
		if key != "" && key != "-" {
			fields = append(fields, field{
				key: key, index: f.Index, kind: f.Type, optional: options != "", omitsEmpty: options == "omitempty",
				required: f.Tag.Get("required") == "true", expected: f.Tag.Get("expected") == "true",
				nullIsZero: f.Tag.Get("null") == "zero", since: since,
			})
		}
	}
	knownFields.Store(structType, fields)
	return fields
}

// isOmitted reports whether the field of a struct has no value to write.
func (f field) isOmitted(in reflect.Value) bool {
	value := in.FieldByIndex(f.index)
	return value.IsZero() || f.omitsEmpty && value.Kind() == reflect.Slice && value.Len() == 0
}
