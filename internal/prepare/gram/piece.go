package gram

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// WholeOrder is the order up to which a matrix is returned whole, not as a factor.
const WholeOrder = 500

// piece is a member of a cone, laid on the rows of the factor from first on.
type piece struct {
	cone        model.Cone
	size, first int
	scalars     []scalar // of a Free or NonNeg piece
}

// scalar is base + up·X[at][at] - down·X[at+up][at+up], where up and down are 0 or 1.
type scalar struct {
	base     float64
	at       int32
	up, down bool
}

// rows returns how many rows of the factor a piece that is not of scalars takes.
func (p *piece) rows() int {
	switch p.cone {
	case model.Hermitian:
		return 2 * p.size
	case model.RotatedSOC:
		return max(p.size-1, 2)
	default:
		return p.size
	}
}

// entry calls add with the terms in X of the entry at index, and returns its constant.
func (p *piece) entry(index int, add func(i, j int, coef float64)) float64 {
	at, n := p.first, p.size
	trace := func(from int, coef float64) {
		for i := at + from; i < at+p.rows(); i++ {
			add(i, i, coef)
		}
	}
	switch {
	case p.cone <= model.NonNeg:
		s := p.scalars[index]
		if at = int(s.at); s.up {
			add(at, at, 1)
			at++
		}
		if s.down {
			add(at, at, -1)
		}
		return s.base
	case p.cone == model.SOC && index == 0:
		trace(0, 1)
	case p.cone == model.SOC:
		add(at, at+index, 2)
	case p.cone == model.RotatedSOC && index == 0:
		add(at, at, 1)
	case p.cone == model.RotatedSOC && index == 1:
		trace(1, 0.5)
	case p.cone == model.RotatedSOC:
		add(at, at+index-1, 1)
	default:
		i, j := at+index/n%n, at+index%n
		if index >= n*n {
			add(i+n, j, 1)
			add(i, j+n, -1)
			break
		}
		if add(i, j, 1); p.cone == model.Hermitian {
			add(i+n, j+n, 1)
		}
	}
	return 0
}

// value reads the piece from the factor v.
func (p *piece) value(v dense.Matrix) judge.Value {
	if p.cone >= model.PSD && p.size > WholeOrder {
		return judge.Value{Factor: v.Data[p.first*v.Cols : (p.first+p.rows())*v.Cols : (p.first+p.rows())*v.Cols]}
	}
	data := make([]float64, p.cone.Len(p.size))
	sum := 0.0
	add := func(i, j int, coef float64) { sum += coef * dense.Dot(v.Row(i), v.Row(j)) }
	for index := range data {
		if other, sign := cones.Mirror(p.cone, p.size, index); other < index {
			data[index] = sign * data[other]
			continue
		}
		sum = 0
		base := p.entry(index, add)
		data[index] = base + sum
	}
	return judge.Value{Data: data}
}

// factor returns rows whose Gram matrix stands for x, for a piece that is not of
// scalars. They have at most width columns, unless x is a factor already.
func (p *piece) factor(x judge.Value, width int) dense.Matrix {
	n, rows := p.size, p.rows()
	if p.cone < model.PSD {
		return p.arrow(x.Data)
	}
	if x.Factor == nil {
		whole := x.Data
		if p.cone == model.Hermitian {
			whole = make([]float64, rows*rows)
			for index := range n * n {
				i, j, re, im := index/n, index%n, x.Data[index]/2, x.Data[n*n+index]/2
				whole[i*rows+j], whole[(i+n)*rows+j+n], whole[(i+n)*rows+j], whole[i*rows+j+n] = re, re, im, -im
			}
		}
		x.Factor, _ = standard.Factor(whole, rows, width, 1e-9)
	}
	return dense.View(rows, len(x.Factor)/rows, x.Factor)
}

// arrow returns two columns for a member of a second-order cone. The second holds
// what the member has to spare.
func (p *piece) arrow(x []float64) dense.Matrix {
	v := dense.New(p.rows(), 2)
	u, corner, total := x[1:], x[0]/2, x[0]
	share := 0.5
	if p.cone == model.RotatedSOC {
		u, corner, total, share = x[2:], x[0], x[0]+2*x[1], 1
	} else if p.size == 1 {
		corner = total
	}
	v.Data[0] = math.Sqrt(max(corner, 0))
	for i := 0; i < len(u) && corner > 0; i++ {
		v.Row(i + 1)[0] = share * u[i] / v.Data[0]
	}
	if v.Rows > 1 {
		v.Row(1)[1] = math.Sqrt(max(total-dense.Dot(v.Data, v.Data), 0))
	}
	return v
}

// set writes x into the rows of v that the scalar takes.
func (s scalar) set(v dense.Matrix, x float64) {
	at := int(s.at)
	if s.up {
		v.Row(at)[0] = math.Sqrt(max(x-s.base, 0))
		at++
	}
	if s.down {
		v.Row(at)[0] = math.Sqrt(max(s.base-x, 0))
	}
}
