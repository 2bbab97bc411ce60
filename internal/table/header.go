package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/internal/textio"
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

// columnKind lets the later rows vote, so that a header has no say and one bad
// cell is reported where it stands.
func columnKind(rows []row, j int) Kind {
	numbers, words, empty := 0, 0, true
	for i, r := range rows {
		if j >= len(r.cells) || i == 0 && len(rows) > 1 {
			continue
		}
		cell := r.cells[j]
		empty = empty && len(cell) == 0
		if isNumber(cell) {
			numbers += 2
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
		case isNumber(cell) || isMissing(cell) && len(cell) > 0:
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
		t.Columns[j].Kind = columnKind(full[len(full)/3:], j)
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
	} else {
		t.nameFromComment()
	}
	for _, r := range titles {
		t.notef("line %d is taken as a title, and skipped", r.line)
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
		units := i > 0 && slices.ContainsFunc(r.cells, func(c []byte) bool { return len(c) > 0 && (c[0] == '(' || c[0] == '[') })
		// R leaves the row names' column out of the header.
		short := len(r.cells) == len(t.Columns)-1 && len(r.cells) > 1 && i == len(titles)-1 && t.quotedStart
		if !units && (len(r.cells) == len(t.Columns) || short) {
			return i
		}
	}
	return -1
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

// Describe returns the words by which messages name column j, counted from 0.
func (t *Table) Describe(j int) string {
	if name := t.Columns[j].Name; name != "" {
		return fmt.Sprintf("column %d (%s)", j+1, textio.Quote([]byte(name)))
	}
	return fmt.Sprintf("column %d", j+1)
}

// WithName returns the columns with any of those names, in any letter case.
func (t *Table) WithName(names ...string) []int {
	var found []int
	for j, c := range t.Columns {
		if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, c.Name) }) {
			found = append(found, j)
		}
	}
	return found
}

// Find returns the position, from 0, of the column that the user calls key: a
// number from 1, "first", "last", or a name in the header.
func (t *Table) Find(key string) (int, error) {
	key = strings.TrimSpace(key)
	found := t.WithName(key)
	if exact := slices.DeleteFunc(slices.Clone(found), func(j int) bool { return t.Columns[j].Name != key }); len(exact) == 1 {
		found = exact
	}
	n, err := strconv.Atoi(key)
	switch {
	case err == nil && n >= 1 && n <= len(t.Columns):
		return n - 1, nil
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, t.source.Errorf(0, "columns %d and %d are both named %q; give the column's number", found[0]+1, found[1]+1, key)
	case err == nil:
		return 0, t.source.Errorf(0, "there is no column %d: the columns are numbered from 1 to %d", n, len(t.Columns))
	case strings.EqualFold(key, "first"):
		return 0, nil
	case strings.EqualFold(key, "last"):
		return len(t.Columns) - 1, nil
	case !t.Named:
		return 0, t.source.Errorf(0, "there is no column named %q, since the file has no header; give the column's number", key)
	}
	var names []string
	for _, c := range t.Columns[:min(len(t.Columns), 12)] {
		names = append(names, textio.Quote([]byte(c.Name)))
	}
	if len(names) < len(t.Columns) {
		names = append(names, "...")
	}
	return 0, t.source.Errorf(0, "there is no column named %q; the header has %s", key, strings.Join(names, ", "))
}
