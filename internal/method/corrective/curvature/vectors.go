package curvature

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// vectors is the share of the free, orthant and second-order coordinates, as a
// weighted sum of outer products of sparse columns. On a second-order cone W is a
// multiple of the identity plus rank two, so each cone adds two columns to A's:
// A times its two idempotents. One of the two has a negative weight.
type vectors struct {
	form    *standard.Form
	columns *sparse.Matrix // a row for each column
	weights []float64
	at      Point
	place   []int32 // where each entry of a cone's columns falls in the cone's added columns
}

func newVectors(f *standard.Form) *vectors {
	n, m := f.Vectors(), len(f.B)
	a := f.A
	if n < a.Cols {
		a = &sparse.Matrix{Rows: m, Cols: n, Start: make([]int, m+1)}
		for i := range m {
			index, value := f.A.Row(i)
			k := 0
			for k < len(index) && int(index[k]) < n {
				k++
			}
			a.Index, a.Value = append(a.Index, index[:k]...), append(a.Value, value[:k]...)
			a.Start[i+1] = len(a.Index)
		}
	}
	v := &vectors{form: f, columns: a.Transpose(), weights: make([]float64, n+2*len(f.SOCs))}
	c := v.columns
	position := make([]int32, m) // in the current cone's rows, plus one
	var rows []int32
	for _, b := range f.SOCs {
		entries := c.Index[c.Start[b.Start]:c.Start[b.Start+b.Size]]
		rows = sortedUnion(rows[:0], entries, position)
		for _, i := range entries {
			v.place = append(v.place, position[i]-1)
		}
		for _, i := range rows {
			position[i] = 0
		}
		for range 2 {
			c.Index = append(c.Index, rows...)
			c.Start = append(c.Start, len(c.Index))
		}
	}
	c.Rows = len(v.weights)
	c.Value = append(c.Value, make([]float64, len(c.Index)-len(c.Value))...)
	return v
}

func (v *vectors) set(p Point) {
	f, t := v.form, newTrust(p.Trust)
	x, logs := p.Learner.Point(), p.Learner.LogWeights()
	v.at = p
	rates := p.Rates.Vectors
	copy(v.weights, rates[:f.Free])
	for j, l := range logs[:f.Orthant] {
		g := t.slack(l)
		v.weights[f.Free+j] = rates[f.Free+j] * (x[f.Free+j] + t.delta*g*g)
	}
	place, added := v.place, f.Vectors()
	for k, b := range f.SOCs {
		low, high := logs[f.Orthant+2*k], logs[f.Orthant+2*k+1]
		xl, xh, gl, gh := weight(low), weight(high), t.slack(low), t.slack(high)
		// The halves turn the cone's inner product into the dot product.
		half := rates[b.Start] / 2
		across := half * (divided(high, low, xh, xl) + t.delta*gh*gl)
		for j := range b.Size {
			v.weights[b.Start+j] = across
		}
		v.weights[added] = half*(xh+t.delta*gh*gh) - across
		v.weights[added+1] = half*(xl+t.delta*gl*gl) - across
		place = v.setIdempotents(b, b.Of(p.Learner.Exponent()), added, place)
		added += 2
	}
}

// frame holds a second-order cone's axis e, and the direction u in which z leaves
// it. The idempotents, at unit length, are (e ± u)/√2.
type frame struct {
	z          []float64
	axis, side [2]float64 // the first two entries of e, and of z's part across e
	inverse    float64    // of that part's length
}

func newFrame(cone model.Cone, z []float64) frame {
	f := frame{z: z, axis: [2]float64{1, 0}, side: [2]float64{0, z[1]}}
	if cone == model.RotatedSOC {
		f.axis, f.side = [2]float64{math.Sqrt2 / 2, math.Sqrt2 / 2}, [2]float64{(z[0] - z[1]) / 2, (z[1] - z[0]) / 2}
	}
	if square := f.side[0]*f.side[0] + f.side[1]*f.side[1] + dense.Dot(z[2:], z[2:]); square > 0 {
		f.inverse = 1 / math.Sqrt(square)
	}
	return f
}

// at returns entry j of the two idempotents.
func (f *frame) at(j int) (high, low float64) {
	e, u := 0.0, f.z[j]
	if j < 2 {
		e, u = f.axis[j], f.side[j]
	}
	return (e + u*f.inverse) * (math.Sqrt2 / 2), (e - u*f.inverse) * (math.Sqrt2 / 2)
}

