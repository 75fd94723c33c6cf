package textfile

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

// Source is a reader that can be peeked at, and that keeps what is known of its file.
type Source struct {
	*bufio.Reader
	// Encoding is that of a text with no byte-order mark, or nil for UTF-8.
	Encoding encoding.Encoding
	file     fs.File // or nil
}

// Open returns a reader as a source, unless it is one already.
func Open(r io.Reader) *Source {
	if source, ok := r.(*Source); ok {
		return source
	}
	if encoded, ok := r.(encodedFile); ok {
		return &Source{bufio.NewReaderSize(r, bufferSize), encoded.encoding, encoded.File}
	}
	file, _ := r.(fs.File)
	return &Source{Reader: bufio.NewReaderSize(r, bufferSize), file: file}
}

// EncodingNamed returns an encoding by any of its names on the web.
func EncodingNamed(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(name)
	if err != nil || found == encoding.Replacement {
		return nil, fmt.Errorf("unknown encoding %s; examples are windows-1250, iso-8859-9, shift_jis and utf-16le", Quote(name))
	}
	canonical, _ := htmlindex.Name(found)
	if canonical == "utf-8" {
		return encoding.Nop, nil // its own decoder would hide the bytes that are not UTF-8
	}
	return found, nil
}

// EncodedFS is a file system whose texts are in an encoding.
type EncodedFS struct {
	fs.FS
	Encoding encoding.Encoding
}

type encodedFile struct {
	fs.File
	encoding encoding.Encoding
}

// Open implements [fs.FS].
func (e EncodedFS) Open(name string) (fs.File, error) {
	file, err := e.FS.Open(name)
	if err != nil {
		return nil, err
	}
	return encodedFile{file, e.Encoding}, nil
}

// ReadDir implements [fs.ReadDirFS].
func (e EncodedFS) ReadDir(name string) ([]fs.DirEntry, error) { return fs.ReadDir(e.FS, name) }
