package parser

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

var tomlLimitKeys = []string{"min", "max", "equals"}

func (t *tomlReader) constraint(value any) error {
	table, err := newTOMLSection(value, "name", "terms", "expr", "min", "max", "equals",
		"nonneg", "soc", "rsoc", "psd", "cone", "size", "entries", "dual", "quadratic", "outer", "auxiliary")
	if err != nil {
		return err
	}
	name, err := table.text("name")
	if err != nil {
		return err
	}
	form, err := table.oneOf("terms", "expr", "nonneg", "soc", "rsoc", "psd", "cone")
	if err == nil && form != "cone" {
		err = table.exclude(form, "size", "entries")
	}
	if err != nil {
		return err
	}
	p, c := &t.problem, model.ConeConstraint{Name: name}
	switch text, isText := table[form].(string); {
	case form == "terms" || form == "expr":
		var st expr.Statement
		if st, err = t.statement(table, form); err != nil {
			return err
		}
		if st.Kind != expr.Norm {
			return t.row(table, name, st)
		}
		p.NormAtMost(name, st.Entries, st.Limit)
		err = t.mistake(form)
	case form == "cone":
		err = t.sparseCone(&c, table)
		p.ConeConstraints = append(p.ConeConstraints, c)
	case isText:
		err = t.statedCone(name, form, text)
	default:
		err = tomlKeyError(form, t.denseCone(&c, form, table[form]))
		p.ConeConstraints = append(p.ConeConstraints, c)
	}
	if err != nil {
		return err
	}
	last := len(p.ConeConstraints) - 1
	p.ConeConstraints[last].Dual, err = table.text("dual")
	return cmp.Or(err, table.exclude("a cone constraint", "min", "max", "equals", "quadratic", "outer"),
		table.listIfAuxiliary(&p.Auxiliary.ConeConstraints, last))
}

// statement reads the key terms or the key expr.
func (t *tomlReader) statement(table tomlTable, key string) (st expr.Statement, err error) {
	if key == "terms" {
		st.Terms, err = t.terms(table[key])
		return st, tomlKeyError(key, err)
	}
	text, err := table.text(key)
	if err != nil {
		return st, err
	}
	st, err = t.scope.Statement(text)
	return st, tomlKeyError(key, err)
}

func (t *tomlReader) row(table tomlTable, name string, st expr.Statement) (err error) {
	p, size := &t.problem, st.Entries.Len()
	if st.Kind == expr.Row {
		err = table.exclude("an expr that has its own relation", tomlLimitKeys...)
	} else {
		st.Min, st.Max, err = tomlRowLimits(table)
		st.Lower, st.Upper = slices.Repeat([]float64{st.Min}, size), slices.Repeat([]float64{st.Max}, size)
	}
	if err = cmp.Or(err, table.exclude("a linear row", "dual")); err != nil {
		return err
	}
	if size == 0 {
		at := len(p.Rows)
		p.Rows = append(p.Rows, model.Row{Name: name, Terms: st.Terms, Min: st.Min - st.Constant, Max: st.Max - st.Constant})
		return cmp.Or(t.chargeTerms(st.Terms), table.listIfAuxiliary(&p.Auxiliary.Rows, at), t.extraTerms(table, at))
	}
	first := len(p.Rows)
	if p.BetweenEach(name, st.Entries, st.Lower, st.Upper); size == 1 && p.Err() == nil {
		p.Rows[first].Name = name // a scalar takes no index
	}
	return cmp.Or(t.mistake("expr"), table.exclude("an expr with vectors or functions", "quadratic", "outer", "auxiliary"))
}

func tomlRowLimits(table tomlTable) (lower, upper float64, err error) {
	if !slices.ContainsFunc(tomlLimitKeys, table.has) {
		return 0, 0, errors.New("it has no limit; give min, max or equals, or a relation in expr")
	}
	if table.has("equals") {
		lower, err = tomlFinite(table["equals"])
		return lower, lower, cmp.Or(tomlKeyError("equals", err), table.exclude("equals", "min", "max"))
	}
	lower, upper = math.Inf(-1), math.Inf(1)
	if table.has("min") {
		if lower, err = tomlLimit(table["min"], -1); err != nil {
			return 0, 0, tomlKeyError("min", err)
		}
	}
	if table.has("max") {
		upper, err = tomlLimit(table["max"], 1)
	}
	return lower, upper, tomlKeyError("max", err)
}

