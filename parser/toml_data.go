package parser

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

// tomlData is a named number, vector or matrix, by its nonzero entries.
type tomlData struct {
	rows, cols int
	i, j       []int
	values     []float64
}

func (t *tomlReader) data(value any) error {
	table, ok := value.(map[string]any)
	if !ok {
		return fmt.Errorf("expected a table such as { b = [1, 2] }, found %s", tomlDescribe(value))
	}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		var d tomlData
		err := d.read(table[name])
		if err == nil {
			err = t.scope.Define(name, d.rows, d.cols, d.i, d.j, d.values)
		}
		if err != nil {
			return &tomlFault{name, fmt.Errorf("%q: %w", expr.Shorten(name), err)}
		}
	}
	return nil
}

func (d *tomlData) add(i, j int, value float64) {
	if value != 0 {
		d.i, d.j, d.values = append(d.i, i), append(d.j, j), append(d.values, value)
	}
}

func (d *tomlData) read(value any) error {
	list, isList := value.([]any)
	if _, isTable := value.(map[string]any); isTable {
		return d.sparse(value)
	} else if !isList {
		list = []any{value}
	} else if len(list) == 0 {
		return errors.New("the list is empty")
	}
	first, isMatrix := list[0].([]any)
	if d.rows, d.cols = len(list), max(len(first), 1); !isMatrix {
		numbers, err := tomlNumbers(list, d.rows)
		for i, v := range numbers {
			d.add(i, 0, v)
		}
		return err
	}
	for i, row := range list {
		numbers, err := tomlNumbers(row, d.cols)
		if err != nil {
			return fmt.Errorf("row %d: %w", i, err)
		}
		for j, v := range numbers {
			d.add(i, j, v)
		}
	}
	return nil
}

func (d *tomlData) sparse(value any) error {
	table, err := newTOMLTable(value, []string{"size", "entries", "symmetric"})
	if err != nil {
		return err
	}
	if d.rows, d.cols, err = tomlDims(table["size"]); err != nil {
		return fmt.Errorf("size: %w", err)
	}
	symmetric, err := table.flag("symmetric")
	if err == nil && symmetric && d.rows != d.cols {
		err = errors.New("a symmetric matrix has the size [n, n]")
	}
	shape := tomlShape{rows: 1, cols: d.rows}
	if _, isMatrix := table["size"].([]any); isMatrix {
		shape = tomlShape{rows: d.rows, cols: d.cols, matrix: true, mirrored: symmetric}
	}
	return cmp.Or(err, shape.eachEntry(table["entries"], func(i, j int, value any) error {
		v, err := tomlFinite(value)
		if shape.matrix {
			d.add(i, j, v)
		}
		if !shape.matrix || symmetric && i != j {
			d.add(j, i, v)
		}
		return err
	}))
}

// tomlDims reads a size that is one number, for a column, or [rows, columns].
func tomlDims(value any) (rows, cols int, err error) {
	list, isList := value.([]any)
	if !isList {
		list = []any{value, int64(1)}
	} else if len(list) != 2 {
		return 0, 0, fmt.Errorf("expected a number or [rows, columns], found %s", tomlDescribe(value))
	}
	rows, err = tomlInt(list[0])
	cols, other := tomlInt(list[1])
	return rows, cols, cmp.Or(err, other, model.Free.CheckSize(rows), model.Free.CheckSize(cols))
}
