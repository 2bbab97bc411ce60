package textio

import (
	"bytes"
	"io"
)

// Scanner cuts a Reader's text into numbered lines.
type Scanner struct {
	r          *Reader
	buf        []byte
	start, end int // buf[start:end] is read and not yet returned
	text       []byte
	line       int
	err        error
}

// Lines returns a Scanner over the rest of the text.
func (r *Reader) Lines() *Scanner {
	return &Scanner{r: r, buf: make([]byte, chunk)}
}

// Scan moves to the next line. It returns false at the end of the text, or on an
// error, which Err then returns.
func (s *Scanner) Scan() bool {
	for searched := 0; ; s.fill() {
		rest := s.buf[s.start:s.end]
		if i := bytes.IndexByte(rest[searched:], '\n'); i >= 0 {
			return s.take(searched+i, 1)
		}
		searched = len(rest)
		if s.err == io.EOF && len(rest) > 0 {
			return s.take(len(rest), 0)
		}
		if s.err != nil {
			s.text = nil
			return false
		}
	}
}

func (s *Scanner) take(length, ending int) bool {
	s.text = s.buf[s.start : s.start+length : s.start+length]
	s.start += length + ending
	s.line++
	return true
}

// fill reads more text, after making room for it.
func (s *Scanner) fill() {
	if s.start > 0 {
		s.start, s.end = 0, copy(s.buf, s.buf[s.start:s.end])
	}
	if s.end == len(s.buf) {
		most := maxLine(s.r.limit)
		if int64(s.end) >= most {
			s.err = Errorf(s.r.name, s.line+1, "the line is longer than %s; %w", FormatBytes(float64(most)), ErrTooLarge)
			return
		}
		grown := make([]byte, min(4*int64(s.end), most))
		copy(grown, s.buf)
		s.buf = grown
	}
	var n int
	n, s.err = s.r.Read(s.buf[s.end:])
	s.end += n
}

// Bytes returns the current line without its ending. It is valid until the next
// call of Scan, and the caller may overwrite it.
func (s *Scanner) Bytes() []byte { return s.text }

// Line returns the number of the current line, from 1.
func (s *Scanner) Line() int { return s.line }

// Stored returns how many bytes of the file, before unpacking, have been read.
func (s *Scanner) Stored() int64 { return s.r.stored.n }

// Name returns the name that errors give the file.
func (s *Scanner) Name() string { return s.r.name }

// Err returns the error that stopped Scan, or nil at the end of the text.
func (s *Scanner) Err() error {
	if s.err == io.EOF {
		return nil
	}
	return s.err
}

// Errorf returns an *Error at the current line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return Errorf(s.r.name, s.line, format, args...)
}

// Field returns the first run of bytes in line that holds no space or tab, and
// what follows it. The field is empty if the line is blank.
func Field(line []byte) (field, rest []byte) {
	i := 0
	for i < len(line) && isSpace(line[i]) {
		i++
	}
	j := i
	for j < len(line) && !isSpace(line[j]) {
		j++
	}
	return line[i:j], line[j:]
}

// Fields splits line at runs of spaces and tabs, reusing the storage of dst.
func Fields(dst [][]byte, line []byte) [][]byte {
	dst = dst[:0]
	for f, rest := Field(line); len(f) > 0; f, rest = Field(rest) {
		dst = append(dst, f)
	}
	return dst
}

func isSpace(c byte) bool {
	return c <= ' ' && (c == ' ' || c == '\t' || c == '\f' || c == '\v')
}
