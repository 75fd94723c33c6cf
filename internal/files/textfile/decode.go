package textfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const bufferSize = 16 << 10

// Decode returns the text of r as UTF-8 with "\n" line ends. It unpacks gzip. The text is UTF-8, or UTF-16 with its
// byte-order mark, unless r is a [Source] with an encoding. It fails past limit unpacked bytes, at once if r is a file.
func Decode(r io.Reader, limit int64) (io.Reader, error) {
	source := Open(r)
	unpacked, err := source.unpack(limit)
	return decoded(unpacked, source.Encoding), err
}

func decoded(r io.Reader, named encoding.Encoding) io.Reader {
	decoder := unicode.BOMOverride(cmp.Or(named, encoding.Nop).NewDecoder())
	return transform.NewReader(r, transform.Chain(decoder, &cleaner{}))
}

// DecodeDocument is Decode for a text that is wanted whole, and that Partita may have written. So a text in UTF-8 is
// read as that, whatever encoding is named for the files beside it.
func DecodeDocument(r io.Reader, limit int64) ([]byte, error) {
	source := Open(r)
	unpacked, err := source.unpack(limit)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(unpacked)
	if err != nil {
		return nil, err
	}
	if utf8.Valid(text) && !bytes.Contains(text, []byte{0}) {
		return io.ReadAll(decoded(bytes.NewReader(text), nil))
	}
	return io.ReadAll(decoded(bytes.NewReader(text), source.Encoding))
}

// cleaner refuses what is not UTF-8, and mends line ends. It drops what no editor shows: byte-order marks, zero-width
// spaces, and the end-of-file mark of DOS.
type cleaner struct {
	transform.NopResetter
	previous rune
	lines    int
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		char, size := utf8.DecodeRune(src[read:])
		switch {
		case len(dst)-written < size:
			return written, read, transform.ErrShortDst
		case char >= ' ' && char < utf8.RuneSelf:
			dst[written] = byte(char)
			written++
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		case char == 0, char == utf8.RuneError && size == 1:
			return written, read, fmt.Errorf("line %d: this is not text in UTF-8; save it as that, "+
				"or name its encoding, as in --encoding windows-1252", c.lines+1)
		case char == '\ufeff', char == '\u200b', char == '\u2060', char == 0x1a, char == '\n' && c.previous == '\r':
		case char == '\r', char == '\n':
			dst[written] = '\n'
			written, c.lines = written+1, c.lines+1
		default:
			written += copy(dst[written:], src[read:read+size])
		}
		c.previous, read = char, read+size
	}
	return written, read, nil
}
