package parser

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// mpsValue is a number of the file, and its line, which is 0 if it was not given.
type mpsValue struct {
	value float64
	line  int
}

type mpsRow struct {
	name      string
	kind      byte // N, E, L or G
	line      int
	rhs, span mpsValue // from RHS and RANGES
}

type mpsColumn struct {
	name         string
	integer      bool // declared between markers
	lower, upper mpsValue
}

func (r *mpsReader) addRow(card *mpsCard) error {
	kind := card.kind[0]
	if card.kind[1] != 0 || kind != 'N' && kind != 'E' && kind != 'L' && kind != 'G' {
		return r.Errorf("the type of a row is N, E, L or G, not %s", textio.Quote(r.fields[0]))
	}
	name := string(card.name)
	if i, twice := r.rowIndex[name]; twice {
		return r.Errorf("the row %s is given twice, on line %d and on line %d", textio.Quote(card.name), r.rows[i].line, r.Line())
	}
	if kind == 'N' && r.objectiveRow == model.InObjective && (r.objectiveName == "" || r.objectiveName == name) {
		r.objectiveRow = int32(len(r.rows))
	}
	r.rowIndex[name] = int32(len(r.rows))
	r.rows = push(r.rows, mpsRow{name: name, kind: kind, line: r.Line()})
	return r.store(recordBytes)
}

func (r *mpsReader) addCoefficients(card *mpsCard) error {
	if len(r.columns) == 0 || r.columns[r.lastColumn].name != string(card.name) {
		var known bool
		if r.lastColumn, known = r.columnIndex[string(card.name)]; !known {
			name := string(card.name)
			r.lastColumn = int32(len(r.columns))
			r.columnIndex[name] = r.lastColumn
			r.columns = push(r.columns, mpsColumn{name: name, integer: r.inIntegers, upper: mpsValue{value: math.Inf(1)}})
			if err := r.store(recordBytes); err != nil {
				return err
			}
		}
	}
	for k := range card.pairs {
		if err := r.cells.add(r.lineSource, cell{group: card.targets[k], variable: r.lastColumn, value: card.values[k]}); err != nil {
			return err
		}
	}
	return nil
}

// addLimits takes a line of RHS or RANGES.
func (r *mpsReader) addLimits(card *mpsCard) error {
	for k := range card.pairs {
		row := &r.rows[card.targets[k]]
		dst := &row.rhs
		if r.section == "RANGES" {
			dst = &row.span
		}
		if dst.line != 0 {
			return r.Errorf("%s of row %q is given twice, on line %d and on line %d", r.section, row.name, dst.line, r.Line())
		}
		*dst = mpsValue{card.values[k], r.Line()}
	}
	return nil
}

func (r *mpsReader) addBound(card *mpsCard) error {
	c := &r.columns[card.targets[0]]
	at := func(v float64) mpsValue { return mpsValue{v, r.Line()} }
	value, kind := at(card.values[0]), string(card.kind[:])
	switch kind {
	case "LO", "LI":
		c.lower = value
	case "UP", "UI":
		c.upper = value
	case "FX":
		c.lower, c.upper = value, value
	case "FR":
		c.lower, c.upper = at(math.Inf(-1)), at(math.Inf(1))
	case "MI":
		c.lower = at(math.Inf(-1))
	case "PL":
		c.upper = at(math.Inf(1))
	case "BV":
		c.lower, c.upper = at(0), at(1)
	case "SC", "SI":
		return r.Errorf("semi-continuous variables (bound type %s) are not supported", kind)
	default:
		return r.Errorf("the type of a bound is LO, UP, FX, FR, MI, PL, BV, LI or UI, not %s", textio.Quote(r.fields[0]))
	}
	if math.IsInf(c.lower.value, 1) || math.IsInf(c.upper.value, -1) {
		return r.Errorf("no number meets this bound on column %q", c.name)
	}
	if kind == "BV" || kind == "LI" || kind == "UI" {
		return r.integers(r.Line(), "bound type "+string(card.kind[:]))
	}
	return nil
}

func (r *mpsReader) problem() (*model.Problem, error) {
	if len(r.columns) == 0 {
		return nil, textio.Errorf(r.Name(), 0, "the file has no columns")
	}
	if err := r.cells.sort(r.lineSource, len(r.rows)); err != nil {
		return nil, err
	}
	p := &model.Problem{Name: r.name, Variables: r.variables(), Rows: make([]model.Row, 0, len(r.rows))}
	places := slices.Repeat([]int{-1}, len(r.rows))
	for i := range r.rows {
		row := &r.rows[i]
		terms, _ := r.cells.linear(i)
		var valid bool
		switch {
		case row.kind != 'N':
			lo, hi := row.limits()
			places[i] = len(p.Rows)
			p.Rows = append(p.Rows, model.Row{Name: row.name, Terms: terms, Min: lo, Max: hi})
			valid = lo < math.Inf(1) && hi > math.Inf(-1)
		case p.Objective == nil && (r.objectiveName == "" || r.objectiveName == row.name):
			p.Objective = &model.Objective{Sense: r.sense, Terms: terms, Constant: 0 - row.rhs.value}
			valid = !math.IsInf(row.rhs.value, 0)
		default: // a further N row limits nothing
			continue
		}
		if !valid {
			return nil, textio.Errorf(r.Name(), row.rhs.line, "the right-hand side of row %q cannot be %v", row.name, row.rhs.value)
		}
	}
	if p.Objective == nil && r.objectiveName != "" {
		return nil, textio.Errorf(r.Name(), 0, "OBJNAME names %q, which is not an N row", r.objectiveName)
	}
	var err error
	if p.Quadratic, err = r.quadratic(places); err != nil {
		return nil, err
	}
	if p.Objective == nil && len(p.Quadratic) > 0 && p.Quadratic[0].Row == model.InObjective {
		p.Objective = &model.Objective{Sense: r.sense}
	}
	return p, nil
}

// limits returns the interval of a row that is not of type N.
func (row *mpsRow) limits() (lo, hi float64) {
	rhs, span := row.rhs.value, row.span.value
	if row.span.line == 0 && row.kind != 'E' {
		span = math.Inf(1)
	}
	lo, hi = rhs, rhs
	switch width := math.Abs(span); {
	case row.kind == 'L' || row.kind == 'E' && span < 0:
		if lo = math.Inf(-1); width < model.NoBound {
			lo = rhs - width
		}
	case width < model.NoBound:
		hi = rhs + width
	default:
		hi = math.Inf(1)
	}
	return lo, hi
}

func (r *mpsReader) variables() []model.Variable {
	variables := make([]model.Variable, len(r.columns))
	var slab []float64
	var negative []*mpsColumn
	for j := range r.columns {
		c := &r.columns[j]
		lo, hi := c.lower.value, c.upper.value
		if c.lower.line == 0 && hi < 0 {
			lo, negative = math.Inf(-1), append(negative, c)
		}
		if c.integer && c.lower.line == 0 && c.upper.line == 0 {
			hi = 1
		}
		variables[j] = scalarVariable(c.name, lo, hi, &slab, 2*len(r.columns))
	}
	const listed = 5
	for _, c := range negative[:min(len(negative), listed)] {
		r.warnf(c.upper.line, "column %q has a negative upper bound and no lower bound, so its lower bound is taken to be -infinity, not 0", c.name)
	}
	if len(negative) > listed {
		r.warnf(0, "%d more columns have a negative upper bound and no lower bound", len(negative)-listed)
	}
	return variables
}
