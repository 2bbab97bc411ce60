package parser

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/io/textio"
)

const (
	// itemBytes is the memory charged for each coefficient, name and declared
	// scalar: what it takes while being read, and then in the model.
	itemBytes = 96

	// maxDeclared is the largest size of one block, whatever the memory limit.
	maxDeclared = 1 << 28

	// A file may declare declaredPerItem scalars for each item that it holds, and
	// one more for every bytesPerUnbacked bytes of the memory limit.
	declaredPerItem  = 8
	bytesPerUnbacked = 32 << 10

	// What the reader holds for a number of a list, and for any other item; and
	// the most that it holds, of a large problem, for each byte of the file.
	numberBytes   = 8
	recordBytes   = 40
	heldPerStored = 100
)

// lineSource is a file being read line by line, with the account of its memory.
type lineSource struct {
	*textio.Scanner
	options Options
	fields  [][]byte // of the current line

	held     int64 // bytes that the items take so far
	items    int   // coefficients and names stored so far
	declared int   // summed sizes of the blocks declared so far
	most     int   // of either

	largest, largestLine int // the largest declared size, and its place
}

func newLineSource(text *textio.Reader, o Options) *lineSource {
	return &lineSource{Scanner: text.Lines(), options: o, most: int(min(o.MemoryLimit/itemBytes, math.MaxInt32-1))}
}

// split sets s.fields to the first fields of the current line. It stops one
// past the six that the longest valid line has.
func (s *lineSource) split() {
	s.fields = s.fields[:0]
	for f, rest := textio.Field(s.Bytes()); len(f) > 0 && len(s.fields) < 7; f, rest = textio.Field(rest) {
		s.fields = append(s.fields, f)
	}
}

// stem returns the file's name without its folder and extensions.
func (s *lineSource) stem() string {
	stem, _ := splitFileName(s.Name())
	return stem
}

func (s *lineSource) warnf(line int, format string, args ...any) {
	if s.options.Warn != nil {
		s.options.Warn(textio.Errorf(s.Name(), line, format, args...).Error())
	}
}

// ended explains why there is no next line, where one was expected.
func (s *lineSource) ended(expected string) error {
	if err := s.Err(); err != nil {
		return err
	}
	if s.Line() == 0 {
		return s.Errorf("the file is empty")
	}
	return s.Errorf("the file ends before %s", expected)
}

// integers refuses integer variables, unless they are to be relaxed.
func (s *lineSource) integers(line int, what string) error {
	if s.options.Relax {
		return nil
	}
	return textio.Errorf(s.Name(), line, "integer variables (%s) are not supported; --relax drops integrality", what)
}

// store charges one item, which takes the given bytes while the file is read. A
// short line takes far more memory than text, so it is here, and not at the limit
// on unpacked text, that gzip data of endless valid lines is stopped.
func (s *lineSource) store(bytes int64) error {
	if s.items++; s.items > s.most {
		return s.tooLarge("the problem")
	}
	if s.held += bytes; s.held > max(s.options.MemoryLimit/128, 64<<20) && s.held > heldPerStored*s.Stored() {
		return s.Errorf("the gzip data fills %s with the same few lines; unpack it first or %w", textio.FormatBytes(float64(s.held)), textio.ErrTooLarge)
	}
	return nil
}

func (s *lineSource) tooLarge(what string) error {
	return s.Errorf("%s needs more than the memory limit of %s; %w",
		what, textio.FormatBytes(float64(s.options.MemoryLimit)), textio.ErrTooLarge)
}

// declare notes a block of the given size, without allocating it.
func (s *lineSource) declare(size int) error {
	switch {
	case size < 1:
		return s.Errorf("the size is %d, and must be at least 1", size)
	case size > maxDeclared:
		return s.Errorf("the size %d is above the limit of %d", size, maxDeclared)
	case s.declared+size > s.most:
		return s.tooLarge(fmt.Sprintf("the size %d", size))
	}
	s.declared += size
	if size > s.largest {
		s.largest, s.largestLine = size, s.Line()
	}
	return s.store(recordBytes)
}

// checkDeclared refuses sizes out of all proportion to the data. It comes before
// any allocation that depends on them.
func (s *lineSource) checkDeclared() error {
	if int64(s.declared) <= declaredPerItem*int64(s.items)+s.options.MemoryLimit/bytesPerUnbacked {
		return nil
	}
	return textio.Errorf(s.Name(), s.largestLine, "the declared sizes add up to %d, far too large for the %d numbers in the file; check them, or %w",
		s.declared, s.items, textio.ErrTooLarge)
}

// count reads a number of things to follow.
func (s *lineSource) count(field []byte, what string, least int) (int, error) {
	n, err := textio.ParseInt(field)
	switch {
	case err != nil:
		return 0, s.Errorf("%s: %w", what, err)
	case n < least:
		return 0, s.Errorf("%s is %d, and must be at least %d", what, n, least)
	case n > s.most:
		return 0, s.tooLarge(fmt.Sprintf("%s, %d,", what, n))
	}
	return n, nil
}

// index reads a number that must lie in [first, last].
func (s *lineSource) index(field []byte, what string, first, last int) (int, error) {
	i, err := textio.ParseInt(field)
	switch {
	case err != nil:
		return 0, s.Errorf("%s: %w", what, err)
	case last < first:
		return 0, s.Errorf("%s %d is out of range: none has been declared", what, i)
	case i < first || i > last:
		return 0, s.Errorf("%s %d is out of range %d to %d", what, i, first, last)
	}
	return i, nil
}

// position reads a row and a column, numbered from first, of a symmetric matrix
// of order n, and returns them numbered from 0 with i <= j.
func (s *lineSource) position(fields [][]byte, first, n int) (i, j int, err error) {
	if i, err = s.index(fields[0], "row", first, first+n-1); err != nil {
		return 0, 0, err
	}
	if j, err = s.index(fields[1], "column", first, first+n-1); err != nil {
		return 0, 0, err
	}
	return min(i, j) - first, max(i, j) - first, nil
}

// number reads a finite number.
func (s *lineSource) number(field []byte) (float64, error) {
	v, err := textio.ParseFloat(field)
	if err != nil {
		return 0, s.Errorf("%w", err)
	}
	return v, nil
}
