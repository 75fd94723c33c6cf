package document

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"slices"
)

// Digest returns a short text that is the same for two values only if they would be written alike.
func Digest[T any](value T) string {
	const bytesKept = 16
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(value); err != nil {
		return "" // it has a number that is not finite, and so is no valid document
	}
	return hex.EncodeToString(hash.Sum(nil)[:bytesKept])
}

// KeysWithValues lists the keys of a struct that would be written for at least one of the values.
func KeysWithValues[T any](values ...T) (keys []string) {
	fields := fieldsOf(reflect.TypeFor[T]())
	for k, key := range fields.keys {
		hasValue := func(value T) bool {
			field := reflect.ValueOf(value).FieldByIndex(fields.index[k])
			return !fields.optional[k] || !isOmitted(field, fields.omitsEmpty[k])
		}
		if slices.ContainsFunc(values, hasValue) {
			keys = append(keys, key)
		}
	}
	return keys
}
