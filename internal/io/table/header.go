package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// row is a line of the sample, cut into cells.
type row struct {
	line  int
	cells [][]byte
}

// usualWidth returns the most frequent number of cells among the rows that hold a number.
func usualWidth(rows []row) int {
	count, best := map[int]int{}, 0
	for _, r := range rows {
		if slices.ContainsFunc(r.cells, looksNumeric) {
			n := len(r.cells)
			if count[n]++; count[n] > count[best] || count[n] == count[best] && isNumber(r.cells[0]) && n > best {
				best = n
			}
		}
	}
	return best
}

// columnKind takes a vote, so that one bad cell is reported where it stands. Words
// in the first rows, which may be a header, have no say.
func columnKind(rows []row, j int) Kind {
	numbers, words, empty := 0, 0, true
	for i, r := range rows {
		cell := r.cells[j]
		if i < (len(rows)+1)/3 && !isNumber(cell) {
			continue
		}
		empty = empty && len(cell) == 0
		if isNumber(cell) {
			numbers += min(2, 2*i) // the first may be a column's number
		} else if looksNumeric(cell) && !bytes.ContainsFunc(cell, isLetter) {
			numbers++
		} else if !isMissing(cell) {
			words++
		}
	}
	switch {
	case empty:
		return blank
	case words > numbers:
		return Text
	}
	return Number
}

func isLetter(r rune) bool { return (r|0x20) >= 'a' && (r|0x20) <= 'z' }

// census counts the numbers and the words that r has in the columns of numbers.
func (t *Table) census(r row) (numbers, words int) {
	for j, cell := range r.cells {
		switch {
		case j < len(t.Columns) && t.Columns[j].Kind != Number:
		case isNumber(cell) || isMissing(cell) && len(cell) > 0 && string(cell) != "-": // a dash may be a unit
			numbers++
		case len(cell) > 0:
			words++
		}
	}
	return numbers, words
}

// layOut sets the columns from the sample, and returns the position of the first row of data.
func (t *Table) layOut(rows []row) (int, error) {
	width := usualWidth(rows)
	if width == 0 {
		return 0, t.source.Errorf(0, "the file holds no row of numbers")
	}
	if err := t.source.Spend(0, width*columnBytes); err != nil {
		return 0, err
	}
	full := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return len(r.cells) != width })
	t.Columns = make([]Column, width)
	for j := range t.Columns {
		t.Columns[j].Kind = columnKind(full, j)
	}

	first := 0
	for first < len(rows) && t.isPreamble(rows, first) {
		first++
	}
	if first == len(rows) {
		return 0, t.source.Errorf(0, "the file holds no row of numbers")
	}
	titles := rows[:first]
	if t.countsColumns(rows[first], rows[first+1:]) {
		t.notef("line %d numbers the columns, and is taken as the header", rows[first].line)
		t.name(rows[first].cells)
		first++
	} else if at := t.headerAmong(titles); at >= 0 {
		t.name(titles[at].cells)
		titles = slices.Delete(slices.Clone(titles), at, at+1)
	} else if first > 0 && t.separator != blanks && len(rows[first-1].cells) > width {
		return 0, t.source.Errorf(rows[first-1].line, "the header has %d cells, and the rows have %d", len(rows[first-1].cells), width)
	} else {
		t.nameFromComment()
	}
	for _, r := range titles {
		t.notef("line %d is taken as a title, and skipped", r.line)
	}
	for _, j := range t.OfKind(blank) {
		if t.Columns[j].Name != "" {
			t.notef("%s is empty, and is skipped", t.Describe(j))
		}
	}
	t.dropRowNames(rows[first:])
	return first, nil
}

