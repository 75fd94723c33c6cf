package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Decode returns the text of r as UTF-8 with "\n" line ends. It unpacks gzip,
// follows a byte-order mark, recognises UTF-16 without one, and reads bytes
// that are not UTF-8 as Windows-1252. It fails past limit unpacked bytes, at once
// if r is a file of known size.
func Decode(r io.Reader, limit int64) (io.Reader, error) {
	zipped, err := checkDeclaredSize(r, limit)
	if err != nil {
		return nil, err
	}
	packed := &limited{source: r, limit: limit}
	buffered := bufio.NewReaderSize(packed, bufferSize)
	if head, _ := buffered.Peek(2); string(head) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		if zipped > 0 { // gzip inside zip must not square the ratio
			packed = &limited{read: zipped}
		}
		buffered = bufio.NewReaderSize(&limited{source: unpacked, limit: limit, packed: packed}, bufferSize)
	}
	head, _ := buffered.Peek(4) // a failure comes again on the first read
	var text io.Reader = buffered
	if wide := wideDecoder(head); wide != nil {
		text = transform.NewReader(text, wide)
	}
	return transform.NewReader(text, &cleaner{}), nil
}

const bufferSize = 16 << 10

// DecodeAll is Decode for a text that is wanted whole.
func DecodeAll(r io.Reader, limit int64) ([]byte, error) {
	text, err := Decode(r, limit)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}

func wideDecoder(head []byte) transform.Transformer {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case starts("\xff\xfe"), starts("\xfe\xff"), len(head) > 1 && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case len(head) > 1 && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return nil
}

// cleaner mends encodings and line ends, and drops byte-order marks and the
// end-of-file mark of DOS.
type cleaner struct {
	transform.NopResetter
	previous rune
	lines    int
	// run counts the bytes since the last ASCII one, and legacy says that some are not UTF-8.
	run    int
	legacy bool
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		char, size := rune(src[read]), 1
		if char < utf8.RuneSelf {
			c.run, c.legacy = 0, false
		} else if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		} else if char, size, err = c.decodeWide(src[read:]); err != nil {
			return written, read, err
		}
		switch {
		case char >= ' ' && char < utf8.RuneSelf:
			dst[written] = byte(char)
			written++
		case char == 0:
			return written, read, fmt.Errorf("line %d: this is not a text file: it holds a zero byte", c.lines+1)
		case char == '\ufeff', char == 0x1a, char == '\n' && c.previous == '\r':
		case char == '\r', char == '\n':
			dst[written] = '\n'
			written, c.lines = written+1, c.lines+1
		default:
			written += utf8.EncodeRune(dst[written:], char)
		}
		c.previous = char
		read += size
	}
	return written, read, nil
}

// decodeWide reads a character past ASCII. A file does not say which code page it
// has, so text that makes no sense in Windows-1252 is refused rather than garbled.
func (c *cleaner) decodeWide(src []byte) (char rune, size int, err error) {
	const (
		longestRun = 3 // of accented letters in a Western word
		// These are letters in the DOS and East Asian pages, and those in Central European ones.
		never, neverInWords = "\x81\x82\x83\x88\x8d\x8f\x90\x98\x9d", "\xa5\xb3\xb9\xbe"
	)
	foreign := false
	if char, size = utf8.DecodeRune(src); size == 1 {
		char, c.legacy = charmap.Windows1252.DecodeByte(src[0]), true
		foreign = strings.IndexByte(never, src[0]) >= 0 || c.previous >= 'A' && strings.IndexByte(neverInWords, src[0]) >= 0
	}
	if c.run += size; foreign || c.legacy && c.run > longestRun {
		err = fmt.Errorf("line %d: the text is in a code page other than Windows-1252, and does not say which; save it as UTF-8", c.lines+1)
	}
	return char, size, err
}
