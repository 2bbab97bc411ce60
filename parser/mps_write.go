package parser

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/scsolve/scsolve/model"
)

// mpsFile is a problem in the terms of MPS. Its first row is the objective.
type mpsFile struct {
	rows     []mpsRow
	columns  []mpsColumn
	entries  coordinates // at column, row
	products coordinates // at row, column, column
}

func writeMPS(out *lineWriter, p *model.Problem) error {
	f, err := newMPSFile(p)
	if err != nil {
		return err
	}
	maximise := p.Objective != nil && p.Objective.Sense == model.Max
	if maximise {
		out.comment("*", "This is a maximisation. A reader that ignores OBJSENSE must be told so.")
	}
	out.words("NAME", mpsName(p.Name, "problem"), "FREE").end()
	if maximise {
		out.words("OBJSENSE").end()
		out.words("    MAX").end()
	}
	out.words("ROWS").end()
	for _, row := range f.rows {
		out.words(" ", string(row.kind), row.name).end()
	}
	f.writeColumns(out)
	out.words("RHS").end()
	for _, row := range f.rows {
		if row.rhs.value != 0 {
			out.words("    RHS", row.name).float(row.rhs.value).end()
		}
	}
	if slices.ContainsFunc(f.rows, func(row mpsRow) bool { return row.span.value != 0 }) {
		out.words("RANGES").end()
	}
	for _, row := range f.rows {
		if row.span.value != 0 {
			out.words("    RNG", row.name).float(row.span.value).end()
		}
	}
	f.writeBounds(out)
	f.writeMatrices(out)
	out.words("ENDATA").end()
	return nil
}

func (f *mpsFile) writeColumns(out *lineWriter) {
	out.words("COLUMNS").end()
	rest := f.entries
	for j, c := range f.columns {
		if len(rest) == 0 || rest[0].at[0] != j { // a column exists only by having an entry
			out.words("    ", c.name, f.rows[0].name, "0").end()
		}
		for ; len(rest) > 0 && rest[0].at[0] == j; rest = rest[1:] {
			out.words("    ", c.name, f.rows[rest[0].at[1]].name).float(rest[0].value).end()
		}
	}
}

func (f *mpsFile) writeBounds(out *lineWriter) {
	started := false
	bound := func(kind string, c *mpsColumn) *lineWriter {
		if !started {
			out.words("BOUNDS").end()
			started = true
		}
		return out.words(" ", kind, "BND", c.name)
	}
	for _, c := range f.columns {
		lo, hi := c.lower.value, c.upper.value
		switch {
		case !hasMin(lo) && !hasMax(hi):
			bound("FR", &c).end()
		case !hasMin(lo):
			bound("MI", &c).end()
		case lo == hi:
			bound("FX", &c).float(lo).end()
			continue
		case lo != 0 || hi < 0:
			bound("LO", &c).float(lo).end()
		}
		if hasMax(hi) {
			bound("UP", &c).float(hi).end()
		}
	}
}

func newMPSFile(p *model.Problem) (*mpsFile, error) {
	s, err := newScalarProblem(p)
	if err != nil {
		return nil, err
	}
	f := &mpsFile{}
	names := nameSet{}
	for _, c := range s.columns {
		f.columns = append(f.columns, mpsColumn{name: names.claim(mpsName(c.name, "")), lower: mpsValue{value: c.lower}, upper: mpsValue{value: c.upper}})
	}
	add := func(row mpsRow, source *scalarRow) {
		for _, t := range source.Terms {
			f.entries.add(t.Coef, s.column(t.Variable, t.Index), len(f.rows))
		}
		for _, t := range source.products {
			i, j := s.pair(t)
			f.addProduct(len(f.rows), i, j, t.Coef)
		}
		f.rows = append(f.rows, row)
	}
	add(mpsRow{kind: 'N', rhs: mpsValue{value: -s.constant}}, &s.objective)
	names = nameSet{}
	for i := 0; i < len(s.rows); i++ {
		row, exact := newMPSRow(s.rows[i].Min, s.rows[i].Max)
		if !exact {
			s.splitRange(i)
			row, _ = newMPSRow(s.rows[i].Min, s.rows[i].Max)
		}
		row.name = names.claim(mpsName(s.rows[i].Name, "R"+strconv.Itoa(i+1)))
		add(row, &s.rows[i])
	}
	f.rows[0].name = names.claim("objective")
	return f, cmp.Or(f.entries.merge(), f.products.merge())
}

// newMPSRow returns the row with the given limits. It reports false if they
// contradict each other, or if no range reproduces both of them exactly.
func newMPSRow(lo, hi float64) (row mpsRow, exact bool) {
	width := hi - lo
	switch {
	case !hasMax(hi):
		row.kind, row.rhs.value = 'G', max(lo, -customaryInfinity)
	case !hasMin(lo):
		row.kind, row.rhs.value = 'L', hi
	case width == 0:
		row.kind, row.rhs.value = 'E', lo
	case width < 0 || width >= model.NoBound:
		return row, false
	case lo+width == hi:
		row.kind, row.rhs.value, row.span.value = 'G', lo, width
	case hi-width == lo:
		row.kind, row.rhs.value, row.span.value = 'L', hi, width
	default:
		return row, false
	}
	return row, true
}

// mpsName returns a name as close to the wanted one as free MPS allows.
func mpsName(wanted, fallback string) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
			return '_'
		}
		return r
	}, wanted)
	if name = clip(name, longestName); name == "" {
		name = fallback
	}
	// Readers take these for a comment, a marker, or a sign set apart from its number.
	if strings.ContainsAny(name[:1], `*$'"`) || strings.EqualFold(strings.Trim(name, `'"`), "MARKER") || name == "+" || name == "-" {
		name = "_" + name
	}
	return name
}
