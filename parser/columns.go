package parser

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// MPS and LP files both state a problem in scalar variables, called columns. This
// file has what their readers and their writers share.

// scalarVariable returns a column with the given bounds. They are cut from the
// slab, which will be asked for no more than total.
func scalarVariable(name string, lo, hi float64, slab *[]float64, total int) model.Variable {
	v := model.Variable{Name: name, Cone: model.NonNeg, Size: 1}
	if lo < 0 {
		v.Cone = model.Free
	}
	if lo != 0 && hasMin(lo) {
		v.Lower = append(carve(slab, 1, total), lo)
	}
	if hasMax(hi) {
		v.Upper = append(carve(slab, 1, total), hi)
	}
	return v
}

// scalarProducts returns the terms of a list whose places are a row and two
// columns, with one term for each place.
func (s *lineSource) scalarProducts(list coordinates) ([]model.QuadraticTerm, error) {
	if list.merge() != nil {
		return nil, textio.Errorf(s.Name(), 0, "the coefficients of a product add up to more than the largest number")
	}
	terms := slices.Grow([]model.QuadraticTerm(nil), len(list))
	for _, c := range list {
		terms = append(terms, model.QuadraticTerm{Row: c.at[0], Left: model.Entry{Variable: c.at[1]}, Right: model.Entry{Variable: c.at[2]}, Coef: c.value})
	}
	return terms, nil
}

const (
	customaryInfinity = 1e30 // the right-hand side of a row that limits nothing
	longestName       = 100  // bytes; Clp's limit is 159
)

// nameSet holds the names in use, each with the last suffix added to it.
type nameSet map[string]int

// claim returns the name, with a suffix if it is taken.
func (used nameSet) claim(name string) string {
	unique := name
	for _, taken := used[unique]; taken; _, taken = used[unique] {
		used[name]++
		unique = name + "_" + strconv.Itoa(used[name])
	}
	used[unique] = 1
	return unique
}

// scalarProblem is a problem on its way to an MPS or LP file.
type scalarProblem struct {
	columns   []scalarColumn
	objective scalarRow
	constant  float64
	rows      []scalarRow

	first []int // the column of each variable's first entry
}

type scalarColumn struct {
	name         string
	lower, upper float64
}

// scalarRow has its terms in the numbering of the model; see scalarProblem.column.
type scalarRow struct {
	model.Row
	products []model.QuadraticTerm
}

func (s *scalarProblem) column(variable, index int) int { return s.first[variable] + index }

// pair returns the columns of a product, the lower first.
func (s *scalarProblem) pair(t model.QuadraticTerm) (i, j int) {
	i, j = s.column(t.Left.Variable, t.Left.Index), s.column(t.Right.Variable, t.Right.Index)
	return min(i, j), max(i, j)
}

// splitRange moves the upper limit of row i to a new last row.
func (s *scalarProblem) splitRange(i int) {
	upper := s.rows[i]
	s.rows[i].Max, upper.Min = math.Inf(1), math.Inf(-1)
	s.rows = append(s.rows, upper)
}

// newScalarProblem restates p. Its rows keep their places; after them come the
// trace and the entries of the cone constraints.
func newScalarProblem(p *model.Problem) (*scalarProblem, error) {
	const advice = "and the format holds only linear and quadratic programs; TOML holds it"
	if err := refuseEntropy(p); err != nil {
		return nil, err
	}
	s := &scalarProblem{first: make([]int, len(p.Variables))}
	for k := range p.Variables {
		v := &p.Variables[k]
		if v.Cone > model.NonNeg { // which an outer term needs, too
			return nil, fmt.Errorf("variable %q is in the %v cone, %s", v.Name, v.Cone, advice)
		}
		s.first[k] = len(s.columns)
		for i := range v.Size {
			c := scalarColumn{name: entryName(v.Name, i, v.Size)}
			if c.lower, c.upper = boundsOf(v, i); v.Cone == model.NonNeg {
				c.lower = max(c.lower, 0)
			}
			s.columns = append(s.columns, c)
		}
	}
	p = withTraceRow(p)
	rows := slices.Clip(p.Rows)
	for k, c := range p.ConeConstraints {
		if c.Cone != model.NonNeg {
			return nil, fmt.Errorf("cone constraint %d is in the %v cone, %s", k+1, c.Cone, advice)
		}
		rows = append(rows, entryRows(&c, math.Inf(1))...)
	}
	s.objective.Terms, s.constant = p.Objective.Terms, p.Objective.Constant
	s.rows = make([]scalarRow, len(rows))
	for i := range rows {
		s.rows[i].Row = rows[i]
	}
	for _, t := range p.Quadratic {
		row := &s.objective
		if t.Row != model.InObjective {
			row = &s.rows[t.Row]
		}
		row.products = append(row.products, t)
	}
	return s, nil
}
