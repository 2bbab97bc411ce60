package textio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// chunk is how many bytes are decoded at a time.
const chunk = 32 << 10

var errBinary = errors.New("this is not a text file: it holds NUL bytes")

// Reader yields a file's text as UTF-8, with no byte-order mark and with "\n" at
// the ends of lines. Its errors, other than io.EOF, are of type *Error.
type Reader struct {
	name     string
	limit    int64
	file     *os.File // set by Open
	fileSize int64    // 0 if unknown
	stored   counter
	source   *bufio.Reader // the unpacked bytes
	packed   bool
	unpacked int64
	decoder  decoder
	text     []byte // decoded, and not yet read
	err      error
}

// Open opens the named file. A memoryLimit of 0 means DefaultMemoryLimit.
func Open(path string, memoryLimit int64) (*Reader, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	r, err := NewReader(f, path, memoryLimit)
	if err != nil {
		_ = f.Close() // nothing was written, and err says more
		return nil, err
	}
	r.file = f
	return r, nil
}

// NewReader reads from src, which errors call name. It tells gzip and the
// encoding from the content. A memoryLimit of 0 means DefaultMemoryLimit.
func NewReader(src io.Reader, name string, memoryLimit int64) (*Reader, error) {
	r := &Reader{name: name, limit: MemoryLimit(memoryLimit), stored: counter{r: src}}
	if f, ok := src.(fs.File); ok {
		if info, err := f.Stat(); err == nil {
			r.fileSize = info.Size()
		}
	}
	head, err := r.begin(&r.stored)
	if err == nil && bytes.HasPrefix(head, []byte(gzipMagic)) {
		r.packed = true
		var z *gzip.Reader
		if z, err = gzip.NewReader(r.source); err == nil {
			head, err = r.begin(z)
		}
	}
	if err != nil {
		return nil, r.explain(err)
	}
	if kind := archiveKind(head); kind != "" {
		return nil, Errorf(name, 0, "this is %s, not text; unpack it first (only plain text and gzip are read)", kind)
	}
	r.decoder.encoding = detect(head)
	return r, nil
}

const gzipMagic = "\x1f\x8b"

// begin makes src the source, and returns its first bytes.
func (r *Reader) begin(src io.Reader) ([]byte, error) {
	r.source = bufio.NewReaderSize(src, chunk)
	head, err := r.source.Peek(1024)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

func archiveKind(head []byte) string {
	for _, k := range [...]struct {
		at          int
		magic, kind string
	}{
		{0, "PK\x03\x04", "a zip archive or a spreadsheet"},
		{4, "1AY&SY", "bzip2 data"},
		{0, "\xfd7zXZ", "xz data"},
		{0, "\x28\xb5\x2f\xfd", "zstd data"},
		{0, gzipMagic, "gzip data packed twice"},
		{257, "ustar\x00", "a tar archive"},
		{257, "ustar  \x00", "a tar archive"},
	} {
		if len(head) > k.at && bytes.HasPrefix(head[k.at:], []byte(k.magic)) {
			return k.kind
		}
	}
	return ""
}

// Name returns the name that errors give the file.
func (r *Reader) Name() string { return r.name }

// Notes returns a warning if the encoding of the text so far had to be guessed.
func (r *Reader) Notes() []string {
	if r.decoder.guessed == nil {
		return nil
	}
	return []string{fmt.Sprintf("the text is not UTF-8, and is read as Windows-1252; if %s is wrong, save the file as UTF-8", Quote(r.decoder.guessed))}
}

// Blame adds to an error that the encoding was guessed, which may be its cause.
func (r *Reader) Blame(err error) error {
	if notes := r.Notes(); err != nil && notes != nil {
		return fmt.Errorf("%w (%s)", err, notes[0])
	}
	return err
}

// Close closes the file that Open opened. After NewReader it does nothing.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	return r.file.Close()
}

func (r *Reader) Read(p []byte) (int, error) {
	for len(r.text) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		if r.err = r.fill(); r.err != nil && r.err != io.EOF {
			r.err = r.explain(r.err)
		}
	}
	n := copy(p, r.text)
	r.text = r.text[n:]
	return n, nil
}

// fill decodes the next chunk into r.text.
func (r *Reader) fill() error {
	raw, end := r.source.Peek(chunk)
	if end != nil && end != io.EOF {
		return end
	}
	if err := r.checkSize(r.unpacked + int64(len(raw))); err != nil {
		return err
	}
	text, used := r.decoder.decode(raw, end == io.EOF)
	if bytes.IndexByte(text, 0) >= 0 {
		return errBinary
	}
	r.text = text
	r.unpacked += int64(used)
	if _, err := r.source.Discard(used); err != nil {
		return err
	}
	return end
}

func (r *Reader) explain(err error) error {
	var pathErr *fs.PathError
	if r.packed && err != errBinary && !errors.Is(err, ErrTooLarge) && !errors.As(err, &pathErr) {
		err = fmt.Errorf("cannot read the gzip data: %w", err)
	}
	return fileError(r.name, err)
}

// fileError names the file once, where the operating system's error would repeat it.
func fileError(name string, err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return &Error{File: name, Err: err}
}
