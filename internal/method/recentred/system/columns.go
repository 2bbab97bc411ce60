package system

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// columns states the vector cones' part of AHA' as Σ weight[j]·bⱼbⱼ'. A scalar's bⱼ is
// its column of A. A second-order cone's are the columns of AF, for the triangular F
// with FF' ∝ H. In rotated coordinates (p, q, u), with a = √2·w_q and h = √2·w_u,
//
//	b_p = a_p/a,   b_k = a_k + h_k·a_p/a,   b_q = a·a_q + Σ h_k·a_k + |h|²a_p/2a.
//
// So only b_q spans all the cone's rows, and no term is subtracted from the matrix.
type columns struct {
	*sparse.Matrix // row j is bⱼ, over the rows of the system
	weight         []float64

	cones       []lorentz
	first       int       // the first entry of a cone's column
	base, along []float64 // from there on: the column of A, and a_p
	inQ         []int32   // the entry of b_q in the same row
}

// lorentz is a second-order cone. The coordinates that become p and q are 0 and
// partner; the old coordinate 1 takes the partner's place.
type lorentz struct {
	standard.Block
	partner int
	swapped bool // a rotated cone's p and q change places
}

// newColumns takes the transpose of the vector cones' part of A.
func newColumns(f *standard.Form, at *sparse.Matrix) *columns {
	scalars := f.Free + f.Orthant
	c := &columns{Matrix: at, weight: make([]float64, at.Rows), first: at.Start[scalars]}
	if len(f.SOCs) == 0 {
		return c
	}
	room := 2 * (len(at.Index) - c.first)
	c.Matrix = &sparse.Matrix{
		Rows: at.Rows, Cols: at.Cols,
		Start: append(make([]int, 0, at.Rows+1), at.Start[:scalars+1]...),
		Index: append(make([]int32, 0, c.first+room), at.Index[:c.first]...),
	}
	c.base, c.along, c.inQ = make([]float64, 0, room), make([]float64, 0, room), make([]int32, 0, room)
	c.cones = make([]lorentz, len(f.SOCs))
	b := coneBuilder{columns: c, at: at, p: make([]float64, at.Cols), own: make([]float64, at.Cols), place: make([]int32, at.Cols)}
	for k, block := range f.SOCs {
		c.cones[k] = b.add(block)
	}
	c.Value = append(at.Value[:c.first:c.first], c.base...)
	return c
}

// coneBuilder holds dense scratch over the rows, which is zero between cones.
type coneBuilder struct {
	*columns
	at           *sparse.Matrix
	p, own       []float64
	place        []int32
	head, merged []int32
}

func (b *coneBuilder) add(block standard.Block) lorentz {
	l := lorentz{Block: block, partner: 1}
	length := func(k int) int { return b.at.Start[l.Start+k+1] - b.at.Start[l.Start+k] }
	pattern := func(k int) []int32 { index, _ := b.at.Row(l.Start + k); return index }
	spread := func(dst []float64, k int, factor float64) {
		index, value := b.at.Row(l.Start + k)
		for n, i := range index {
			dst[i] += factor * value[n]
		}
	}
	// Every b_k holds the pattern of a_p, so p is made of the shortest columns.
	if l.Cone == model.RotatedSOC {
		l.swapped = length(1) < length(0)
		p, q := l.ends()
		b.head = append(b.head[:0], pattern(p)...)
		spread(b.p, p, 1)
		b.emit(b.head)
		spread(b.own, q, 1)
	} else {
		for k := 2; k < l.Size; k++ {
			if length(k) < length(l.partner) {
				l.partner = k
			}
		}
		b.head = union(b.head[:0], pattern(0), pattern(l.partner))
		spread(b.p, 0, math.Sqrt2/2)
		spread(b.p, l.partner, math.Sqrt2/2)
		b.emit(b.head)
		spread(b.own, 0, math.Sqrt2/2)
		spread(b.own, l.partner, -math.Sqrt2/2)
	}
	b.merged = distinct(b.merged[:0], b.at.Index[b.at.Start[l.Start]:b.at.Start[l.Start+l.Size]], b.place)
	for n, i := range b.merged {
		b.place[i] = int32(len(b.Index) + n)
	}
	b.emit(b.merged)
	for k := 2; k < l.Size; k++ {
		spread(b.own, l.source(k), 1)
		b.merged = union(b.merged[:0], b.head, pattern(l.source(k)))
		b.emit(b.merged)
	}
	q := b.pattern(l.Start + 1)
	for _, i := range q {
		b.p[i], b.place[i] = 0, 0
	}
	return l
}

// pattern returns the rows of bⱼ, ascending.
func (c *columns) pattern(j int) []int32 { return c.Index[c.Start[j]:c.Start[j+1]] }

// emit appends a column on the given rows, and takes its values out of own.
func (b *coneBuilder) emit(rows []int32) {
	for _, i := range rows {
		b.base, b.along, b.inQ = append(b.base, b.own[i]), append(b.along, b.p[i]), append(b.inQ, b.place[i])
		b.own[i] = 0
	}
	b.Index = append(b.Index, rows...)
	b.Start = append(b.Start, len(b.Index))
}

func (l *lorentz) ends() (p, q int) {
	if l.swapped {
		return 1, 0
	}
	return 0, 1
}

func (l *lorentz) source(k int) int {
	if k == l.partner {
		return 1
	}
	return k
}

// setCone sets a cone's columns for its point w, whose determinant is det.
func (c *columns) setCone(l *lorentz, w []float64, det float64) {
	tail := 0.0
	for k := 2; k < l.Size; k++ {
		v := w[l.source(k)]
		tail += v * v
	}
	_, end := l.ends()
	q := w[end]
	if l.Cone != model.RotatedSOC {
		if q = (w[0] - w[l.partner]) / math.Sqrt2; w[l.partner] > 0 {
			q = (det + tail) / (math.Sqrt2 * (w[0] + w[l.partner])) // the difference would cancel
		}
	}
	unit := math.Sqrt(2 / det)
	a := unit * q
	set := func(j int, ofBase, ofP float64) {
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			c.Value[e] = ofBase*c.base[e-c.first] + ofP*c.along[e-c.first]
		}
		c.weight[j] = det
	}
	set(l.Start, 0, 1/a)
	set(l.Start+1, a, tail/(det*a))
	for k := 2; k < l.Size; k++ {
		j, h := l.Start+k, unit*w[l.source(k)]
		ofP := h / a
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			base := c.base[e-c.first]
			c.Value[e] = base + ofP*c.along[e-c.first]
			c.Value[c.inQ[e-c.first]] += h * base
		}
		c.weight[j] = det
	}
}
