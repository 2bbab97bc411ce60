package parser

import (
	"bytes"
	"unicode/utf8"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// mpsFields are the six fields of a data line: a type, a name, and two pairs of a
// name and a number. Any may be empty.
type mpsFields [6][]byte

// mpsCard is a data line, with its names looked up and its numbers read.
type mpsCard struct {
	kind    [2]byte // of a row or a bound, in upper case
	name    []byte  // of the row, the column or the set
	column  int32   // that the name stands for, in a quadratic section
	pairs   int
	targets [2]int32 // rows; or columns, in BOUNDS and the quadratic sections
	values  [2]float64
}

// parse reads the current line as free MPS, whose fields are separated by blanks,
// or as fixed MPS, whose fields lie in set columns and may hold blanks. The two
// agree on most lines. It tries first the one that last worked, and reports that
// one's error if neither does.
func (r *mpsReader) parse(card *mpsCard) error {
	var first error
	for _, fixed := range [2]bool{r.fixed, !r.fixed} {
		var f mpsFields
		if fixed && !fixedFields(&f, r.Bytes()) || !fixed && !r.freeFields(&f) {
			continue
		}
		err := r.resolve(card, &f)
		if err == nil {
			r.fixed = fixed
			return nil
		}
		if first == nil {
			first = err
		}
	}
	if first == nil {
		return r.malformed()
	}
	return first
}

func (r *mpsReader) malformed() error {
	shape := "an optional set name, then one or two pairs of a row and a value"
	switch r.section {
	case "ROWS":
		shape = "a type and a name"
	case "COLUMNS":
		shape = "a column, then one or two pairs of a row and a value"
	case "BOUNDS":
		shape = "a type, an optional set name, a column and, for most types, a value"
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		shape = "two columns and a value"
	}
	return r.Errorf("a line of %s has %s, not %s", r.section, shape, textio.Quote(bytes.TrimSpace(r.Bytes())))
}

// freeFields assigns the line's words to fields, telling by their number whether
// the set's name is left out.
func (r *mpsReader) freeFields(f *mpsFields) bool {
	words := r.fields
	for k := 2; k < len(words); k++ {
		if mark := words[k][0]; (mark == '$' || mark == '*') && !r.isName(words[k]) { // starts a comment
			words = words[:k]
		}
	}
	n := len(words)
	switch r.section {
	case "ROWS":
		return copy(f[:], words) == 2
	case "COLUMNS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		return copy(f[1:], words) == n
	case "BOUNDS":
		f[0] = words[0]
		named := n > 3
		if n == 3 && !boundTakesValue(upperKind(words[0])) {
			_, named = r.columnIndex[string(words[2])]
		}
		if named {
			return copy(f[1:4], words[1:]) == n-1
		}
		return copy(f[2:4], words[1:]) == n-1
	}
	return copy(f[2-n%2:], words) == n
}

func (r *mpsReader) isName(word []byte) bool {
	_, row := r.rowIndex[string(word)]
	_, column := r.columnIndex[string(word)]
	return row || column
}

// fixedFields cuts a line at the columns of fixed MPS, counted in characters. It
// fails if there is text between the fields. From column 73 on stands a comment.
func fixedFields(f *mpsFields, line []byte) bool {
	column := 0
	cut := func(to int) []byte {
		n := 0
		for ; column < to && n < len(line); column++ {
			if line[n] < utf8.RuneSelf {
				n++
			} else {
				_, size := utf8.DecodeRune(line[n:])
				n += size
			}
		}
		piece := line[:n]
		line = line[n:]
		return bytes.Trim(piece, " ")
	}
	if bytes.IndexByte(line, '\t') >= 0 {
		return false
	}
	for k, span := range [6][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		if len(cut(span[0])) > 0 {
			return false
		}
		f[k] = cut(span[1])
	}
	return len(cut(72)) == 0
}

func upperKind(field []byte) (kind [2]byte) {
	if len(field) > len(kind) {
		return kind
	}
	for i, c := range field {
		if kind[i] = c; 'a' <= c && c <= 'z' {
			kind[i] -= 'a' - 'A'
		}
	}
	return kind
}

func boundTakesValue(kind [2]byte) bool {
	switch string(kind[:]) {
	case "FR", "MI", "PL", "BV", "SC":
		return false
	}
	return true
}

// resolve fills the card from the fields, and changes nothing else.
func (r *mpsReader) resolve(card *mpsCard, f *mpsFields) error {
	*card = mpsCard{kind: upperKind(f[0]), name: f[1]}
	switch r.section {
	case "ROWS":
		if len(f[1]) == 0 || len(f[2])+len(f[3])+len(f[4])+len(f[5]) > 0 {
			return r.malformed()
		}
		return nil
	case "BOUNDS":
		return r.resolveBound(card, f)
	}
	if len(f[0]) > 0 || len(f[2]) == 0 || len(f[1]) == 0 && r.listsColumns() {
		return r.malformed()
	}
	parseValue, find := textio.ParseLimit, (*mpsReader).findRow
	if r.listsColumns() {
		parseValue = textio.ParseFloat
	}
	if isQuadraticSection(r.section) {
		var err error
		if card.column, err = r.findColumn(f[1]); err != nil {
			return err
		}
		find = (*mpsReader).findColumn
	}
	for pair := f[2:]; len(pair) > 0 && len(pair[0])+len(pair[1]) > 0; pair = pair[2:] {
		if len(pair[0]) == 0 || len(pair[1]) == 0 {
			return r.malformed()
		}
		target, err := find(r, pair[0])
		if err != nil {
			return err
		}
		v, err := parseValue(pair[1])
		if err != nil {
			return r.Errorf("%w", err)
		}
		card.targets[card.pairs], card.values[card.pairs] = target, v
		card.pairs++
	}
	return nil
}

func (r *mpsReader) findRow(name []byte) (int32, error) {
	i, known := r.rowIndex[string(name)]
	if !known {
		return 0, r.Errorf("there is no row %s in ROWS", textio.Quote(name))
	}
	return i, nil
}

func (r *mpsReader) findColumn(name []byte) (int32, error) {
	j, known := r.columnIndex[string(name)]
	if !known {
		return 0, r.Errorf("there is no column %s in COLUMNS", textio.Quote(name))
	}
	return j, nil
}

func (r *mpsReader) resolveBound(card *mpsCard, f *mpsFields) (err error) {
	if len(f[2]) == 0 || len(f[4])+len(f[5]) > 0 || len(f[3]) == 0 && boundTakesValue(card.kind) {
		return r.malformed()
	}
	if card.targets[0], err = r.findColumn(f[2]); err != nil {
		return err
	}
	if len(f[3]) > 0 {
		if card.values[0], err = textio.ParseLimit(f[3]); err != nil {
			return r.Errorf("%w", err)
		}
	}
	return nil
}
