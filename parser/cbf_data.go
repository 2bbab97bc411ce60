package parser

import (
	"math"
	"sort"
	"strconv"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// cbfPart is one part of the place that a line of coefficients names.
type cbfPart uint8

const (
	cbfRow      cbfPart = iota // a scalar constraint
	cbfLMI                     // a matrix constraint
	cbfScalar                  // a scalar variable
	cbfMatrix                  // a matrix variable, and a position in it
	cbfLMIEntry                // a position in the matrix constraint
)

// data reads an item of coefficients.
func (r *cbfReader) data() error {
	switch r.keyword {
	case "OBJFCOORD":
		return r.coordinates(&r.objective, 4, cbfMatrix)
	case "OBJACOORD":
		return r.coordinates(&r.objective, 2, cbfScalar)
	case "OBJBCOORD":
		if err := r.expect(1); err != nil {
			return err
		}
		return r.coordinate(&r.objective, nil)
	case "FCOORD":
		return r.coordinates(&r.rows, 5, cbfRow, cbfMatrix)
	case "ACOORD":
		return r.coordinates(&r.rows, 3, cbfRow, cbfScalar)
	case "BCOORD":
		return r.coordinates(&r.rows, 2, cbfRow)
	case "HCOORD":
		return r.coordinates(&r.lmiValues, 5, cbfLMI, cbfScalar, cbfLMIEntry)
	case "DCOORD":
		return r.coordinates(&r.lmiValues, 4, cbfLMI, cbfLMIEntry)
	}
	return r.Errorf("unknown keyword %s", textio.Quote(r.fields[0]))
}

func (r *cbfReader) coordinates(dst *cellTable, fields int, parts ...cbfPart) error {
	return r.body(fields, func() error { return r.coordinate(dst, parts) })
}

// coordinate reads a line that has the given parts and then a value.
func (r *cbfReader) coordinate(dst *cellTable, parts []cbfPart) (err error) {
	c := cell{variable: noVariable}
	if c.value, err = r.number(r.fields[len(r.fields)-1]); err != nil {
		return err
	}
	f := r.fields
	for _, part := range parts {
		var k int
		switch part {
		case cbfRow:
			k, err = r.index(f[0], "constraint", 0, r.rowCount-1)
			c.group = int32(k)
		case cbfLMI:
			k, err = r.index(f[0], "PSD constraint", 0, len(r.lmiOrders)-1)
			c.group = int32(k)
		case cbfScalar:
			err = r.scalar(&c, f[0])
		case cbfMatrix:
			err = r.matrixEntry(&c, f)
		case cbfLMIEntry:
			n := r.lmiOrders[c.group]
			var i, j int
			i, j, err = r.position(f, 0, n)
			c.entry = i*n + j
		}
		if err != nil {
			return err
		}
		f = f[1:]
	}
	return dst.add(r.lineSource, c)
}

func (r *cbfReader) scalar(c *cell, field []byte) error {
	j, err := r.index(field, "variable", 0, r.variableCount-1)
	if err != nil {
		return err
	}
	k := sort.Search(len(r.variables), func(k int) bool { return r.variables[k].start > j }) - 1
	c.variable, c.index = int32(k), j-r.variables[k].start
	return nil
}

func (r *cbfReader) matrixEntry(c *cell, fields [][]byte) error {
	k, err := r.index(fields[0], "PSD variable", 0, len(r.matrixOrders)-1)
	if err != nil {
		return err
	}
	n := r.matrixOrders[k]
	i, j, err := r.position(fields[1:], 0, n)
	if err != nil {
		return err
	}
	c.variable, c.index = int32(len(r.variables)+k), i*n+j
	if i != j { // the value stands on both sides of the diagonal
		if c.value *= 2; math.IsInf(c.value, 0) {
			return r.Errorf("the value is too large: off the diagonal it counts twice")
		}
	}
	return nil
}

func (r *cbfReader) problem() (*model.Problem, error) {
	if len(r.variables)+len(r.matrixOrders) == 0 {
		return nil, r.ended("any variable is declared in VAR or PSDVAR")
	}
	if err := r.checkDeclared(); err != nil {
		return nil, err
	}
	groups := [...]int{1, r.rowCount, len(r.lmiOrders)}
	for k, table := range [...]*cellTable{&r.objective, &r.rows, &r.lmiValues} {
		if err := table.sort(r.lineSource, groups[k]); err != nil {
			return nil, err
		}
	}
	p := &model.Problem{Name: r.stem(), Objective: &model.Objective{Sense: r.sense}}
	p.Objective.Terms, p.Objective.Constant = r.objective.linear(0)
	r.addVariables(p)
	r.addConstraints(p)
	return p, nil
}

func (b cbfBlock) modelCone() model.Cone {
	switch b.cone {
	case "L+":
		return model.NonNeg
	case "Q":
		return model.SOC
	case "QR":
		return model.RotatedSOC
	}
	return model.Free
}

func (b cbfBlock) isLinear() bool { return b.modelCone() <= model.NonNeg }

func (r *cbfReader) addVariables(p *model.Problem) {
	p.Variables = make([]model.Variable, 0, len(r.variables)+len(r.matrixOrders))
	for k, b := range r.variables {
		v := model.Variable{Name: "x" + strconv.Itoa(k), Cone: b.modelCone(), Size: b.size}
		if b.cone == "L=" {
			v.Lower = make([]float64, b.size)
		}
		if b.cone == "L=" || b.cone == "L-" {
			v.Upper = make([]float64, b.size)
		}
		p.Variables = append(p.Variables, v)
	}
	for k, n := range r.matrixOrders {
		p.Variables = append(p.Variables, model.Variable{Name: "X" + strconv.Itoa(k), Cone: model.PSD, Size: n})
	}
}

func (r *cbfReader) addConstraints(p *model.Problem) {
	rows, cones := 0, len(r.lmiOrders)
	for _, b := range r.constraints {
		if b.isLinear() {
			rows += b.size
		} else {
			cones++
		}
	}
	p.Rows = make([]model.Row, 0, rows)
	p.ConeConstraints = make([]model.ConeConstraint, 0, cones)
	for _, b := range r.constraints {
		if !b.isLinear() {
			c := model.ConeConstraint{Cone: b.modelCone(), Size: b.size}
			r.rows.fill(&c, b.start, b.start+b.size)
			p.ConeConstraints = append(p.ConeConstraints, c)
			continue
		}
		for i := b.start; i < b.start+b.size; i++ {
			terms, constant := r.rows.linear(i)
			row := model.Row{Terms: terms, Min: math.Inf(-1), Max: math.Inf(1)}
			if b.cone == "L+" || b.cone == "L=" {
				row.Min = 0 - constant // not -constant, which would give -0
			}
			if b.cone == "L-" || b.cone == "L=" {
				row.Max = 0 - constant
			}
			p.Rows = append(p.Rows, row)
		}
	}
	for k, n := range r.lmiOrders {
		c := model.ConeConstraint{Cone: model.PSD, Size: n}
		r.lmiValues.fill(&c, k, k+1)
		p.ConeConstraints = append(p.ConeConstraints, c)
	}
}
