package entropic

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// form is a problem as: minimise c'x + Σ w tr(x ln x) + Σ w x²/2, the last sum over
// free coordinates, subject to Ax = b. The entropic variables keep the user's units.
type form struct {
	standard.Form
	weight []float64 // w, for each coordinate

	user, p *model.Problem // p is withSquares of the user's
	sense   float64
	rows    []row
	columns []column // one for each variable
	slacks  []int    // where each curved cone constraint's slack starts
	scalar  int      // the next slack in the orthant
	defined []slack
}

// column relates a variable to x. Entry i is scale times coordinate place[i], or is
// fixed if that is negative. A curved cone has one place and one scale for its first entry.
type column struct {
	place  []int32
	scale  []float64
	weight float64
}

// slack is a coordinate that only its row defines, by coef times it.
type slack struct {
	row, index int
	coef       float64
}

// slot returns the position of an entry in the place and scale of its variable's column.
func (f *form) slot(t model.Term) int {
	if f.p.Variables[t.Variable].Cone > model.NonNeg {
		return 0
	}
	return t.Index
}

func newForm(user *model.Problem) (*form, error) {
	f := &form{user: user, sense: 1}
	if user.Objective.Sense == model.Max {
		f.sense = -1
	}
	f.p = withSquares(user, f.sense)
	f.rows, f.columns = rowsOf(f.p), make([]column, len(f.p.Variables))
	for _, t := range user.Entropy {
		f.columns[t.Variable].weight += f.sense * t.Weight
	}
	f.layOut()
	f.scale()
	f.fillRows()
	return f, f.fillObjective()
}

// layOut gives each entry and each slack its place in x.
func (f *form) layOut() {
	n := 0
	for k, v := range f.p.Variables {
		if f.columns[k].place = []int32{-1}; v.Cone <= model.NonNeg {
			f.columns[k].place = slices.Repeat(f.columns[k].place, v.Size)
		}
	}
	for _, signed := range [2]bool{false, true} {
		f.Free = n
		for k := range f.p.Variables {
			for i, v := 0, &f.p.Variables[k]; v.Cone <= model.NonNeg && i < v.Size; i++ {
				if lower, upper := cones.Bounds(v, i); lower < upper && signed == (lower >= 0) {
					f.columns[k].place[i] = int32(n)
					n++
				}
			}
		}
	}
	f.scalar = n
	for i := range f.rows {
		n += f.rows[i].slacks()
	}
	f.Orthant, f.slacks = n-f.Free, make([]int, len(f.p.ConeConstraints))
	for _, blocks := range [2]*[]standard.Block{&f.SOCs, &f.Matrices} {
		add := func(cone model.Cone, size int) (start int) {
			if cone <= model.NonNeg || (cone.Parts() > 0) != (blocks == &f.Matrices) {
				return 0
			}
			if cone == model.SOC {
				size = max(size, 2) // a frame needs a direction; the extra entry stays zero
			}
			cones.Summands(cone, size, func(kind model.Cone, size, offset int) {
				*blocks = append(*blocks, standard.Block{Cone: kind, Size: size, Start: n + offset})
			})
			start, n = n, n+cone.Len(size)
			return start
		}
		for k, v := range f.p.Variables {
			if v.Cone > model.NonNeg {
				f.columns[k].place[0] = max(f.columns[k].place[0], int32(add(v.Cone, v.Size)))
			}
		}
		for k, c := range f.p.ConeConstraints {
			f.slacks[k] += add(c.Cone, c.Size)
		}
	}
	f.C, f.weight = make([]float64, n), make([]float64, n)
}

