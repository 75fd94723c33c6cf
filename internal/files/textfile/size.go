package textfile

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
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

// checkDeclaredSize looks at a file, or at a member of a zip archive. It returns the size of such a
// member when packed, and otherwise 0.
func checkDeclaredSize(r io.Reader, limit int64) (zipped int64, err error) {
	file, isFile := r.(fs.File)
	if !isFile {
		return 0, nil
	}
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	if header, isMember := info.Sys().(*zip.FileHeader); isMember {
		zipped = int64(header.CompressedSize64)
	}
	return zipped, checkSize(info.Size(), cmp.Or(zipped, info.Size()), limit)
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
