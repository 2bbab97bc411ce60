package gram

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// Form is the problem
//
//	min <Cost, X> + Σ Outers[o].Cost·u_o'Xu_o + Constant,  Lower <= Rows·s <= Upper,  X ⪰ 0.
//
// The samples s are the entries of X that Pairs names, followed by each u_o'Xu_o.
type Form struct {
	Order        int
	Cost         *sparse.Matrix // both triangles
	Pairs        *sparse.Matrix // a pattern in the upper triangle; it has no values
	Outers       []Outer
	Rows         *sparse.Matrix
	Lower, Upper []float64
	Constant     float64

	// Dual says that the form is the problem's dual, so that its rows are the
	// problem's variables and its multipliers their values.
	Dual bool

	p      *model.Problem
	primal primal
	dual   dual
	place  []int32 // of each row of the draft's factor in the form's, or absent
	row    []int32 // likewise of each of the draft's rows
	slacks []slack
}

// Outer is a sparse vector u, by ascending index, and the cost of u'Xu.
type Outer struct {
	Index []int32
	Value []float64
	Cost  float64
}

const absent = -1

// slack is a diagonal entry z that served only to make coef·z + rest = limit of a
// row. The form has an inequality instead, and the entry's cost has been spread
// over the rest by taking price times the row from the cost.
type slack struct {
	at, row            int32
	coef, limit, price float64
}

// New returns the form of a problem that Takes accepts.
func New(p *model.Problem) *Form {
	f := &Form{p: p, Dual: throughDual(p)}
	sense, constant := 1.0, 0.0
	if p.Objective != nil {
		if constant = p.Objective.Constant; p.Objective.Sense == model.Max {
			sense = -1
		}
	}
	size := Measure(p)
	d := &draft{entries: make([]entry, 0, int(size.Entries)), constant: sense * constant}
	if f.Dual {
		d.constant = -d.constant
		f.dual.read(d, p, sense)
	} else {
		f.primal.read(d, p, sense)
	}
	f.slacks = d.takeSlacks()
	f.arrange(d)
	f.assemble(d)
	return f
}

// Largest returns the order of the problem's largest matrix.
func (f *Form) Largest() (order int) {
	for _, pieces := range [][]piece{f.primal.variables, f.primal.slacks, f.dual.constraints} {
		for k := range pieces {
			if pieces[k].cone >= model.PSD {
				order = max(order, pieces[k].size)
			}
		}
	}
	return order
}

// CostNorm returns about the Frobenius norm of the cost, outer products included.
func (f *Form) CostNorm() float64 {
	square := dense.Dot(f.Cost.Value, f.Cost.Value)
	for _, u := range f.Outers {
		norm := u.Cost * dense.Dot(u.Value, u.Value)
		square += norm * norm
	}
	return math.Sqrt(square)
}

// Size is about how large a problem's form is.
type Size struct {
	Order, Rows float64
	Entries     float64 // of the cost and the rows
}

// Measure sizes a problem's form without making it.
func Measure(p *model.Problem) (s Size) {
	dual := throughDual(p)
	scalars := 0.0
	for k := range p.Variables {
		v := &p.Variables[k]
		scalars += float64(v.Size * max(v.Cone.Parts(), 1))
	}
	for i := range p.Rows {
		s.Entries += float64(len(p.Rows[i].Terms))
	}
	if s.Order, s.Rows = scalars, float64(len(p.Rows)); dual {
		s.Order, s.Rows = s.Rows, s.Order
	} else if p.Objective != nil {
		s.Entries += float64(len(p.Objective.Terms))
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		s.Order += float64(c.Size)
		s.Entries += float64(len(c.Terms) + len(c.Constants))
		if !dual {
			free := float64(freeEntry(c, c.Cone.Len(c.Size)-1) + 1)
			s.Rows, s.Entries = s.Rows+free, s.Entries+free
		}
	}
	for _, t := range p.Outer {
		s.Entries += float64(len(t.Vector))
	}
	return s
}

