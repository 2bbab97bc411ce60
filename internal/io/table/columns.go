package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// OfKind returns the positions of the columns of one kind.
func (t *Table) OfKind(kind Kind) []int {
	var found []int
	for j := range t.Columns {
		if t.Columns[j].Kind == kind {
			found = append(found, j)
		}
	}
	return found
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

// Variety returns how many distinct cells column j has in the sampled rows, and the number of those rows.
func (t *Table) Variety(j int) (distinct, rows int) {
	seen := map[string]bool{}
	for _, r := range t.head {
		if j < len(r.cells) {
			seen[string(r.cells[j])] = true
		}
	}
	return len(seen), len(t.head)
}

// SkipWords skips each Text column other than keep, and says so in Notes. A column
// whose cells begin like numbers becomes a Number column, so that Load reports them.
func (t *Table) SkipWords(keep int) {
	for _, j := range t.OfKind(Text) {
		switch {
		case j == keep:
		case slices.ContainsFunc(t.head, func(r row) bool { return j < len(r.cells) && looksNumeric(r.cells[j]) }):
			t.Columns[j].Kind = Number
		default:
			t.Columns[j].Kind = Skipped
			t.notef("%s holds words, and is skipped", t.Describe(j))
		}
	}
}
