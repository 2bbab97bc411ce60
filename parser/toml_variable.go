package parser

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

func (t *tomlReader) variable(value any) error {
	table, err := newTOMLSection(value, "name", "cone", "size", "min", "max", "auxiliary")
	if err != nil {
		return err
	}
	var v model.Variable
	if v.Name, err = table.text("name"); err != nil {
		return err
	}
	if v.Name == "" {
		return errors.New("it needs a name")
	}
	rows, cols := 0, 1
	_, isMatrix := table["size"].([]any)
	if isMatrix {
		if rows, cols, err = tomlDims(table["size"]); err != nil {
			return tomlKeyError("size", err)
		}
		table["size"] = int64(rows) * int64(cols)
	}
	if v.Cone, v.Size, err = t.shape(table, cones.All()); err != nil {
		return err
	}
	if isMatrix && v.Cone > model.NonNeg {
		return tomlKeyError("size", fmt.Errorf("that of a %v variable is one number; only free and nonneg take [rows, columns]", v.Cone))
	}
	if v.Lower, err = tomlBounds(table["min"], v, -1); err != nil {
		return tomlKeyError("min", err)
	}
	if v.Upper, err = tomlBounds(table["max"], v, 1); err != nil {
		return tomlKeyError("max", err)
	}
	if err := table.listIfAuxiliary(&t.problem.Auxiliary.Variables, len(t.problem.Variables)); err != nil {
		return err
	}
	return tomlKeyError("name", t.scope.Declare(v, cols))
}

// shape reads the keys cone, which lies from first to last, and size.
func (t *tomlReader) shape(table tomlTable, allowed []model.Cone) (model.Cone, int, error) {
	word, err := table.text("cone")
	if err != nil {
		return 0, 0, err
	}
	cone, err := tomlCone(word, allowed)
	if err != nil {
		return 0, 0, tomlKeyError("cone", err)
	}
	size, err := tomlInt(table["size"])
	if err == nil {
		err = cone.CheckSize(size)
	}
	if err == nil {
		err = t.memory.charge(size, tomlBytesPerEntry)
	}
	return cone, size, tomlKeyError("size", err)
}

func tomlCone(word string, allowed []model.Cone) (model.Cone, error) {
	var names []string
	for _, cone := range allowed {
		if strings.EqualFold(strings.TrimSpace(word), cone.String()) {
			return cone, nil
		}
		names = append(names, cone.String())
	}
	if word == "" {
		return 0, fmt.Errorf("expected one of %s", strings.Join(names, ", "))
	}
	return 0, expr.Unknown("cone", word, names)
}

// tomlBounds reads a variable's min (side -1) or max (side 1). One number for all
// entries stays a list of one until expandTOML.
func tomlBounds(value any, v model.Variable, side int) ([]float64, error) {
	if value == nil {
		return nil, nil
	}
	if v.Cone > model.NonNeg {
		return nil, fmt.Errorf("only free and nonneg variables take bounds; state those of a %v variable as constraints", v.Cone)
	}
	list, ok := value.([]any)
	if !ok {
		bound, err := tomlLimit(value, side)
		return []float64{bound}, err
	}
	if len(list) != v.Size {
		return nil, fmt.Errorf("the list has %d numbers, and the variable has size %d", len(list), v.Size)
	}
	bounds := make([]float64, len(list))
	for i, item := range list {
		var err error
		if bounds[i], err = tomlLimit(item, side); err != nil {
			return nil, fmt.Errorf("[%d]: %w", i, err)
		}
	}
	return bounds, nil
}

// tomlLimit reads a number that may be infinite on its own side.
func tomlLimit(value any, side int) (float64, error) {
	if v, ok := value.(float64); ok && math.IsInf(v, side) {
		return v, nil
	}
	return tomlFinite(value)
}
