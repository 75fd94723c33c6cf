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
	temporaries := make([]string, len(files))
	defer func() {
		for _, name := range temporaries {
			_ = os.Remove(name) // it is gone unless there is an error to report
		}
	}()
	for k, f := range files {
		var err error
		if temporaries[k], err = f.stage(); err != nil {
			return cannotWrite(f.Path, err)
		}
	}
	for k, f := range files {
		if temporaries[k] == "" {
			continue
		}
		target, _ := resolve(f.Path)
		if err := os.Rename(temporaries[k], target); err != nil {
			return cannotWrite(f.Path, err)
		}
		temporaries[k] = ""
	}
	return nil
}

// stage writes a temporary file, and returns its name. A device or a pipe is written directly.
func (f File) stage() (string, error) {
	target, mode := resolve(f.Path)
	if mode.IsDir() {
		return "", errFolder
	}
	if !mode.IsRegular() {
		device, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return "", err
		}
		return "", errors.Join(fill(device, f.Path, f.Render), device.Close())
	}
	temporary, err := createBeside(target)
	if err != nil {
		return "", err
	}
	return temporary.Name(), errors.Join(fill(temporary, f.Path, f.Render), temporary.Chmod(mode.Perm()), temporary.Sync(), temporary.Close())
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
	if existing, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if other, err := os.Stat(input); err == nil && os.SameFile(existing, other) {
				return fmt.Errorf("%s: the output would overwrite the input %s; choose another name", path, input)
			}
		}
	}
	target, mode := resolve(path)
	if mode.IsDir() {
		return cannotWrite(path, errFolder)
	}
	if !mode.IsRegular() {
		return nil
	}
	probe, err := createBeside(target)
	if err == nil {
		err = errors.Join(probe.Close(), os.Remove(probe.Name()))
	}
	return cannotWrite(path, err)
}

// resolve follows links, and returns the file's mode or that of a new file.
func resolve(path string) (string, os.FileMode) {
	info, err := os.Stat(path)
	if err != nil {
		return path, 0o644
	}
	if target, err := filepath.EvalSymlinks(path); err == nil && info.Mode().IsRegular() {
		path = target
	}
	return path, info.Mode()
}

func createBeside(path string) (*os.File, error) {
	return os.CreateTemp(filepath.Dir(path), ".partita-*.tmp")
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