// takeSlacks turns each equality that has a slack into an inequality.
func (d *draft) takeSlacks() (slacks []slack) {
	const unseen, other = -1, -2
	row, coef, cost := slices.Repeat([]int32{unseen}, d.order), make([]float64, d.order), make([]float64, d.order)
	for _, e := range d.entries {
		switch {
		case e.i != e.j:
			row[e.i], row[e.j] = other, other
		case e.row == costRow:
			cost[e.i] += e.coef
		case row[e.i] == unseen || row[e.i] == e.row:
			row[e.i] = e.row
			coef[e.i] += e.coef
		default:
			row[e.i] = other
		}
	}
	for _, o := range d.outers {
		for i := range o.vector {
			row[o.first+i] = other
		}
	}
	taken, price := make([]bool, d.order), map[int32]float64{}
	for i, r := range row {
		if r < 0 || coef[i] == 0 || d.lower[r] != d.upper[r] {
			continue
		}
		s := slack{int32(i), r, coef[i], d.lower[r], cost[i] / coef[i]}
		if slacks, taken[i] = append(slacks, s), true; s.coef > 0 {
			d.lower[r] = math.Inf(-1)
		} else {
			d.upper[r] = math.Inf(1)
		}
		if s.price != 0 {
			price[r] = s.price
			d.constant += s.price * s.limit
		}
	}
	d.entries = slices.DeleteFunc(d.entries, func(e entry) bool { return taken[e.i] })
	if len(price) == 0 {
		return slacks
	}
	for _, e := range d.entries {
		if by := price[e.row]; by != 0 {
			d.entries = append(d.entries, entry{costRow, e.i, e.j, -by * e.coef})
		}
	}
	for _, o := range d.outers {
		if by := price[int32(o.row)]; by != 0 {
			d.outers = append(d.outers, outer{costRow, o.first, o.vector, -by * o.coef})
		}
	}
	return slacks
}

// arrange drops the rows of the factor that nothing reads, and orders the others
// so that those which meet in an entry are near each other in memory.
func (f *Form) arrange(d *draft) {
	used := make([]bool, d.order)
	graph := &sparse.Matrix{Rows: d.order, Cols: d.order, Start: make([]int, d.order+1)}
	for _, e := range d.entries {
		used[e.i], used[e.j] = true, true
		graph.Start[e.i]++
		graph.Start[e.j]++
	}
	for i := range d.order {
		graph.Start[i+1] += graph.Start[i]
	}
	graph.Index = make([]int32, 2*len(d.entries))
	link := func(i, j int32) {
		graph.Start[i]--
		graph.Index[graph.Start[i]] = j
	}
	for _, e := range d.entries {
		link(e.i, e.j)
		link(e.j, e.i)
	}
	for _, o := range d.outers {
		for i, v := range o.vector {
			used[o.first+i] = used[o.first+i] || v != 0
		}
	}
	f.place = slices.Repeat([]int32{absent}, d.order)
	for _, i := range sparse.LocalOrder(graph) {
		if used[i] {
			f.place[i] = int32(f.Order)
			f.Order++
		}
	}
	for k, e := range d.entries {
		i, j := f.place[e.i], f.place[e.j]
		d.entries[k].i, d.entries[k].j = min(i, j), max(i, j)
	}
}

// assemble builds the form's matrices. Rows are numbered as the samples first
// reach them, so that a pass over the rows walks along the samples.
func (f *Form) assemble(d *draft) {
	n, m := f.Order, len(d.lower)
	cost, pairs := sparse.NewBuilder(n, n), sparse.NewBuilder(n, n)
	pairs.Grow(len(d.entries))
	for _, e := range d.entries {
		if e.row != costRow {
			pairs.Add(int(e.i), int(e.j), 0)
			continue
		}
		cost.Add(int(e.i), int(e.j), e.coef/2)
		cost.Add(int(e.j), int(e.i), e.coef/2)
	}
	f.Cost, f.Pairs, f.Constant = cost.Matrix(), pairs.Matrix(), d.constant
	sampled := len(f.Pairs.Index)

	columns := sparse.NewBuilder(sampled+len(d.outers), m)
	columns.Grow(len(d.entries))
	for _, e := range d.entries {
		if e.row != costRow {
			index, _ := f.Pairs.Row(int(e.i))
			k, _ := slices.BinarySearch(index, e.j)
			columns.Add(f.Pairs.Start[e.i]+k, int(e.row), e.coef)
		}
	}
	d.entries, f.Pairs.Value = nil, nil
	for k, o := range d.outers {
		var u Outer
		var used []int
		for i, v := range o.vector {
			if v != 0 {
				used = append(used, i)
			}
		}
		slices.SortFunc(used, func(a, b int) int { return int(f.place[o.first+a] - f.place[o.first+b]) })
		for _, i := range used {
			u.Index, u.Value = append(u.Index, f.place[o.first+i]), append(u.Value, o.vector[i])
		}
		if o.row == costRow {
			u.Cost = o.coef
		} else {
			columns.Add(sampled+k, o.row, o.coef)
		}
		f.Outers = append(f.Outers, u)
	}

	bySample := columns.Matrix()
	f.row, f.Lower, f.Upper = slices.Repeat([]int32{absent}, m), make([]float64, 0, m), make([]float64, 0, m)
	number := func(r int32) int32 {
		if f.row[r] == absent {
			f.row[r] = int32(len(f.Lower))
			f.Lower, f.Upper = append(f.Lower, d.lower[r]), append(f.Upper, d.upper[r])
		}
		return f.row[r]
	}
	for k, r := range bySample.Index {
		bySample.Index[k] = number(r)
	}
	for r := range int32(m) {
		number(r)
	}
	f.Rows = bySample.Transpose()
}
