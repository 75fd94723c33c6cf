package textfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2"
)

// Write saves what render writes, gzipped if path ends in ".gz". The text goes
// to a temporary file that then takes the name, so a failure or a kill leaves
// an earlier file whole. Write errors are kept and reported here, so render
// need not check each one.
func Write(path string, render func(io.Writer) error) error { return WriteAll(File{path, render}) }

// File is the arguments of one Write.
type File struct {
	Path   string
	Render func(io.Writer) error
}

// WriteAll is Write for files that belong together. None takes its name until all are on the disk.
func WriteAll(files ...File) error {
	pending := make([]*renameio.PendingFile, len(files))
	for k, f := range files {
		target, err := open(f.Path)
		if err != nil {
			return cannotWrite(f.Path, err)
		}
		defer discard(target)
		err = fill(target, f.Path, f.Render)
		if temporary, ok := target.(*renameio.PendingFile); ok && err == nil {
			pending[k], err = temporary, temporary.Sync()
		}
		if err != nil {
			return cannotWrite(f.Path, err)
		}
	}
	for k, temporary := range pending {
		if temporary == nil {
			continue
		}
		if err := temporary.CloseAtomicallyReplace(); err != nil {
			return cannotWrite(files[k].Path, err)
		}
	}
	return nil
}

// open follows links, and returns a temporary file beside the target. A device or a pipe is opened itself.
func open(path string) (io.WriteCloser, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case info.IsDir():
		return nil, errFolder
	case !info.Mode().IsRegular():
		return os.OpenFile(path, os.O_WRONLY, 0)
	default:
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, err
		}
	}
	beside := renameio.WithTempDir(filepath.Dir(path))
	return renameio.NewPendingFile(path, beside, renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
}

// discard closes what open returned, and removes a temporary file that has not taken its name.
func discard(target io.Closer) {
	if temporary, ok := target.(*renameio.PendingFile); ok {
		_ = temporary.Cleanup() // any fault that matters has been reported
	} else {
		_ = target.Close()
	}
}

var errFolder = errors.New("it is a folder")

// Copy returns what Write needs to save a text that is ready.
func Copy(text io.Reader) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.Copy(w, text)
		return err
	}
}

// CheckWritable reports now what would stop Write later, and refuses a path
// that is one of the inputs.
func CheckWritable(path string, inputs ...string) error {
	existing, err := os.Stat(path)
	for _, input := range inputs {
		other, _ := os.Stat(input) // the reader tells of a missing input
		if os.SameFile(existing, other) {
			return fmt.Errorf("%s: the output would overwrite the input %s; choose another name", path, input)
		}
	}
	if err == nil && !existing.IsDir() && !existing.Mode().IsRegular() {
		return nil // opening a pipe would wait for its reader
	}
	target, err := open(path)
	if err == nil {
		discard(target)
	}
	return cannotWrite(path, err)
}

func fill(file io.Writer, path string, render func(io.Writer) error) error {
	finish := func() error { return nil }
	if strings.HasSuffix(path, ".gz") {
		packed := gzip.NewWriter(file)
		file, finish = packed, packed.Close
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := render(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return finish()
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	return named("cannot write "+path, err)
}
