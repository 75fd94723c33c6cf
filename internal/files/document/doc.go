// Package document reads JSON and YAML into structs, strictly: an unknown, repeated or missing key is an error that
// names it and its line. YAML is turned into JSON first, so that one decoder serves both.
//
// Keys are the fields' json names. A field keeps its value when its key is absent or has no value. Other tags say more:
//
//	required:"true"  the key must be there
//	expected:"true"  the reader says so if it is not
//	null:"zero"      a null that is spelt out points the field at a zero value
//	since:"2"        the first version of the format that has the key
package document