// scale gives the other variables the units of the entropic ones that share their
// rows, and each row the length one.
func (f *form) scale() {
	for k := range f.columns {
		f.columns[k].scale = make([]float64, len(f.columns[k].place))
	}
	for _, r := range f.rows {
		square := 0.0
		for _, t := range r.terms {
			if f.columns[t.Variable].weight > 0 {
				square += t.Coef * t.Coef
			}
		}
		for _, t := range r.terms {
			if c := &f.columns[t.Variable]; c.weight == 0 && square > 0 {
				c.scale[f.slot(t)] = max(c.scale[f.slot(t)], math.Abs(t.Coef)/math.Sqrt(square))
			}
		}
	}
	for _, c := range f.columns {
		for i, largest := range c.scale {
			c.scale[i] = reciprocal(largest)
		}
	}
	size, longest := 1.0, make([]float64, 1+len(f.slacks))
	for i := range f.rows {
		r, square := &f.rows[i], 0.0
		for _, t := range r.terms {
			coef := t.Coef * f.columns[t.Variable].scale[f.slot(t)]
			square += coef * coef
		}
		r.scale = math.Sqrt(square)
		longest[r.constraint] = max(longest[r.constraint], r.scale)
		if square > 0 {
			size = max(size, r.lower/r.scale, -r.upper/r.scale)
		}
	}
	// A limit far beyond the size that the others ask of the point would make a slack that dwarfs it.
	const far = 1e3
	for i := range f.rows {
		if r := &f.rows[i]; r.curved {
			r.scale = reciprocal(longest[r.constraint])
		} else {
			r.scale = reciprocal(max(r.scale, math.Abs(r.limit())/(far*size)))
		}
	}
}

func reciprocal(v float64) float64 {
	if v == 0 {
		return 1
	}
	return 1 / v
}

// spread calls add with the coordinates of a term, both triangles of a matrix, and
// returns its value instead if its entry is fixed.
func (f *form) spread(t model.Term, add func(j int, coef float64)) (fixed float64) {
	v, c, slot := &f.p.Variables[t.Variable], &f.columns[t.Variable], f.slot(t)
	if c.place[slot] < 0 {
		lower, _ := cones.Bounds(v, t.Index)
		return t.Coef * lower
	}
	spreadEntry(v.Cone, v.Size, int(c.place[slot])-slot, t.Index, t.Coef*c.scale[slot], add)
	return 0
}

func spreadEntry(cone model.Cone, size, start, index int, coef float64, add func(j int, coef float64)) {
	if other, sign := cones.Mirror(cone, size, index); other != index {
		coef /= 2
		add(start+other, sign*coef)
	}
	add(start+index, coef)
}

// fillObjective folds the references into the cost, as -w ln r.
func (f *form) fillObjective() error {
	addCost := func(j int, coef float64) { f.C[j] += f.sense * coef }
	for _, t := range f.p.Objective.Terms {
		f.spread(t, addCost)
	}
	for k, c := range f.columns {
		f.eachEntry(k, func(_, j int, scale float64) {
			if f.weight[j] = c.weight; k == len(f.user.Variables) {
				f.weight[j] = 2 * scale * scale
			}
		})
	}
	for _, t := range f.p.Entropy {
		if v := &f.p.Variables[t.Variable]; t.Reference != nil {
			log := make([]float64, len(t.Reference))
			if err := eja.Log(cones.Algebra(v.Cone, v.Size), log, t.Reference); err != nil {
				return err
			}
			dense.Scale(log, -t.Weight*cones.Weight(v.Cone), log)
			f.eachEntry(t.Variable, func(i, j int, _ float64) { addCost(j, log[i]) })
		}
	}
	return nil
}

// eachEntry visits the entries of variable k that are not fixed: entry i is scale times coordinate j.
func (f *form) eachEntry(k int, visit func(i, j int, scale float64)) {
	v, c := &f.p.Variables[k], &f.columns[k]
	for i := range v.Cone.Len(v.Size) {
		if v.Cone > model.NonNeg {
			visit(i, int(c.place[0])+i, c.scale[0])
		} else if c.place[i] >= 0 {
			visit(i, int(c.place[i]), c.scale[i])
		}
	}
}
