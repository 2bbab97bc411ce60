package compare

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// conicForm is a problem as the solver libraries are given it:
//
//	optimise x'Px/2 + cost'x + constant
//	with lower <= x <= upper, rowMin <= Ax <= rowMax, and Gx + h in the cones
//
// The second-order cones come first. A matrix is its upper triangle by columns, with
// the entries off the diagonal times √2.
type conicForm struct {
	Maximise bool    `json:"maximise"`
	Constant float64 `json:"constant"`
	SOC      []int   `json:"soc"`
	PSD      []int   `json:"psd"`
	Lengths  []int   `json:"lengths"` // of the arrays that follow this header

	cost, lower, upper, rowMin, rowMax, h []float64
	p, a, g                               triplets // of p, the upper triangle

	variables []model.Variable
	first     []int // the column of each variable's first entry
}

// triplets lists a row, a column and a value for each entry. Equal places add up.
type triplets []float64

func (t *triplets) add(i, j int, v float64) { *t = append(*t, float64(i), float64(j), v) }

// packed returns the place of an entry of a cone's layout, and the factor by which
// it is scaled there.
func packed(cone model.Cone, size, index int) (place int, factor float64) {
	if cone != model.PSD {
		return index, 1
	}
	i, j := min(index/size, index%size), max(index/size, index%size)
	if i == j {
		return j*(j+1)/2 + i, 1
	}
	return j*(j+1)/2 + i, math.Sqrt2
}

func packedLength(cone model.Cone, size int) int {
	if cone == model.PSD {
		return size * (size + 1) / 2
	}
	return size
}

func (f *conicForm) column(t model.Term) (column int, coef float64) {
	v := &f.variables[t.Variable]
	place, factor := packed(v.Cone, v.Size, t.Index)
	return f.first[t.Variable] + place, t.Coef / factor
}

// newConicForm restates a problem from a file in one of the exchange formats, which
// has no quadratic row.
func newConicForm(p *model.Problem) *conicForm {
	f := &conicForm{SOC: []int{}, PSD: []int{}, variables: p.Variables}
	for _, v := range p.Variables {
		f.addColumns(v)
	}
	f.cost = make([]float64, len(f.lower))
	if o := p.Objective; o != nil {
		f.Maximise, f.Constant = o.Sense == model.Max, o.Constant
		for _, t := range o.Terms {
			j, coef := f.column(t)
			f.cost[j] += coef
		}
	}
	for _, t := range p.Quadratic {
		i, j := f.first[t.Left.Variable]+t.Left.Index, f.first[t.Right.Variable]+t.Right.Index
		if i == j {
			t.Coef *= 2
		}
		f.p.add(min(i, j), max(i, j), t.Coef)
	}
	for i, row := range p.Rows {
		f.rowMin, f.rowMax = append(f.rowMin, row.Min), append(f.rowMax, row.Max)
		for _, t := range row.Terms {
			j, coef := f.column(t)
			f.a.add(i, j, coef)
		}
	}
	for _, cone := range []model.Cone{model.NonNeg, model.SOC, model.RotatedSOC, model.PSD} {
		for _, c := range p.ConeConstraints {
			if c.Cone == cone {
				f.addConstraint(c)
			}
		}
		for k, v := range p.Variables {
			if v.Cone == cone && cone != model.NonNeg {
				add := f.addCone(cone, v.Size)
				for i := range packedLength(cone, v.Size) {
					add(i, f.first[k]+i, 1)
				}
			}
		}
	}
	return f
}

func (f *conicForm) addColumns(v model.Variable) {
	f.first = append(f.first, len(f.lower))
	for i := range packedLength(v.Cone, v.Size) {
		lo, hi := cones.Bounds(&v, i)
		f.lower, f.upper = append(f.lower, lo), append(f.upper, hi)
	}
}

// noColumn is the column of a constant.
const noColumn = -1

func (f *conicForm) addConstraint(c model.ConeConstraint) {
	add := f.addCone(c.Cone, c.Size)
	for _, t := range c.Terms {
		place, factor := packed(c.Cone, c.Size, t.Entry)
		j, coef := f.column(t.Term)
		add(place, j, factor*coef)
	}
	for _, k := range c.Constants {
		place, factor := packed(c.Cone, c.Size, k.Entry)
		add(place, noColumn, factor*k.Value)
	}
}

// addCone makes room for a cone, and returns the function that adds to its entries.
// An orthant becomes rows, and a rotated cone is turned into a plain one.
func (f *conicForm) addCone(cone model.Cone, size int) func(place, column int, v float64) {
	matrix, constants, sign := &f.g, &f.h, 1.0
	switch cone {
	case model.NonNeg:
		matrix, constants, sign = &f.a, &f.rowMin, -1
		for range size {
			f.rowMax = append(f.rowMax, math.Inf(1))
		}
	case model.PSD:
		f.PSD = append(f.PSD, size)
	default:
		f.SOC = append(f.SOC, size)
	}
	start := len(*constants)
	*constants = append(*constants, make([]float64, packedLength(cone, size))...)
	add := func(place, column int, v float64) {
		if column == noColumn {
			(*constants)[start+place] += sign * v
		} else {
			matrix.add(start+place, column, v)
		}
	}
	return func(place, column int, v float64) {
		if cone != model.RotatedSOC || place > 1 {
			add(place, column, v)
			return
		}
		add(0, column, v/math.Sqrt2)
		add(1, column, float64(1-2*place)*v/math.Sqrt2)
	}
}

// write writes the header as a line of JSON, and then the arrays in binary.
func (f *conicForm) write(w io.Writer) error {
	arrays := [][]float64{f.cost, f.lower, f.upper, f.rowMin, f.rowMax, f.h, f.p, f.a, f.g}
	f.Lengths = nil
	for _, a := range arrays {
		f.Lengths = append(f.Lengths, len(a))
	}
	err := json.NewEncoder(w).Encode(f)
	for _, a := range arrays {
		if err == nil {
			err = binary.Write(w, binary.LittleEndian, a)
		}
	}
	return err
}
