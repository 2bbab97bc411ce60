package parser

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

// The keys quadratic, outer and entropy list a problem's terms of those kinds one by
// one, as the writer states them.
var tomlExtraKeys = []string{"quadratic", "outer", "entropy"}

// extraTerms reads those of a row, or of the objective.
func (t *tomlReader) extraTerms(table tomlTable, row int) error {
	for k, read := range []func(row int, item any) error{t.quadraticTerm, t.outerTerm, t.entropyTerm} {
		key := tomlExtraKeys[k]
		if !table.has(key) {
			continue
		}
		list, err := tomlList(table[key])
		for i := 0; i < len(list) && err == nil; i++ {
			if err = read(row, list[i]); err != nil {
				err = fmt.Errorf("item %d: %w", i+1, err)
			}
		}
		if err != nil {
			return tomlKeyError(key, err)
		}
	}
	return nil
}

func (t *tomlReader) quadraticTerm(row int, item any) error {
	fields, err := tomlListOf(item, 3, "items, [entry, entry, coefficient]")
	if err != nil {
		return err
	}
	term := model.QuadraticTerm{Row: row}
	if term.Coef, err = tomlFinite(fields[2]); err != nil {
		return err
	}
	for k, entry := range [2]*model.Entry{&term.Left, &term.Right} {
		e, err := t.linear(fields[k])
		if err != nil {
			return err
		}
		if len(e.Terms) != 1 || e.Constant != 0 || e.Terms[0].Index == expr.Whole {
			return fmt.Errorf(`expected one entry, such as "x[0]", found %s`, tomlDescribe(fields[k]))
		}
		*entry, term.Coef = model.Entry{Variable: e.Terms[0].Variable, Index: e.Terms[0].Index}, term.Coef*e.Terms[0].Coef
	}
	t.problem.Quadratic = append(t.problem.Quadratic, term)
	return nil
}

func (t *tomlReader) outerTerm(row int, item any) error {
	k, weight, vector, err := t.weighted(item, "vector", func(v model.Variable) int { return v.Size })
	if err == nil && vector == nil {
		err = errors.New("it needs a vector")
	}
	t.problem.Outer = append(t.problem.Outer, model.OuterTerm{Row: row, Variable: k, Vector: vector, Coef: weight})
	return err
}

func (t *tomlReader) entropyTerm(_ int, item any) error {
	k, weight, reference, err := t.weighted(item, "reference", func(v model.Variable) int { return v.Cone.Len(v.Size) })
	t.problem.Entropy = append(t.problem.Entropy, model.EntropyTerm{Variable: k, Weight: weight, Reference: reference})
	return err
}

// weighted reads a table with a variable, a weight, and maybe so many numbers under another key.
func (t *tomlReader) weighted(item any, key string, count func(model.Variable) int) (k int, weight float64, numbers []float64, err error) {
	table, err := newTOMLTable(item, []string{"variable", "weight", key})
	if err != nil {
		return 0, 0, nil, err
	}
	name, err := table.text("variable")
	k, unknown := t.scope.Find(name)
	weight, notNumber := tomlFinite(table["weight"])
	if err = cmp.Or(err, unknown, tomlKeyError("weight", notNumber)); err == nil && table.has(key) {
		numbers, err = tomlNumbers(table[key], count(t.problem.Variables[k]))
		err = tomlKeyError(key, err)
	}
	return k, weight, numbers, err
}

// tomlExtras holds a problem's terms of those kinds by their row, for the writer.
type tomlExtras struct {
	quadratic map[int][]model.QuadraticTerm
	outer     map[int][]model.OuterTerm
}

func newTOMLExtras(p *model.Problem) tomlExtras {
	x := tomlExtras{map[int][]model.QuadraticTerm{}, map[int][]model.OuterTerm{}}
	for _, t := range p.Quadratic {
		x.quadratic[t.Row] = append(x.quadratic[t.Row], t)
	}
	for _, t := range p.Outer {
		x.outer[t.Row] = append(x.outer[t.Row], t)
	}
	return x
}

func (t *tomlWriter) extraTerms(row int) {
	entry := func(e model.Entry) string {
		return t.linear(expr.Linear{Terms: []model.Term{{Variable: e.Variable, Index: e.Index, Coef: 1}}})
	}
	writeTOMLList(t, "quadratic", t.extras.quadratic[row], func(q model.QuadraticTerm) {
		t.printf("[%s, %s, %s]", entry(q.Left), entry(q.Right), tomlFloat(q.Coef))
	})
	writeTOMLList(t, "outer", t.extras.outer[row], func(o model.OuterTerm) { t.weighted(o.Variable, o.Coef, "vector", o.Vector) })
	if row == model.InObjective {
		writeTOMLList(t, "entropy", t.problem.Entropy, func(e model.EntropyTerm) { t.weighted(e.Variable, e.Weight, "reference", e.Reference) })
	}
}

func writeTOMLList[T any](t *tomlWriter, key string, items []T, write func(T)) {
	if len(items) == 0 {
		return
	}
	t.printf("%s = [\n", key)
	for _, item := range items {
		t.printf("  ")
		write(item)
		t.printf(",\n")
	}
	t.printf("]\n")
}

func (t *tomlWriter) weighted(variable int, weight float64, key string, numbers []float64) {
	t.printf("{ variable = %s, weight = %s", t.quote(t.problem.Variables[variable].Name), tomlFloat(weight))
	if numbers != nil {
		t.printf(", ")
		t.numbers(key, numbers)
	}
	t.printf(" }")
}
