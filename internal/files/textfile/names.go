package textfile

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// NameKey is the same for names that differ in case, in spacing, or in how their accents are stored.
func NameKey(name string) string {
	return strings.Join(strings.Fields(strings.ToLower(norm.NFC.String(name))), " ")
}
