package document

import (
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// structFields lists a struct's tagged fields, embedded ones included.
type structFields struct {
	keys       []string
	index      [][]int
	required   []bool
	expected   []bool
	optional   []bool
	omitsEmpty []bool
	nullIsZero []bool
	since      []int
}

// knownFields saves reading the tags again for each stop of a timetable.
var knownFields sync.Map

func fieldsOf(structType reflect.Type) *structFields {
	known, _ := knownFields.Load(structType)
	if fields, ok := known.(*structFields); ok {
		return fields
	}
	fields := &structFields{}
	for _, field := range reflect.VisibleFields(structType) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key != "" && key != "-" {
			fields.keys = append(fields.keys, key)
			fields.index = append(fields.index, field.Index)
			fields.required = append(fields.required, field.Tag.Get("required") == "true")
			fields.expected = append(fields.expected, field.Tag.Get("expected") == "true")
			fields.nullIsZero = append(fields.nullIsZero, field.Tag.Get("null") == "zero")
			fields.optional = append(fields.optional, options != "")
			since, _ := strconv.Atoi(field.Tag.Get("since")) // most have none
			fields.omitsEmpty, fields.since = append(fields.omitsEmpty, options == "omitempty"), append(fields.since, since)
		}
	}
	knownFields.Store(structType, fields)
	return fields
}
