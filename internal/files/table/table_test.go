package table

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/partita-solver/partita/internal/testkit"
)

func readAll(text string) (rows string, err error) {
	err = Read(strings.NewReader(text), []string{"stop_id", "minutes"}, func(row Row) error {
		minutes, err := row.Number("minutes")
		rows += fmt.Sprintln(row.Get("stop_id"), minutes)
		return err
	})
	return rows, err
}

func TestOrdinaryVariationsReadAlike(t *testing.T) {
	for _, text := range []string{
		"stop_id,minutes\na,1.5", "\ufeff\"stop_id\",\"minutes\"\r\n\r\n a , 1.5 \r\n,\r\n", "Our times, 2025\n\nMinutes;Stop ID\n1,5;a", "stop_id\tminutes\t\na\t1.5\t",
		"sep=|\nstop_id|minutes\na|1.5",
	} {
		if got := testkit.Must(readAll(text))(t); got != "a 1.5\n" {
			t.Errorf("%q reads as %q", text, got)
		}
	}
}

func TestFaultsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"title\nstop_id,minutes\na,x": "line 3", "stop_id,minutes\na,1,5": "3 cells", "stop_id,mins\n": `"minutes"`, "stop_id,minutes,Minutes\n": "twice",
		"minutes,stop_id\n1,\"a\n2,b\n": "closing quote",
	} {
		_, err := readAll(text)
		testkit.ErrorWith(t, err, want)
	}
}

func TestFormulasStayText(t *testing.T) {
	var text strings.Builder
	testkit.NoError(t, Write(&text, [][]string{{Text("=1+1"), Text(" @x"), Text("a,b"), Number(-2.5)}}))
	if want := "\ufeff'=1+1,' @x,\"a,b\",-2.5\r\n"; text.String() != want {
		t.Errorf("wrote %q, want %q", text.String(), want)
	}
}

func TestAnEndlessRowIsRefused(t *testing.T) {
	testkit.ErrorWith(t, Read(testkit.Endless("stop_id\n\"", "a,"), []string{"stop_id"}, func(Row) error { return nil }), "limit of 1 MB")
}

func TestAQuoteNeverSwallowsARow(t *testing.T) {
	for row, want := range map[string]string{
		`"a" ,1`: "a", `"a "b"",1`: `a "b"`, `"a" b,1`: `"a" b`, `a"b,1`: `a"b`, `"a,""b""",1`: `a,"b"`, `""a" b",1`: `"a" b`, "\"a\nb\nc\",1": "a\nb\nc", `"",1`: "",
		`="007",1`: "007", ` "a, b" ,1`: "a, b", `"a "b, c" d",1`: `a "b, c" d`,
	} {
		if got := testkit.Must(readAll("stop_id,minutes\n" + row + "\n\"z\",2"))(t); got != want+" 1\nz 2\n" {
			t.Errorf("%s reads as %q", row, got)
		}
	}
	for _, rows := range []string{"1,\"a\n2,\"b\"", "1,\"a\n2,b\"", "1,\"a"} {
		_, err := readAll("minutes,stop_id\n" + rows)
		testkit.ErrorWith(t, err, "line 2", "closing quote")
	}
}

func FuzzWrittenCellsReadBack(f *testing.F) {
	f.Add(`'=a "b", c`, "x\ny")
	f.Fuzz(func(t *testing.T, first, second string) {
		// Decoding changes these, and two rows' worth of commas is taken for a lost quote.
		if both := first + " " + second; !utf8.ValidString(both) || strings.ContainsAny(both,
			"\x00\x1a\r\ufeff\u200b\u2060") || strings.Contains(both, "\n") && strings.Contains(both, ",") {
			t.Skip()
		}
		var text bytes.Buffer
		testkit.NoError(t, Write(&text, [][]string{{"a", "b", "c"}, {Text(first), Text(second), "end"}}))
		testkit.NoError(t, Read(&text, []string{"a", "b"}, func(row Row) error {
			if strings.TrimSpace(FromText(row.Get("a"))) != strings.TrimSpace(first) || row.Get("c") != "end" {
				t.Errorf("%q and %q read back as %q", first, second, row.cells)
			}
			return nil
		}))
	})
}
