package config

import (
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"strings"
)

// Write prints the settings as YAML, each with a comment that says what it does.
func (s Settings) Write(w io.Writer) error {
	var text strings.Builder
	if err := writeSection(&text, reflect.ValueOf(s), ""); err != nil {
		return err
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func writeSection(text *strings.Builder, section reflect.Value, indent string) error {
	for field, value := range section.Fields() {
		if field.Type.Kind() == reflect.Struct {
			fmt.Fprintf(text, "\n# %s\n%s:\n", field.Tag.Get("help"), field.Tag.Get("json"))
			if err := writeSection(text, value, indent+"  "); err != nil {
				return err
			}
			continue
		}
		// No setting's text needs quotes in YAML.
		encoded, err := json.Marshal(value.Interface())
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "%s# %s\n%s%s: %s\n", indent, field.Tag.Get("help"), indent, field.Tag.Get("json"), strings.Trim(string(encoded), `"`))
	}
	return nil
}
