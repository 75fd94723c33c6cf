package textfile

import (
	"bufio"
	"bytes"
	"context"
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
		return nil, fmt.Errorf("unknown encoding %s; examples are windows-1250, iso-8859-9, shift_jis and utf-16le",
			Quote(name))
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

type encodingKey struct{}

// WithEncoding returns a context in which [ReadIn] and [Folder] take text to be in an encoding.
func WithEncoding(ctx context.Context, named encoding.Encoding) context.Context {
	return context.WithValue(ctx, encodingKey{}, named)
}

// ReadIn is [Read] in a context's encoding.
func ReadIn[T any](ctx context.Context, path string, parse func(io.Reader) (T, error)) (T, error) {
	return Read(path, func(r io.Reader) (T, error) {
		source := Open(r)
		source.Encoding, _ = ctx.Value(encodingKey{}).(encoding.Encoding)
		return parse(source)
	})
}

// Folder returns a file system in a context's encoding.
func Folder(ctx context.Context, files fs.FS) fs.FS {
	if named, ok := ctx.Value(encodingKey{}).(encoding.Encoding); ok {
		return EncodedFS{files, named}
	}
	return files
}

// Peeked returns a reader that keeps what it reads, and a function that gives a source from the beginning again.
func Peeked(r io.Reader) (first *Source, again func() (source *Source, read []byte)) {
	whole, kept := Open(r), &bytes.Buffer{}
	like := func(r io.Reader) *Source {
		return &Source{bufio.NewReaderSize(r, bufferSize), whole.Encoding, whole.file}
	}
	return like(io.TeeReader(whole, kept)), func() (*Source, []byte) {
		return like(io.MultiReader(kept, whole)), kept.Bytes()
	}
}