// statedCone reads a vector or a matrix in a cone, given as one expression under the cone's name.
func (t *tomlReader) statedCone(name, key, text string) error {
	m, err := t.scope.Matrix(text)
	cone, _ := tomlCone(key, cones.Real())
	switch rows, cols := m.Dims(); {
	case err != nil:
		return tomlKeyError(key, err)
	case cone == model.PSD:
		t.problem.LMI(name, m)
	case cone == model.NonNeg || min(rows, cols) == 1:
		t.problem.InCone(name, m.Flatten(), cone)
	default:
		return tomlKeyError(key, fmt.Errorf("expected a vector, found a %d-by-%d matrix", rows, cols))
	}
	return t.mistake(key)
}

func (t *tomlReader) setEntry(c *model.ConeConstraint, entry int, e expr.Linear) error {
	for _, term := range e.Terms {
		c.Terms = append(c.Terms, model.EntryTerm{Entry: entry, Term: term})
	}
	if e.Constant != 0 {
		c.Constants = append(c.Constants, model.EntryConstant{Entry: entry, Value: e.Constant})
	}
	return t.chargeTerms(e.Terms)
}

// linear reads one entry of a cone constraint: a number, or an expression in quotes.
func (t *tomlReader) linear(value any) (e expr.Linear, err error) {
	if text, ok := value.(string); ok {
		return t.scope.Linear(text)
	}
	if e.Constant, err = tomlFinite(value); err != nil {
		err = fmt.Errorf("expected a finite number or an expression in quotes, found %s", tomlDescribe(value))
	}
	return e, err
}

func (t *tomlReader) sparseCone(c *model.ConeConstraint, table tomlTable) (err error) {
	if c.Cone, c.Size, err = t.shape(table, cones.Real()); err != nil {
		return err
	}
	err = tomlShapeOf(c.Cone, c.Size).eachEntry(table["entries"], func(i, j int, value any) error {
		e, err := t.linear(value)
		return cmp.Or(err, t.setEntry(c, min(i, j)*c.Size+max(i, j), e))
	})
	if err != nil {
		return &tomlFault{"entries", err}
	}
	return nil
}

// denseCone reads a list of entries, or of rows, whose key is the name of the cone.
func (t *tomlReader) denseCone(c *model.ConeConstraint, key string, value any) (err error) {
	if c.Cone, err = tomlCone(key, cones.Real()); err != nil {
		return err
	}
	list, err := tomlList(value)
	c.Size = len(list)
	if err := cmp.Or(err, c.Cone.CheckSize(c.Size)); err != nil {
		return err
	}
	if c.Cone == model.PSD {
		return t.denseMatrix(c, list)
	}
	for i, item := range list {
		e, err := t.linear(item)
		if err := cmp.Or(err, t.setEntry(c, i, e)); err != nil {
			return fmt.Errorf("entry %d: %w", i, err)
		}
	}
	return nil
}

func (t *tomlReader) denseMatrix(c *model.ConeConstraint, rows []any) error {
	m := make([][]expr.Linear, c.Size)
	for i, row := range rows {
		items, err := tomlListOf(row, c.Size, "entries")
		if err != nil {
			return fmt.Errorf("row %d: %w", i, err)
		}
		m[i] = make([]expr.Linear, c.Size)
		for j, item := range items {
			if m[i][j], err = t.linear(item); err != nil {
				return fmt.Errorf("entry (%d,%d): %w", i, j, err)
			}
			if j < i && !tomlSameLinear(m[i][j], m[j][i]) {
				return fmt.Errorf("the matrix is not symmetric: entries (%d,%d) and (%d,%d) differ", j, i, i, j)
			}
			if j >= i {
				if err := t.setEntry(c, i*c.Size+j, m[i][j]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// tomlSameLinear reports whether two expressions agree to rounding, whatever the order of their terms.
func tomlSameLinear(a, b expr.Linear) bool {
	difference, largest := make(map[[2]int]float64), 0.0
	for k, terms := range [2][]model.Term{a.Terms, b.Terms} {
		for _, term := range terms {
			difference[[2]int{term.Variable, term.Index}] += float64(1-2*k) * term.Coef
			largest = max(largest, math.Abs(term.Coef))
		}
	}
	for _, d := range difference {
		if math.Abs(d) > tomlAsymmetry*largest {
			return false
		}
	}
	return math.Abs(a.Constant-b.Constant) <= tomlAsymmetry*math.Abs(a.Constant)
}
