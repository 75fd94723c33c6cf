package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// longestWord is far more than a number or a name needs.
const longestWord = 1 << 12

// Words streams the words of a text, which white space separates, with their lines. After an error every call fails
// alike, so a reader may check Err once for each record.
type Words struct {
	source         *bufio.Scanner
	word           []byte
	line, nextLine int
	held           bool
	err            error
}

// NewWords reads text that Decode has cleaned.
func NewWords(text io.Reader) *Words {
	w := &Words{source: bufio.NewScanner(text), line: 1, nextLine: 1}
	w.source.Buffer(make([]byte, longestWord), longestWord)
	w.source.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, word, err := bufio.ScanWords(data, atEOF)
		if word == nil {
			w.nextLine += bytes.Count(data[:advance], []byte("\n"))
			return advance, nil, err
		}
		start := cap(data) - cap(word)
		for _, space := range data[:start] {
			if space == '\n' {
				w.nextLine++
			}
		}
		w.line = w.nextLine
		return start + len(word), word, err
	})
	return w
}

// More reports whether a word is left, and makes Line its line.
func (w *Words) More() bool {
	if w.held || w.err != nil {
		return w.err == nil
	}
	w.held = w.source.Scan()
	w.word = w.source.Bytes()
	if !w.held {
		w.err = w.source.Err()
	}
	if errors.Is(w.err, bufio.ErrTooLong) {
		w.err = fmt.Errorf("line %d: a word is longer than the limit of %d bytes", w.nextLine, longestWord)
	}
	return w.held
}

// SkipTitle passes over a few first lines that do not begin with a number.
func (w *Words) SkipTitle() {
	const mostLines = 5
	inTitle := func() bool { return w.More() && !strings.ContainsRune("0123456789+-.", rune(w.word[0])) }
	if !inTitle() {
		return
	}
	first, firstLine := string(w.word), w.line
	for lines := 0; lines < mostLines && inTitle(); lines++ {
		for line := w.line; w.More() && w.line == line; {
			w.held = false
		}
	}
	if inTitle() || !w.More() {
		w.line = firstLine
		w.Failf("the file should begin with a number or a short title, and begins with %s", Quote(first))
	}
}

// Line returns the line of the word last seen.
func (w *Words) Line() int { return w.line }

// Err returns the first error.
func (w *Words) Err() error { return w.err }

// Failf records an error on the present line, unless there is one already.
func (w *Words) Failf(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("line %d: %w", w.line, fmt.Errorf(format, args...))
	}
}

// take returns the next word, which is valid until the next call.
func (w *Words) take(what string) []byte {
	if !w.More() {
		w.Failf("the file ends where %s should be; is it cut short?", what)
		return nil
	}
	w.held = false
	return w.word
}

// Integer takes a whole number from low to high.
func (w *Words) Integer(what string, low, high int) int {
	word := w.take(what)
	value, plain := digits(word)
	if !plain {
		var err error
		if value, err = ParseInteger(string(word)); err != nil {
			w.Failf("%s: %w", what, err)
		}
	}
	if value < int64(low) || value > int64(high) {
		w.Failf("%s is %d, out of the range %d to %d", what, value, low, high)
	}
	if w.err != nil {
		return low
	}
	return int(value)
}

// Number takes a finite number.
func (w *Words) Number(what string) float64 {
	word := w.take(what)
	if value, plain := digits(word); plain {
		return float64(value)
	}
	value, err := ParseNumber(string(word))
	if err != nil {
		w.Failf("%s: %w", what, err)
	}
	return value
}

// digits is the fast path, for a short unsigned whole number.
func digits(word []byte) (value int64, plain bool) {
	const exactDigits = 15
	for _, char := range word {
		if char < '0' || char > '9' {
			return 0, false
		}
		value = value*10 + int64(char-'0')
	}
	return value, len(word) > 0 && len(word) <= exactDigits
}
