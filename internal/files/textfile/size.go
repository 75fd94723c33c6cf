package textfile

import (
	"archive/zip"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// Real data packs 3 to 30 times. Past a modest size, far more than that is refused,
// so that a small file cannot keep a reader busy for long.
const (
	maxRatio   = 200
	modestSize = 32 << 20
)

func checkSize(size, packed, limit int64) error {
	switch {
	case size > limit:
		return fmt.Errorf("the text is larger than the limit of %d MB", limit>>20)
	case size > modestSize && size/maxRatio > packed:
		return fmt.Errorf("it unpacks to more than the limit of %d times its size; unpack it first if it is genuine", maxRatio)
	}
	return nil
}

// unpack returns the bytes of a source, or what they unpack to if they are gzipped. It first looks at the size that a
// file, or a member of a zip archive, declares.
func (s *Source) unpack(limit int64) (io.Reader, error) {
	raw := &limited{source: s.Reader, limit: limit}
	packed := raw
	if s.file != nil {
		info, err := s.file.Stat()
		if err != nil {
			return nil, err
		}
		size := info.Size()
		if header, ok := info.Sys().(*zip.FileHeader); ok {
			size = int64(header.CompressedSize64)
			packed = &limited{read: size} // gzip inside zip must not square the ratio
		}
		if err := checkSize(info.Size(), size, limit); err != nil {
			return nil, err
		}
	}
	head, _ := s.Peek(2) // a failure comes again on the first read
	if string(head) != "\x1f\x8b" {
		return raw, nil
	}
	unpacked, err := gzip.NewReader(raw)
	if err != nil {
		return nil, fmt.Errorf("damaged gzip data: %w", err)
	}
	return &limited{source: unpacked, limit: limit, packed: packed}, nil
}

// limited fails once it has read too much, and from then on.
type limited struct {
	source      io.Reader
	read, limit int64
	packed      *limited // what the source unpacks, if it does
	err         error
}

func (l *limited) Read(p []byte) (n int, err error) {
	if l.err != nil {
		return 0, l.err
	}
	if n, l.err = l.source.Read(p); errors.Is(l.err, io.ErrUnexpectedEOF) {
		l.err = errors.New("the compressed data is cut short")
	}
	l.read += int64(n)
	if err := checkSize(l.read, cmp.Or(l.packed, l).read, l.limit); err != nil {
		n, l.err = 0, err
	}
	return n, l.err
}