// isPreamble reports a title or a header. A row that mixes numbers with words may
// be damaged data, so it counts only if it is narrow and starts with a word, or if
// a header follows it.
func (t *Table) isPreamble(rows []row, i int) bool {
	r := rows[i]
	numbers, words := t.census(r)
	if numbers == 0 {
		return words > 0 || len(r.cells) != len(t.Columns)
	}
	if looksNumeric(r.cells[0]) || isMissing(r.cells[0]) {
		return false
	}
	if len(r.cells) < len(t.Columns) && t.Columns[0].Kind == Number && 2*numbers < len(t.Columns) {
		return true
	}
	if i+1 < len(rows) && len(rows[i+1].cells) == len(t.Columns) {
		numbers, words = t.census(rows[i+1])
		return numbers == 0 && words > 0
	}
	return false
}

// countsColumns reports a header of column numbers, such as 0,1,2 or label,1,2,3.
// Those could be data, so the row must be long or unlike the rows below it.
func (t *Table) countsColumns(r row, below []row) bool {
	if len(r.cells) != len(t.Columns) || len(below) == 0 {
		return false
	}
	next, count, decimal, named := -1, 0, 0, false
	for j, cell := range r.cells {
		if !isNumber(cell) {
			if t.Columns[j].Kind == Number && len(cell) > 0 && isMissing(cell) {
				return false
			}
			named = named || !slices.ContainsFunc(below, func(b row) bool { return j < len(b.cells) && bytes.Equal(b.cells[j], cell) })
			continue
		}
		n, err := strconv.Atoi(string(cell))
		if err != nil || n < 0 || count > 0 && n != next {
			return false
		}
		next, count = n+1, count+1
		if !slices.ContainsFunc(below, func(b row) bool { return j >= len(b.cells) || !bytes.ContainsAny(b.cells[j], ".,eE") }) {
			decimal++
		}
	}
	if start := next - count; count < 2 || start != 0 && !named {
		return false
	}
	return count >= 8 || len(below) >= 5 && decimal >= max(2, count-1)
}

// headerAmong returns the position of the header among the lines above the data, or -1.
func (t *Table) headerAmong(titles []row) int {
	for i, r := range slices.Backward(titles) {
		units := i > 0 && len(titles[i-1].cells) == len(t.Columns) && slices.ContainsFunc(r.cells, isUnit)
		// R leaves the row names' column out of the header.
		short := len(r.cells) == len(t.Columns)-1 && len(r.cells) > 1 && i == len(titles)-1 && t.quotedStart
		if !units && (len(r.cells) == len(t.Columns) || short) {
			return i
		}
	}
	return -1
}

// isUnit reports a cell of a row of units under the header.
func isUnit(cell []byte) bool {
	switch string(cell) {
	case "-", "%", "m", "cm", "mm", "km", "kg", "deg":
		return true
	}
	return len(cell) > 0 && (cell[0] == '(' || cell[0] == '[')
}

// name gives the last columns their names.
func (t *Table) name(cells [][]byte) {
	t.Named = true
	for j, cell := range cells {
		t.Columns[len(t.Columns)-len(cells)+j].Name = cellText(cell)
	}
}

// nameFromComment takes a header that is written as a comment, as NumPy writes it.
func (t *Table) nameFromComment() {
	cells, err := split(nil, t.source.comment, t.separator, len(t.Columns))
	if err == nil && len(cells) == len(t.Columns) && len(cells) > 1 && !slices.ContainsFunc(cells, isNumber) {
		t.name(cells)
	}
}

// dropRowNames skips a first column that only numbers or names the rows.
func (t *Table) dropRowNames(rows []row) {
	c := &t.Columns[0]
	if !t.Named || len(t.Columns) == 1 || c.Kind == blank {
		return
	}
	switch strings.ToLower(c.Name) {
	case "", "id", "index", "row", "#", "no", "no.", "nr", "unnamed: 0":
	default:
		return
	}
	seen := map[string]bool{}
	for _, r := range rows {
		if len(r.cells) == 0 {
			return
		}
		cell := r.cells[0]
		if seen[string(cell)] || isNumber(cell) && bytes.ContainsAny(cell, ".,-") {
			return
		}
		seen[string(cell)] = true
	}
	c.Kind = Skipped
	t.notef("%s names the rows, and is skipped", t.Describe(0))
}
