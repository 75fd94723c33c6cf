package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/partita-solver/partita/internal/testkit"
)

// flagsOf lists each command's flags, with their letters and types.
func flagsOf(c *cobra.Command) (lines []string) {
	c.LocalFlags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s --%s %s %s", c.CommandPath(), f.Name, f.Value.Type(), f.Shorthand)))
	})
	for _, child := range c.Commands() {
		lines = append(lines, flagsOf(child)...)
	}
	return lines
}

// keysOf lists the keys of a JSON value, with those of what it holds.
func keysOf(prefix string, value json.RawMessage) (keys []string) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	if json.Unmarshal(value, &list) == nil && len(list) > 0 {
		return keysOf(prefix, list[0])
	}
	_ = json.Unmarshal(value, &object) // a plain value has no keys
	for key, inner := range object {
		keys = append(append(keys, prefix+key), keysOf(prefix+key+".", inner)...)
	}
	return keys
}

// The file has the releases' flags, and then command lines, each with the keys that it printed.
func TestTheReleasedFlagsAndKeysRemain(t *testing.T) {
	released, flags, folder := testkit.Must(os.ReadFile("testdata/released.txt"))(t), flagsOf(Command()), t.TempDir()
	testkit.NoError(t, os.CopyFS(folder, os.DirFS("../../../examples")))
	t.Chdir(folder)
	testkit.NoError(t, os.WriteFile("gap.txt", []byte("1 2 2 1 5 5 1 1 1 1 1 2 2"), 0o644))
	for line := range strings.Lines(string(released)) {
		command, keys, runs := strings.Cut(strings.TrimSpace(line), " => ")
		if !runs {
			name, _, _ := strings.Cut(command, " --")
			for _, flag := range strings.Split(command, " --")[1:] {
				if !slices.Contains(flags, name+" --"+flag) {
					t.Errorf("%s has lost --%s", name, flag)
				}
			}
			continue
		}
		if _, err := exec.LookPath("python3"); err != nil && strings.Contains(command, "python3") {
			continue
		}
		var out bytes.Buffer
		words := strings.Fields(command)
		Run(t.Context(), slices.Insert(words, 1+strings.Count(command, "spp "), "--json"), &out, io.Discard)
		for key := range strings.FieldsSeq(keys) {
			if !slices.Contains(keysOf("", out.Bytes()), key) {
				t.Errorf("%s has lost the key %s", command, key)
			}
		}
	}
}
