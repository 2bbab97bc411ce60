package table

import (
	"bytes"
	"io"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// The sample ends at sampleLines, or at sampleBytes once it has leastSample lines.
const (
	sampleLines = 200
	sampleBytes = 1 << 18
	leastSample = 8
)

// Line is a line of a file and its number, from 1.
type Line struct {
	Text   []byte
	Number int
}

// Source yields the lines of a file that are neither blank nor comments, and
// keeps the account of the memory that their contents take.
type Source struct {
	// Sample holds the first lines. Next yields them too.
	Sample []Line

	text    *textio.Reader
	scanner *textio.Scanner
	next    int    // position in Sample
	comment []byte // the last comment above the first line, without its mark
	limit   int64
	spent   int64
}

// NewSource reads the first lines of r, which errors call name. A memoryLimit
// of 0 means textio.DefaultMemoryLimit.
func NewSource(r io.Reader, name string, memoryLimit int64) (*Source, error) {
	text, err := textio.NewReader(r, name, memoryLimit)
	if err != nil {
		return nil, err
	}
	s := &Source{text: text, scanner: text.Lines(), limit: textio.MemoryLimit(memoryLimit)}
	for size := 0; len(s.Sample) < sampleLines && (size < sampleBytes || len(s.Sample) < leastSample); {
		line, ok := s.scan()
		if !ok {
			break
		}
		if err := s.Spend(line.Number, len(line.Text)); err != nil {
			return nil, err
		}
		size += len(line.Text)
		s.Sample = append(s.Sample, Line{bytes.Clone(line.Text), line.Number})
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	if len(s.Sample) == 0 {
		return nil, s.Errorf(0, "the file holds no data")
	}
	return s, nil
}

// Next returns the next line, whose text is valid until the next call. It
// returns false at the end of the file, or on an error, which Err then returns.
func (s *Source) Next() (Line, bool) {
	if s.next < len(s.Sample) {
		s.next++
		return s.Sample[s.next-1], true
	}
	return s.scan()
}

// Err returns the error that stopped Next, if any.
func (s *Source) Err() error { return s.scanner.Err() }

// Notes returns a warning if the encoding had to be guessed.
func (s *Source) Notes() []string { return s.text.Notes() }

// Blame adds that warning to an error.
func (s *Source) Blame(err error) error { return s.text.Blame(err) }

// Errorf returns an error at a line of the file, or of the whole file if line is 0.
func (s *Source) Errorf(line int, format string, args ...any) error {
	return textio.Errorf(s.scanner.Name(), line, format, args...)
}

// Spend records that a line needs so many more bytes, and fails past the limit.
func (s *Source) Spend(line, bytes int) error {
	if s.spent += int64(bytes); s.spent > s.limit {
		return s.Errorf(line, "the data need more than %s: %w", textio.FormatBytes(float64(s.limit)), textio.ErrTooLarge)
	}
	return s.scanner.CheckHeld(s.spent)
}

func (s *Source) scan() (Line, bool) {
	for s.scanner.Scan() {
		text := s.scanner.Bytes()
		start := trim(text)
		if isComment(start) {
			if len(s.Sample) == 0 {
				s.comment = append(s.comment[:0], bytes.TrimLeft(start, "#%/`")...)
			}
		} else if !isEmptyRow(start) {
			return Line{text, s.scanner.Line()}, true
		}
	}
	return Line{}, false
}

// spreadsheetErrors begin like comments, but are cells: their rows must not vanish.
var spreadsheetErrors = []string{"#N/A", "#NV", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#WERT!"}

func isComment(text []byte) bool {
	if len(text) == 0 || text[0] != '#' {
		return bytes.HasPrefix(text, []byte("%")) || bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```"))
	}
	for _, mark := range spreadsheetErrors {
		if bytes.HasPrefix(text, []byte(mark)) {
			return false
		}
	}
	return true
}

// isEmptyRow reports a line of nothing but separators and empty quotes.
func isEmptyRow(text []byte) bool {
	for _, c := range text {
		if c != ',' && c != ';' && c != '"' && !isBlank(c) {
			return false
		}
	}
	return true
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// trim removes blanks and no-break spaces from both ends.
func trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 94 && text[n-1]-'!' < 94 {
		return text // both ends are printable ASCII
	}
	return bytes.Trim(text, " \t\u00a0")
}
