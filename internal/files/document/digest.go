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
	for _, f := range fieldsOf(reflect.TypeFor[T]()) {
		if slices.ContainsFunc(values, func(value T) bool { return !f.optional || !f.isOmitted(reflect.ValueOf(value)) }) {
			keys = append(keys, f.key)
		}
	}
	return keys
}
