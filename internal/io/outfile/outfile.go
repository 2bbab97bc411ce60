package outfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is the longest chain of symbolic links that is followed.
const maxLinks = 40

// File is a destination that was found writable.
type File struct {
	path     string      // as the user gave it
	existing fs.FileInfo // what is there now; nil if nothing is
	stream   *os.File    // the standard stream that path names, if it names one
	target   string      // the regular file to replace; empty for a write in place
}

// Prepare checks that path can be written, and changes nothing there. The path
// "-" is the standard output. It refuses a path that leads to one of the inputs,
// by any link; "-" among those is the standard input.
func Prepare(path string, inputs ...string) (*File, error) {
	f := &File{path: path}
	if path == "-" {
		f.stream = os.Stdout
		f.existing, _ = os.Stdout.Stat() // a stream that cannot be examined fails when it is written
	} else if info, err := os.Stat(path); err == nil {
		f.existing = info
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, f.wrap(err)
	}
	for _, input := range inputs {
		if f.Replaces(input) {
			return nil, f.wrap(errors.New("it is an input of this command"))
		}
	}
	if err := f.locate(); err != nil {
		return nil, f.wrap(err)
	}
	return f, nil
}

// Replaces reports whether writing f would change the regular file at path, or
// the one on the standard input if path is "-".
func (f *File) Replaces(path string) bool {
	if f.existing == nil || !f.existing.Mode().IsRegular() {
		return false
	}
	if path == "-" {
		return f.is(os.Stdin)
	}
	info, err := os.Stat(path)
	return err == nil && os.SameFile(f.existing, info)
}

// Collides reports whether f and g would be written to one file or one stream.
func (f *File) Collides(g *File) bool {
	return f.target != "" && f.target == g.target || f.stream != nil && f.stream == g.stream
}

// IsStdout reports whether f is the standard output.
func (f *File) IsStdout() bool { return f.stream == os.Stdout }

func (f *File) is(open *os.File) bool {
	info, err := open.Stat()
	return err == nil && f.existing != nil && os.SameFile(f.existing, info)
}

// locate decides how f is written, and tries it as far as that leaves no trace.
func (f *File) locate() error {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if f.stream == nil && f.is(stream) {
			f.stream = stream
		}
	}
	if f.stream != nil {
		return nil
	}
	if f.existing != nil {
		mode := f.existing.Mode()
		if mode&fs.ModeNamedPipe != 0 {
			return nil // to open and close a pipe would end its reader's input
		}
		probe, err := os.OpenFile(f.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if err := probe.Close(); err != nil || !mode.IsRegular() || strings.HasPrefix(f.path, "/dev/fd/") {
			return err
		}
	}
	var err error
	if f.target, err = resolve(f.path); err != nil {
		return err
	}
	probe, err := f.createTemp()
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// resolve returns the absolute path that path leads to, whether or not a file is there yet.
func resolve(path string) (string, error) {
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		link, err := os.Readlink(path)
		if err != nil {
			return filepath.Abs(path)
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", errors.New("too many symbolic links")
}

// createTemp makes a file beside the target, where a rename is atomic. Unlike
// os.CreateTemp, it lets the umask decide the permissions of a new output.
func (f *File) createTemp() (*os.File, error) {
	perm := fs.FileMode(0o666)
	if f.existing != nil {
		perm = f.existing.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(f.target), fmt.Sprintf(".scsolve-%016x.tmp", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
}

// Write fills the file with what content writes, compressed if its name ends in
// .gz. If that fails, a regular file is left as it was.
func (f *File) Write(content func(io.Writer) error) error {
	switch {
	case f.stream != nil:
		return f.wrap(f.fill(f.stream, content))
	case f.target != "":
		return f.wrap(f.replace(content))
	}
	out, err := os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
	if err == nil {
		err = errors.Join(f.fill(out, content), out.Close())
	}
	return f.wrap(err)
}

func (f *File) replace(content func(io.Writer) error) error {
	temp, err := f.createTemp()
	if err != nil {
		return err
	}
	if f.existing != nil {
		_ = temp.Chmod(f.existing.Mode().Perm()) // some file systems have no permissions to keep
	}
	if err = errors.Join(f.fill(temp, content), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), f.target)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // the first error is the one to report
	}
	return err
}

func (f *File) fill(out io.Writer, content func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(out, 64<<10)
	var err error
	if strings.EqualFold(filepath.Ext(f.path), ".gz") {
		packer := gzip.NewWriter(buffer)
		if err = content(packer); err == nil {
			err = packer.Close()
		}
	} else {
		err = content(buffer)
	}
	if err != nil {
		return err
	}
	return buffer.Flush()
}

// wrap names the user's path in err, in place of a temporary or resolved one.
func (f *File) wrap(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if f.path == "-" {
		return fmt.Errorf("cannot write the standard output: %w", err)
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}
