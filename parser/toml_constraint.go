package parser

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

var tomlLimitKeys = []string{"min", "max", "equals"}

func (t *tomlReader) constraint(value any) error {
	table, err := newTOMLSection(value, "name", "terms", "expr", "min", "max", "equals",
		"nonneg", "soc", "rsoc", "psd", "cone", "size", "entries", "dual")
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
	c := model.ConeConstraint{Name: name}
	switch form {
	case "terms", "expr":
		var st expr.Statement
		if st, err = t.statement(table, form); err != nil {
			return err
		}
		if st.Kind != expr.Norm {
			return t.row(table, name, st)
		}
		err = t.norm(&c, st)
	case "cone":
		err = t.sparseCone(&c, table)
	default:
		err = tomlKeyError(form, t.denseCone(&c, form, table[form]))
	}
	if err != nil {
		return err
	}
	if c.Dual, err = table.text("dual"); err != nil {
		return err
	}
	t.problem.ConeConstraints = append(t.problem.ConeConstraints, c)
	return table.exclude("a cone constraint", tomlLimitKeys...)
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
	row := model.Row{Name: name, Terms: st.Terms, Min: st.Min, Max: st.Max}
	if st.Kind == expr.Row {
		err = table.exclude("an expr that has its own relation", tomlLimitKeys...)
	} else {
		row.Min, row.Max, err = tomlRowLimits(table)
		row.Min -= st.Constant
		row.Max -= st.Constant
	}
	t.problem.Rows = append(t.problem.Rows, row)
	return cmp.Or(err, table.exclude("a linear row", "dual"), t.chargeTerms(row.Terms))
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

func (t *tomlReader) norm(c *model.ConeConstraint, st expr.Statement) error {
	c.Cone, c.Size = model.SOC, 1
	if err := t.setEntry(c, 0, st.Linear); err != nil {
		return err
	}
	for _, argument := range st.Arguments {
		if err := t.setEntry(c, c.Size, argument.Linear); err != nil {
			return err
		}
		if !argument.Spread {
			c.Size++
			continue
		}
		last := &c.Terms[len(c.Terms)-1]
		last.Index = tomlSpread
		c.Size += t.problem.Variables[last.Variable].Size
	}
	return nil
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
	if c.Cone, c.Size, err = t.shape(table, model.NonNeg, model.PSD); err != nil {
		return err
	}
	err = eachTOMLEntry(table["entries"], c.Cone, c.Size, func(i, j int, value any) error {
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
	if c.Cone, err = tomlCone(key, model.NonNeg, model.PSD); err != nil {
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
