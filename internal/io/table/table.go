package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// Kind says how Load treats a column.
type Kind uint8

// The kinds of column.
const (
	Number  Kind = iota // every cell is a finite number
	Text                // every cell is a word; its value is the word's position in Levels
	Skipped             // the cells are not looked at
	blank               // every cell is empty
)

// Column describes one column of a table.
type Column struct {
	Name   string // empty without a header
	Kind   Kind
	Levels []string // a Text column's distinct words, in order of appearance

	// NonNegative, if set before Load, makes a negative number an error.
	NonNegative bool

	codes map[string]int
}

const (
	maxColumns  = 1 << 20
	columnBytes = 128     // what a Column and a cell of each sampled row take, roughly
	chunkValues = 1 << 15 // rows are stored in chunks, so that growing copies nothing
	maxJoined   = 20      // the most lines that a quoted cell may span
)

// Table is a file of rows with equally many cells.
type Table struct {
	Columns []Column
	Named   bool     // the file has a header
	Rows    int      // set by Load
	Notes   []string // the guesses that left part of the file unread

	source      *Source
	separator   byte
	quotedStart bool // the last sampled row begins with a quotation mark
	head        []row
	chunks      [][]float64
	decimals    decimals
	joined      []byte
}

// Open infers the layout of the table in source.
func Open(source *Source) (*Table, error) {
	t := &Table{source: source}
	var declared bool
	if t.separator, declared = declaredSeparator(source.Sample[0].Text); declared {
		source.next++
	} else {
		t.separator = guessSeparator(source.Sample)
	}
	t.quotedStart = source.Sample[len(source.Sample)-1].Text[0] == '"'
	var rows []row
	for source.next < len(source.Sample) {
		line, _ := source.Next()
		r, err := t.cut(nil, line, maxColumns)
		if errors.Is(err, errAfterQuote) && len(rows) == 0 {
			r, err = row{line.Number, [][]byte{line.Text}}, nil // a title that quotes something
		}
		if err != nil {
			return nil, err
		}
		if len(r.cells) > maxColumns {
			return nil, source.Errorf(line.Number, "the row has more than %d cells", maxColumns)
		}
		if err := source.Spend(line.Number, 24*len(r.cells)); err != nil {
			return nil, err
		}
		t.joined = nil // the cells may point into it
		if len(r.cells) > 0 {
			rows = append(rows, r)
		}
	}
	first, err := t.layOut(rows)
	if err != nil {
		return nil, err
	}
	t.head = rows[first:]
	return t, nil
}

// cut splits a line, with those that follow it if a quoted cell spans them.
func (t *Table) cut(dst [][]byte, line Line, limit int) (row, error) {
	cells, err := split(dst, line.Text, t.separator, limit)
	if errors.Is(err, errOpenQuote) {
		t.joined = append(t.joined[:0], line.Text...)
		for n := 0; errors.Is(err, errOpenQuote) && n < maxJoined; n++ {
			more, ok := t.source.Next()
			if !ok {
				break
			}
			t.joined = append(append(t.joined, ' '), more.Text...)
			cells, err = split(dst, t.joined, t.separator, limit)
		}
		if err != nil {
			err = errOpenQuote
		}
	}
	if err != nil {
		return row{}, t.source.Errorf(line.Number, "%w", err)
	}
	return row{line.Number, dropEmptyEnd(cells)}, nil
}

// Load reads the rows.
func (t *Table) Load() error {
	for _, r := range t.head {
		if err := t.add(r); err != nil {
			return err
		}
	}
	var r row
	for line, ok := t.source.Next(); ok; line, ok = t.source.Next() {
		var err error
		if r, err = t.cut(r.cells, line, maxColumns); err != nil {
			return err
		}
		if err := t.add(r); err != nil {
			return err
		}
	}
	if err := t.source.Err(); err != nil {
		return err
	}
	if d := &t.decimals; d.comma && !d.certain && t.separator != ';' {
		return t.source.Errorf(d.groupedLine, "the comma in %s may mark decimals or thousands; write numbers with a decimal point and no thousands separators",
			textio.Quote(d.grouped))
	}
	return nil
}

// add appends a row.
func (t *Table) add(r row) error {
	width := len(t.Columns)
	if len(r.cells) == 0 {
		return nil
	}
	if len(r.cells) != width {
		return t.source.Errorf(r.line, "the row has %s, and the others have %d", cellCount(len(r.cells)), width)
	}
	last := len(t.chunks) - 1
	if last < 0 || len(t.chunks[last])+width > cap(t.chunks[last]) {
		size := width * max(1, min(chunkValues/width, max(t.Rows, 16)))
		// Each value is held twice: here, and in the copy that Gather makes.
		if err := t.source.Spend(r.line, 16*size); err != nil {
			return err
		}
		t.chunks, last = append(t.chunks, make([]float64, 0, size)), last+1
	}
	chunk := t.chunks[last]
	t.decimals.line = r.line
	for j, cell := range r.cells {
		v, err := t.value(&t.Columns[j], cell)
		if err != nil {
			return t.source.Errorf(r.line, "%s: %w", t.Describe(j), err)
		}
		chunk = append(chunk, v)
	}
	t.chunks[last] = chunk
	t.Rows++
	return nil
}

func cellCount(n int) string {
	if n == 1 {
		return "1 cell"
	}
	return fmt.Sprintf("%d cells", n)
}

// value reads one cell of c.
func (t *Table) value(c *Column, cell []byte) (float64, error) {
	switch {
	case c.Kind == Skipped || c.Kind == blank && len(cell) == 0:
		return 0, nil
	case c.Kind == blank:
		return 0, fmt.Errorf("%s stands in a column that other rows leave empty", textio.Quote(cell))
	case len(cell) == 0:
		return 0, errors.New("the cell is empty")
	case c.Kind == Number:
		v, err := t.decimals.parse(cell)
		if err == nil && v < 0 && c.NonNegative {
			err = fmt.Errorf("%s is negative", textio.Quote(cell))
		}
		return v, err
	}
	code, ok := c.codes[string(cell)]
	if !ok {
		if bytes.Equal(cell, []byte("?")) || cell[0] == '#' && isMissing(cell) {
			return 0, fmt.Errorf("%s marks a missing value", textio.Quote(cell))
		}
		if t.source.spent += int64(2*len(cell) + 64); c.codes == nil {
			c.codes = map[string]int{}
		}
		code = len(c.Levels)
		c.codes[string(cell)] = code
		c.Levels = append(c.Levels, cellText(cell))
	}
	return float64(code), nil
}

// Gather returns the loaded values of the given columns, row after row.
func (t *Table) Gather(columns ...int) []float64 {
	out := make([]float64, 0, t.Rows*len(columns))
	for _, chunk := range t.chunks {
		for row := range slices.Chunk(chunk, len(t.Columns)) {
			for _, j := range columns {
				out = append(out, row[j])
			}
		}
	}
	return out
}

// Distinct returns the distinct loaded values of column j, ascending, or nil if
// there are more than limit.
func (t *Table) Distinct(j, limit int) []float64 {
	var values []float64
	for _, chunk := range t.chunks {
		for i := j; i < len(chunk); i += len(t.Columns) {
			if at, ok := slices.BinarySearch(values, chunk[i]); !ok {
				if len(values) == limit {
					return nil
				}
				values = slices.Insert(values, at, chunk[i])
			}
		}
	}
	return values
}

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}
