package parser

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/scsolve/scsolve/model"
)

// lpWriter writes the part of the LP format on which its readers agree.
type lpWriter struct {
	*lineWriter
	*scalarProblem

	// The rows are numbered from 1, after the objective. Writing uses the lists up.
	entries  coordinates // at row, column
	products coordinates // at row, column, column; doubled in the objective
}

// lpWidth is where a line is broken. CPLEX reads up to 560 characters.
const lpWidth = 80

func writeLP(out *lineWriter, p *model.Problem) error {
	s, err := newScalarProblem(p)
	if err != nil {
		return err
	}
	w := &lpWriter{lineWriter: out, scalarProblem: s}
	if err := w.gather(); err != nil {
		return err
	}
	names := nameSet{}
	for j := range s.columns {
		s.columns[j].name = names.claim(lpName(s.columns[j].name, ""))
	}
	names = nameSet{}
	for i := range s.rows {
		s.rows[i].Name = names.claim(lpName(s.rows[i].Name, "R"+strconv.Itoa(i+1)))
	}

	w.comment(`\ Problem:`, p.Name)
	if p.Objective != nil && p.Objective.Sense == model.Max {
		w.words("Maximize").end()
	} else {
		w.words("Minimize").end()
	}
	w.writeObjective(names.claim("obj"))
	w.words("Subject To").end()
	for i := range s.rows {
		w.writeRow(i + 1)
	}
	w.writeBounds()
	w.words("End").end()
	return nil
}

// gather fills the lists. HiGHS and GLPK read no range, so one becomes two rows.
func (w *lpWriter) gather() error {
	add := func(i int, row *scalarRow, factor float64) {
		for _, t := range row.Terms {
			w.entries.add(t.Coef, i, w.column(t.Variable, t.Index))
		}
		for _, t := range row.products {
			left, right := w.pair(t)
			w.products.add(factor*t.Coef, i, left, right)
		}
	}
	add(0, &w.objective, 2)
	for i := 0; i < len(w.rows); i++ {
		if row := w.rows[i]; hasMin(row.Min) && hasMax(row.Max) && row.Min != row.Max {
			w.splitRange(i)
		}
		add(i+1, &w.rows[i], 1)
	}
	return cmp.Or(w.entries.merge(), w.products.merge())
}

// wrap starts a new line if the current one is full.
func (w *lpWriter) wrap() *lineWriter {
	if len(w.line) > lpWidth {
		w.end()
		w.words("  ")
	}
	return w.lineWriter
}

func (w *lpWriter) signed(v float64) *lineWriter {
	if v < 0 {
		return w.wrap().words("-").float(-v)
	}
	return w.wrap().words("+").float(v)
}

// writeObjective names every column, since their first mention gives their order.
func (w *lpWriter) writeObjective(name string) {
	w.words(" ", name+":")
	for j, c := range w.columns {
		cost := 0.0
		if len(w.entries) > 0 && w.entries[0].at == [4]int{0, j} {
			cost, w.entries = w.entries[0].value, w.entries[1:]
		}
		w.signed(cost).words(c.name)
	}
	if w.writeProducts(0) {
		w.words("/ 2")
	}
	if w.constant != 0 {
		w.signed(w.constant)
	}
	w.end()
}

// writeProducts reports whether the row had any.
func (w *lpWriter) writeProducts(row int) bool {
	if len(w.products) == 0 || w.products[0].at[0] != row {
		return false
	}
	w.wrap().words("+ [")
	for ; len(w.products) > 0 && w.products[0].at[0] == row; w.products = w.products[1:] {
		e := w.products[0]
		if w.signed(e.value).words(w.columns[e.at[1]].name); e.at[1] == e.at[2] {
			w.words("^ 2")
		} else {
			w.words("*", w.columns[e.at[2]].name)
		}
	}
	w.words("]")
	return true
}

func (w *lpWriter) writeRow(i int) {
	row := &w.rows[i-1]
	w.words(" ", row.Name+":")
	empty := true
	for ; len(w.entries) > 0 && w.entries[0].at[0] == i; w.entries, empty = w.entries[1:], false {
		w.signed(w.entries[0].value).words(w.columns[w.entries[0].at[1]].name)
	}
	if !w.writeProducts(i) && empty {
		w.words("0", w.columns[0].name)
	}
	switch {
	case !hasMax(row.Max):
		w.words(">=").float(max(row.Min, -customaryInfinity))
	case hasMin(row.Min):
		w.words("=").float(row.Min)
	default:
		w.words("<=").float(row.Max)
	}
	w.end()
}

func (w *lpWriter) writeBounds() {
	w.words("Bounds").end()
	for _, c := range w.columns {
		switch {
		case !hasMin(c.lower) && !hasMax(c.upper):
			w.words(" ", c.name, "free")
		case !hasMin(c.lower):
			w.words(" -inf <=", c.name, "<=").float(c.upper)
		case hasMax(c.upper) && c.lower == c.upper:
			w.words(" ", c.name, "=").float(c.lower)
		case hasMax(c.upper):
			w.words(" ").float(c.lower).words("<=", c.name, "<=").float(c.upper)
		case c.lower != 0:
			w.words(" ", c.name, ">=").float(c.lower)
		default:
			continue
		}
		w.end()
	}
}

// lpName returns a name as close to the wanted one as the format's readers allow.
func lpName(wanted, fallback string) string {
	name := strings.Map(func(r rune) rune {
		switch {
		case r == '[':
			return '('
		case r == ']':
			return ')'
		case unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("!\"#$%&(),.;?@'`{}|~", r):
			return r
		}
		return '_'
	}, wanted)
	if name = clip(name, longestName); name == "" {
		return fallback
	}
	// HiGHS takes whatever starts with inf or nan for a number.
	lower := strings.ToLower(name)
	reserved := lpKeywords[lower] != lpNoSection || lower == "free" || strings.HasPrefix(lower, "inf") || strings.HasPrefix(lower, "nan")
	if reserved || strings.ContainsAny(name[:1], "0123456789.,;()") {
		return "_" + name
	}
	return name
}
