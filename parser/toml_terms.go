package parser

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

// tomlAsymmetry is the difference, relative to the largest entry, up to which
// mirrored entries count as equal: a computed matrix is symmetric only to rounding.
const tomlAsymmetry = 1e-12

// terms reads a table of coefficients, in the order of the variables.
func (t *tomlReader) terms(value any) ([]model.Term, error) {
	table, ok := value.(map[string]any)
	if !ok {
		return nil, fmt.Errorf("expected a table such as { x = [1, 2] }, found %s", tomlDescribe(value))
	}
	var positions []int
	for _, name := range slices.Sorted(maps.Keys(table)) {
		k, err := t.scope.Find(name)
		if err != nil {
			return nil, err
		}
		positions = append(positions, k)
	}
	slices.Sort(positions)
	var c tomlCoefficient
	for _, k := range positions {
		c.position, c.Variable = k, t.problem.Variables[k]
		if err := c.read(table[c.Name]); err != nil {
			return nil, fmt.Errorf("%q: %w", expr.Shorten(c.Name), err)
		}
	}
	return c.terms, nil
}

// tomlCoefficient appends the terms of one variable's coefficient.
type tomlCoefficient struct {
	model.Variable
	position int
	terms    []model.Term
}

func (c *tomlCoefficient) add(part, i, j int, coef float64) {
	if coef != 0 {
		c.terms = append(c.terms, model.Term{Variable: c.position, Index: (part*c.Size+i)*c.Size + j, Coef: coef})
	}
}

func (c *tomlCoefficient) read(value any) error {
	if _, isTable := value.(map[string]any); !isTable || c.Cone.Parts() == 0 {
		return c.part(0, value)
	}
	table, err := newTOMLTable(value, []string{"entries", "parts"})
	if err != nil {
		return err
	}
	if form, err := table.oneOf("entries", "parts"); err != nil {
		return err
	} else if form == "entries" {
		return c.sparse(0, table["entries"])
	}
	parts, err := tomlListOf(table["parts"], c.Cone.Parts(), "matrices")
	if err != nil {
		return fmt.Errorf("parts: %w", err)
	}
	for part, matrix := range parts {
		if err := c.part(part, matrix); err != nil {
			return fmt.Errorf("part %d: %w", part, err)
		}
	}
	return nil
}

// part reads a vector or one real matrix, dense or sparse.
func (c *tomlCoefficient) part(part int, value any) error {
	switch value.(type) {
	case map[string]any:
		table, err := newTOMLTable(value, []string{"entries"})
		if err != nil {
			return err
		}
		return c.sparse(part, table["entries"])
	case int64, float64:
		if c.Size == 1 && part == 0 {
			coef, err := tomlFinite(value)
			c.add(0, 0, 0, coef)
			return err
		}
	}
	if c.Cone.Parts() > 0 {
		return c.matrix(part, value)
	}
	numbers, err := tomlNumbers(value, c.Size)
	for i, coef := range numbers {
		c.add(0, 0, i, coef)
	}
	return err
}

func tomlNumbers(value any, n int) ([]float64, error) {
	list, err := tomlListOf(value, n, "numbers")
	if err != nil {
		return nil, err
	}
	numbers := make([]float64, n)
	for i, item := range list {
		if numbers[i], err = tomlFinite(item); err != nil {
			return nil, fmt.Errorf("entry %d: %w", i, err)
		}
	}
	return numbers, nil
}

func (c *tomlCoefficient) matrix(part int, value any) error {
	rows, err := tomlListOf(value, c.Size, "rows")
	if err != nil {
		return err
	}
	m, largest := make([][]float64, c.Size), 0.0
	for i, row := range rows {
		if m[i], err = tomlNumbers(row, c.Size); err != nil {
			return fmt.Errorf("row %d: %w", i, err)
		}
		largest = max(largest, slices.Max(m[i]), -slices.Min(m[i]))
	}
	mirror, symmetry := 1.0, "symmetric"
	if part > 0 {
		mirror, symmetry = -1, "antisymmetric"
	}
	for i := range m {
		for j := i; j < len(m); j++ {
			switch above, below := m[i][j], mirror*m[j][i]; {
			case math.Abs(above-below) > tomlAsymmetry*largest:
				return fmt.Errorf("the matrix is not %s: entry (%d,%d) is %v and entry (%d,%d) is %v", symmetry, i, j, m[i][j], j, i, m[j][i])
			case i < j:
				c.add(part, i, j, above+below)
			case part == 0:
				c.add(part, i, j, above)
			}
		}
	}
	return nil
}

func (c *tomlCoefficient) sparse(part int, value any) error {
	return tomlShapeOf(c.Cone, c.Size).eachEntry(value, func(i, j int, value any) error {
		coef, err := tomlFinite(value)
		switch {
		case err != nil:
			return err
		case part > 0 && i == j && coef != 0:
			return errors.New("the diagonal of an antisymmetric part is zero")
		case part > 0 && i > j:
			coef *= -2
		case c.Cone.Parts() > 0 && i != j:
			coef *= 2
		}
		c.add(part, min(i, j), max(i, j), coef)
		return nil
	})
}

// tomlShape is that of a sparse list. A vector is one row.
type tomlShape struct {
	rows, cols       int
	matrix, mirrored bool
}

func tomlShapeOf(cone model.Cone, size int) tomlShape {
	return tomlShape{rows: size, cols: size, matrix: cone.Parts() > 0, mirrored: cone.Parts() > 0}
}

// eachEntry visits a sparse list: [i, j, value] for a matrix, or [j, value] for
// a vector, where i is 0. A position, or its mirror image, may come only once.
func (s tomlShape) eachEntry(value any, visit func(i, j int, value any) error) error {
	list, err := tomlList(value)
	if err != nil {
		return fmt.Errorf("entries: %w", err)
	}
	seen := make(map[[2]int]int, len(list))
	for k, item := range list {
		i, j, last, err := s.entry(item)
		position := [2]int{i, j}
		if s.mirrored {
			position = [2]int{min(i, j), max(i, j)}
		}
		if earlier := seen[position]; err == nil && earlier > 0 {
			err = fmt.Errorf("item %d sets the same position", earlier)
			if s.mirrored && i != j {
				err = fmt.Errorf("%w (one item sets both (%d,%d) and (%d,%d))", err, i, j, j, i)
			}
		}
		if err == nil {
			err = visit(i, j, last)
		}
		if err != nil {
			return fmt.Errorf("item %d of entries: %w", k+1, err)
		}
		seen[position] = k + 1
	}
	return nil
}

func (s tomlShape) entry(item any) (i, j int, value any, err error) {
	sizes, what := []int{s.cols}, "items, [index, value]"
	if s.matrix {
		sizes, what = []int{s.rows, s.cols}, "items, [row, column, value]"
	}
	fields, err := tomlListOf(item, len(sizes)+1, what)
	if err != nil {
		return 0, 0, nil, err
	}
	for k, size := range sizes {
		i = j
		if j, err = tomlInt(fields[k]); err != nil {
			return 0, 0, nil, err
		}
		if j < 0 || j >= size {
			return 0, 0, nil, fmt.Errorf("index %d is out of range: indices run from 0 to %d", j, size-1)
		}
	}
	return i, j, fields[len(sizes)], nil
}
