package conic

import (
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/model"
)

// Matrix is a sparse matrix by columns. Entries at one place add up.
type Matrix struct {
	Starts []int32 // column j is Starts[j] up to Starts[j+1]; empty for a zero matrix
	Rows   []int32
	Values []float64
}

// Program is a problem with len(C) variables and len(B) rows.
type Program struct {
	Zero, NonNeg int     // the rows in the zero cone and in the orthant
	SOC, PSD     []int32 // the sizes and the orders; one of 0 is no cone

	A, P         Matrix // only the upper triangle of P is read
	B, C         []float64
	Lower, Upper []float64 // each nil, or as long as C
}

// each visits the entries that are not zero, by columns.
func (m *Matrix) each(visit func(i, j int, v float64)) {
	for j := 0; j+1 < len(m.Starts); j++ {
		for k := m.Starts[j]; k < m.Starts[j+1]; k++ {
			if v := m.Values[k]; v != 0 {
				visit(int(m.Rows[k]), j, v)
			}
		}
	}
}

func (m *Matrix) check(name string, rows, columns int) error {
	switch {
	case len(m.Rows) != len(m.Values):
		return fmt.Errorf("%s has %d row indices for %d values", name, len(m.Rows), len(m.Values))
	case len(m.Starts) == 0 && len(m.Rows) == 0:
		return nil
	case len(m.Starts) != columns+1:
		return fmt.Errorf("%s has %d columns, and c has %d entries", name, len(m.Starts)-1, columns)
	case m.Starts[0] != 0 || int(m.Starts[columns]) != len(m.Rows):
		return fmt.Errorf("the columns of %s do not span its %d entries", name, len(m.Rows))
	}
	for j := range columns {
		from, to := int(m.Starts[j]), int(m.Starts[j+1])
		if to < from || to > len(m.Rows) {
			return fmt.Errorf("column %d of %s runs from entry %d to entry %d, of %d", j, name, from, to, len(m.Rows))
		}
		for k := from; k < to; k++ {
			if i := int(m.Rows[k]); i < 0 || i >= rows {
				return fmt.Errorf("column %d of %s names row %d, of %d", j, name, i, rows)
			} else if !finite(m.Values[k]) {
				return fmt.Errorf("%s[%d, %d] is %v", name, i, j, m.Values[k])
			}
		}
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// check returns the first fault, with its place counted from 0 as the arrays' owner counts.
func (g *Program) check() error {
	if len(g.C) == 0 {
		return errors.New("c is empty, so the problem has no variables")
	}
	if err := g.checkCones(); err != nil {
		return err
	}
	for j, c := range g.C {
		if !finite(c) {
			return fmt.Errorf("c[%d] is %v", j, c)
		}
	}
	for i, b := range g.B {
		switch absent := i >= g.Zero && i < g.Zero+g.NonNeg && b >= model.NoBound; {
		case !finite(b) && !absent:
			return fmt.Errorf("b[%d] is %v", i, b)
		case i < g.Zero && math.Abs(b) >= model.NoBound: // one side of the row would be dropped
			return fmt.Errorf("b[%d] is %v, and that of an equation must be below %g in magnitude", i, b, model.NoBound)
		}
	}
	if err := g.A.check("A", len(g.B), len(g.C)); err != nil {
		return err
	}
	return g.P.check("P", len(g.C), len(g.C))
}

func (g *Program) checkCones() error {
	rows := float64(g.Zero) + float64(g.NonNeg) // exact as far as any b reaches, and it cannot wrap round
	least := min(g.Zero, g.NonNeg)
	for cone, size := range g.cones {
		least = min(least, size)
		if n := float64(size); cone == model.PSD {
			rows += n * (n + 1) / 2
		} else {
			rows += n
		}
	}
	if least < 0 {
		return fmt.Errorf("a cone has the size %d", least)
	}
	if rows != float64(len(g.B)) {
		return fmt.Errorf("the cones have %.0f rows, and b has %d entries", rows, len(g.B))
	}
	return nil
}

// cones yields the cones that become cone constraints, with their sizes.
func (g *Program) cones(yield func(model.Cone, int) bool) {
	for _, size := range g.SOC {
		if size != 0 && !yield(model.SOC, int(size)) {
			return
		}
	}
	for _, order := range g.PSD {
		if order != 0 && !yield(model.PSD, int(order)) {
			return
		}
	}
}

// place is where a row of A lies in a cone constraint.
type place struct {
	i, j  int     // the entry of the upper triangle; a vector's is (0, j)
	scale float64 // the row is that entry times scale
}

// places yields a cone's places in the order of its rows.
func places(cone model.Cone, size int) func(func(place) bool) {
	return func(yield func(place) bool) {
		rows := 1
		if cone == model.PSD {
			rows = size
		}
		for i := range rows {
			for j := i; j < size; j++ {
				at := place{i, j, 1}
				if cone == model.PSD && i != j {
					at.scale = math.Sqrt2
				}
				if !yield(at) {
					return
				}
			}
		}
	}
}
