package document

import "reflect"

// Version returns the first version of a format that holds a value. A field that was added later
// is tagged with its version, as in since:"2", which counts if the field would be written.
func Version[T any](value T) int { return versionOf(reflect.ValueOf(value)) }

func versionOf(value reflect.Value) int {
	version := 1
	switch value.Kind() {
	case reflect.Pointer:
		if !value.IsNil() {
			version = versionOf(value.Elem())
		}
	case reflect.Slice:
		for k := 0; k < value.Len() && value.Type().Elem().Kind() == reflect.Struct; k++ {
			version = max(version, versionOf(value.Index(k)))
		}
	case reflect.Struct:
		for _, f := range fieldsOf(value.Type()) {
			if !f.isOmitted(value) {
				version = max(version, f.since, versionOf(value.FieldByIndex(f.index)))
			}
		}
	default:
	}
	return version
}
