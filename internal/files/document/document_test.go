package document

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

type sample struct {
	Name  string `json:"name" required:"true"`
	Times []int  `json:"times"`
}

func TestBothFormatsReadAlike(t *testing.T) {
	for _, text := range []string{`{"name": "007", "times": [360.0, 5]}`, "name: 007\ntimes:\n- 360\n- 5"} {
		var got sample
		testkit.Must(Read(strings.NewReader(text), &got))(t)
		if !reflect.DeepEqual(got, sample{"007", []int{360, 5}}) {
			t.Errorf("%s reads as %v", text, got)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"name: a\ntims: []": `"times"`, `{"name": "a", "name": "b"}`: "name", "times: []": "name", " \n": "empty", "times:\n\t- 1": "line 2: it is indented with a tab",
		"name: a\ntimes: [1.5]": "line 2", strings.Repeat("[", 500) + strings.Repeat("]", 500): "limit",
	} {
		_, err := Read(strings.NewReader(text), &sample{})
		testkit.ErrorWith(t, err, want)
	}
}

func TestAliasesCannotMultiplyWithoutLimit(t *testing.T) {
	text := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n"
	for level := range 9 {
		text += fmt.Sprintf("a%d: &a%[1]d [%s1]\n", level+1, strings.Repeat(fmt.Sprintf("*a%d, ", level), 8))
	}
	_, err := Read(strings.NewReader(text), &sample{})
	testkit.ErrorWith(t, err, "limit", "alias")
}

func TestYAMLTooLargeToReadIsNotWritten(t *testing.T) {
	for _, size := range []int{maxYAMLBytes, 2 * maxYAMLBytes} {
		var out strings.Builder
		if err := WriteYAML(&out, sample{Name: strings.Repeat("a", size)}); !errors.Is(err, errLargeYAML) || out.Len() > 0 {
			t.Errorf("a name of %d bytes gave %d bytes and the error %v", size, out.Len(), err)
		}
	}
}

func TestKeysWithNoValueAndMergedKeys(t *testing.T) {
	type item struct {
		ID    string `json:"id" required:"true"`
		Count int    `json:"count"`
		Rest  *int   `json:"rest" null:"zero"`
	}
	type file struct {
		Size  int    `json:"size"`
		Cost  int    `json:"cost" expected:"true"`
		Items []item `json:"items"`
	}
	got := file{Size: 5}
	text := "size:\nitems:\n- &a {id: a, count: 2, rest: null}\n- <<: *a\n  id: b\n  rest:\n"
	assumed := testkit.Must(Read(strings.NewReader(text), &got))(t)
	want := file{Size: 5, Items: []item{{"a", 2, new(0)}, {"b", 2, nil}}}
	if !reflect.DeepEqual(got, want) || !strings.Contains(assumed, "size (line 1), rest (line 6)") ||
		!strings.Contains(assumed, "does not give cost") {
		t.Errorf("it reads %+v, and says %q", got, assumed)
	}
	for text, want := range map[string]string{
		"items:\n- id: a\n  cont: 1":                    `line 3: items["a"]: unknown key "cont"; did you mean "count"?`,
		"{\"items\": [{\"id\": 7},\n{\"count\": 1}]}":   `line 2: items[1]: the key "id" is missing`,
		"{\"items\": [\n{\"id\": 7,\n\"count\": [1]}]}": `line 3: items["7"].count: expected a single value, found a list`,
		"size: 1\n\nsize: 2":                            `line 3: the key "size" is repeated`,
	} {
		_, err := Read(strings.NewReader(text), &file{})
		testkit.ErrorWith(t, err, want)
	}
}
