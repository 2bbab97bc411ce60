package solution

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// A value is read in two steps: the problem gives its name and shape, and the file its numbers.

func isUnread(v Value) bool { return v.Data == nil && v.Factor == nil }
func isRead(v Value) bool   { return !isUnread(v) }

func variableShapes(p *model.Problem) []Value {
	values := make([]Value, len(p.Variables))
	for k, v := range p.Variables {
		values[k] = Value{Name: v.Name, Cone: v.Cone, Size: v.Size}
	}
	return values
}

func multiplierShapes(p *model.Problem) []Value {
	values := make([]Value, len(p.ConeConstraints))
	for k, c := range p.ConeConstraints {
		values[k] = Value{Name: cmp.Or(c.Dual, c.Name), Cone: c.Cone, Size: c.Size}
	}
	return values
}

// readVariables reads the point, and the cone multipliers that are listed with it.
func (r *File) readVariables(object jsonValue, p *model.Problem) error {
	values, multipliers := variableShapes(p), multiplierShapes(p)
	var duals []int
	for k := range multipliers {
		if p.ConeConstraints[k].Dual != "" {
			values, duals = append(values, multipliers[k]), append(duals, k)
		}
	}
	if err := readNamedValues(object, values); err != nil {
		return err
	}
	n := len(p.Variables)
	for i, k := range duals {
		multipliers[k] = values[n+i]
	}
	if slices.ContainsFunc(multipliers, isRead) {
		r.ConeMultipliers = multipliers
	}
	if !slices.ContainsFunc(values[:n], isRead) {
		return nil
	}
	r.Variables = values[:n:n]
	return checkAllRead(object, r.Variables)
}

// readNamedValues fills in the values that the object names.
func readNamedValues(object jsonValue, values []Value) error {
	if !object.is('{') {
		return object.errorf("expected an object that maps names to values")
	}
	// Names that are not UTF-8 can look alike in JSON; those come in the problem's order.
	waiting := make(map[string][]int, len(values))
	for k, v := range values {
		name := string([]rune(v.Name))
		waiting[name] = append(waiting[name], k)
	}
	for name, value := range object.members() {
		positions, known := waiting[name]
		if !known {
			return value.errorf("the problem has no variable %s", textio.Quote([]byte(name)))
		}
		if len(positions) == 0 {
			return value.errorf("%q is given twice", name)
		}
		waiting[name] = positions[1:]
		if err := values[positions[0]].read(value); err != nil {
			return fmt.Errorf("%q: %w", name, err)
		}
	}
	return nil
}

func checkAllRead(object jsonValue, values []Value) error {
	if k := slices.IndexFunc(values, isUnread); k >= 0 {
		return object.errorf("the problem's variable %q is missing", values[k].Name)
	}
	return nil
}

func (r *File) readConeMultipliers(list jsonValue, p *model.Problem) error {
	items, err := list.list(len(p.ConeConstraints), "cone constraints")
	if err != nil || len(items) == 0 {
		return err
	}
	if r.ConeMultipliers == nil {
		r.ConeMultipliers = multiplierShapes(p)
	}
	for k, item := range items {
		z := &r.ConeMultipliers[k]
		switch named := item.is('"'); {
		case named && isUnread(*z):
			err = item.errorf("no multiplier %s of this constraint is among the variables", textio.Quote(item.text[1:len(item.text)-1]))
		case !named && isRead(*z):
			err = item.errorf("it is given both here and as the variable %q", z.Name)
		case !named:
			err = z.read(item)
		}
		if err != nil {
			return fmt.Errorf("cone constraint %d: %w", k+1, err)
		}
	}
	return nil
}

// read fills in the numbers of a value that has its shape.
func (v *Value) read(value jsonValue) (err error) {
	switch parts := v.Cone.Parts(); {
	case parts == 0:
		v.Data, err = value.appendNumbers(nil, v.Size)
	case parts == 1 && value.is('{'):
		v.Factor, err = appendJSONRows([]float64{}, value.member("factor"), v.Size, -1)
	case parts == 1:
		v.Data, err = appendJSONRows(nil, value, v.Size, v.Size)
	case parts == 2 && !value.member("factor").absent():
		var matrices []jsonValue
		if matrices, err = value.member("factor").member("parts").list(parts, "parts"); err == nil {
			v.Factor, err = appendJSONRows([]float64{}, matrices[0], v.Size, -1)
		}
		if err == nil {
			v.Factor, err = appendJSONRows(v.Factor, matrices[1], v.Size, len(v.Factor)/v.Size)
		}
	default:
		var matrices []jsonValue
		matrices, err = value.member("parts").list(parts, "parts")
		for i := 0; i < len(matrices) && err == nil; i++ {
			v.Data, err = appendJSONRows(v.Data, matrices[i], v.Size, v.Size)
		}
	}
	if err != nil {
		return fmt.Errorf("%w (the cone is %v, of size %d)", err, v.Cone, v.Size)
	}
	return nil
}

// appendJSONRows appends a matrix. A negative width stands for that of its first row.
func appendJSONRows(dst []float64, matrix jsonValue, height, width int) ([]float64, error) {
	rows, err := matrix.list(height, "rows")
	for i := 0; i < len(rows) && err == nil; i++ {
		before := len(dst)
		dst, err = rows[i].appendNumbers(dst, width)
		if width = len(dst) - before; i == 0 && err == nil {
			// A number and its comma take two bytes, so a short text reserves little.
			dst = slices.Grow(dst, min((height-1)*width, len(matrix.text)/2))
		}
	}
	return dst, err
}