func (v *vectors) respond(dst, d []float64) {
	add := func(j int, w float64) {
		index, value := v.columns.Row(j)
		w *= v.at.Rates.Vectors[j]
		for k, i := range index {
			dst[i] += w * value[k]
		}
	}
	f := v.form
	x, logs := v.at.Learner.Point(), v.at.Learner.LogWeights()
	for j := range f.Free {
		add(j, d[j])
	}
	for j := f.Free; j < f.Free+f.Orthant; j++ {
		if x[j] != 0 {
			add(j, x[j]*d[j])
		}
	}
	for k, b := range f.SOCs {
		low, high := logs[f.Orthant+2*k], logs[f.Orthant+2*k+1]
		xl, xh := weight(low), weight(high)
		across := divided(high, low, xh, xl)
		idempotents := newFrame(b.Cone, b.Of(v.at.Learner.Exponent()))
		var onHigh, onLow float64
		for j, value := range b.Of(d) {
			h, l := idempotents.at(j)
			onHigh, onLow = onHigh+h*value, onLow+l*value
		}
		for j, value := range b.Of(d) {
			h, l := idempotents.at(j)
			add(b.Start+j, (across*value+(xh-across)*onHigh*h+(xl-across)*onLow*l)/2)
		}
	}
}

// setIdempotents fills the cone's added columns, for the exponent z.
func (v *vectors) setIdempotents(b standard.Block, z []float64, added int, place []int32) []int32 {
	idempotents := newFrame(b.Cone, z)
	_, high := v.columns.Row(added)
	_, low := v.columns.Row(added + 1)
	clear(high)
	clear(low)
	for j := range z {
		plus, minus := idempotents.at(j)
		_, value := v.columns.Row(b.Start + j)
		for k, a := range value {
			high[place[k]] += a * plus
			low[place[k]] += a * minus
		}
		place = place[len(value):]
	}
	return place
}

func (v *vectors) apply(dst, u []float64) {
	c := v.columns
	for j, w := range v.weights {
		index := c.Index[c.Start[j]:c.Start[j+1]]
		value := c.Value[c.Start[j]:c.Start[j+1]]
		if len(index) == len(u) {
			dense.Axpy(dst, w*dense.Dot(value, u), value)
			continue
		}
		value = value[:len(index)]
		sum := 0.0
		for k, i := range index {
			sum += value[k] * u[i]
		}
		sum *= w
		for k, i := range index {
			dst[i] += sum * value[k]
		}
	}
}

// diagonal adds the diagonal of a range of the columns to dst.
func (v *vectors) diagonal(dst []float64, from, to int) {
	for j := from; j < to; j++ {
		index, value := v.columns.Row(j)
		for k, i := range index {
			dst[i] += v.weights[j] * value[k] * value[k]
		}
	}
}

func (v *vectors) productCost() float64 {
	return scatterCost * 2 * float64(len(v.columns.Index)+len(v.weights))
}

func (v *vectors) length(j int) int { return v.columns.Start[j+1] - v.columns.Start[j] }

// crossings lists, for each row, the entries that the short columns have in it.
// It gives the rows of their sum of outer products, one at a time.
type crossings struct {
	*vectors
	start   []int
	entries []crossing
	work    float64 // the multiply-adds of all rows
}

type crossing struct{ column, first, at int32 }

// crossings returns those of the columns no longer than limit, and the other columns.
func (v *vectors) crossings(limit int) (c crossings, long []int) {
	m := len(v.form.B)
	c = crossings{vectors: v, start: make([]int, m+2)}
	for j := range v.weights {
		index, _ := v.columns.Row(j)
		if len(index) > limit {
			long = append(long, j)
			continue
		}
		c.work += float64(len(index)) * float64(len(index)+5) / 2
		for _, i := range index {
			c.start[i+2]++
		}
	}
	for i := range m {
		c.start[i+2] += c.start[i+1]
	}
	c.entries = make([]crossing, c.start[m+1])
	for j := range v.weights {
		if index, _ := v.columns.Row(j); len(index) <= limit {
			first := v.columns.Start[j]
			for k, i := range index {
				c.entries[c.start[i+1]] = crossing{int32(j), int32(first), int32(first + k)}
				c.start[i+1]++
			}
		}
	}
	return c, long
}

func (c *crossings) of(i int) []crossing { return c.entries[c.start[i]:c.start[i+1]] }

// addRow adds row i of the lower triangle to dst.
func (c *crossings) addRow(dst []float64, i int) {
	for _, e := range c.of(i) {
		index := c.columns.Index[e.first : e.at+1]
		value := c.columns.Value[e.first : e.at+1]
		value = value[:len(index)]
		w := c.weights[e.column] * value[len(value)-1]
		for k, row := range index {
			dst[row] += w * value[k]
		}
	}
}
