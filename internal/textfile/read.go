// Package textfile is the one place where files are opened, decoded and saved.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Read opens a file and parses it, putting the file's name before any error.
func Read[T any](path string, parse func(io.Reader) (T, error)) (T, error) {
	var none T
	file, err := os.Open(path)
	if err != nil {
		return none, named(path, err)
	}
	defer func() { _ = file.Close() }() // nothing was written
	parsed, err := parse(file)
	if err != nil {
		return none, named(path, err)
	}
	return parsed, nil
}

// named puts the path before an error, without the system call's own copy of it.
func named(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Decode returns the text of r as UTF-8 with "\n" line ends. It unpacks gzip,
// follows a byte-order mark, recognises UTF-16 without one, and reads bytes
// that are not UTF-8 as Windows-1252. Reading fails after limit unpacked bytes.
func Decode(r io.Reader, limit int64) (io.Reader, error) {
	buffered := bufio.NewReaderSize(r, 1<<16)
	if head, _ := buffered.Peek(2); string(head) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		buffered = bufio.NewReaderSize(unpacked, 1<<16)
	}
	head, _ := buffered.Peek(4) // a failure comes again on the first read
	var text io.Reader = &limited{source: buffered, limit: limit}
	if wide := wideDecoder(head); wide != nil {
		text = transform.NewReader(text, wide)
	}
	return transform.NewReader(text, &cleaner{}), nil
}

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

type limited struct {
	source      io.Reader
	read, limit int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.source.Read(p)
	if l.read += int64(n); l.read > l.limit {
		return 0, fmt.Errorf("the text is larger than the limit of %d MB", l.limit>>20)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the compressed data is cut short")
	}
	return n, err
}

// cleaner mends encodings and line ends, and drops byte-order marks and the
// end-of-file mark of DOS.
type cleaner struct {
	transform.NopResetter
	afterReturn bool
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		char, size := rune(src[read]), 1
		if char >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if char, size = utf8.DecodeRune(src[read:]); size == 1 {
				char = charmap.Windows1252.DecodeByte(src[read])
			}
		}
		switch {
		case char == 0:
			return written, read, errors.New("this is not a text file: it holds a zero byte")
		case char == '\r':
			dst[written] = '\n'
			written++
		case char == '\ufeff', char == 0x1a, char == '\n' && c.afterReturn:
		default:
			written += utf8.EncodeRune(dst[written:], char)
		}
		c.afterReturn = char == '\r'
		read += size
	}
	return written, read, nil
}
