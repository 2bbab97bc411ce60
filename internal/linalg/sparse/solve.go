package sparse

import "github.com/scsolve/scsolve/internal/linalg/dense"

// wide is the width from which a panel's rows repay a call of a vector kernel.
const wide = 16

// Solve overwrites x with the solution of A y = x, for the matrix last factored.
func (c *Cholesky) Solve(x []float64) {
	c.Forward(x)
	c.Backward(x)
}

// SolveMany is Solve for each of xs.
func (c *Cholesky) SolveMany(_ int, xs ...[]float64) {
	for _, x := range xs {
		c.Solve(x)
	}
}

// Forward overwrites x with L⁻¹ P x.
func (c *Cholesky) Forward(x []float64) {
	y := c.scratch
	for k, i := range c.order {
		y[k] = x[i]
	}
	for k := range c.supernodes {
		c.supernodes[k].forward(y)
	}
	copy(x, y)
}

// Backward overwrites x with P' L'⁻¹ S x.
func (c *Cholesky) Backward(x []float64) {
	y := c.scratch
	copy(y, x)
	for k := len(c.supernodes) - 1; k >= 0; k-- {
		c.supernodes[k].backward(y)
	}
	for k, i := range c.order {
		x[i] = y[k]
	}
}

func (s *supernode) forward(y []float64) {
	w := s.width
	own, rows, below := y[s.first:s.first+w], s.rows[w:], s.panel[w*w:]
	switch {
	case w == 1:
		v := own[0] / s.panel[0]
		own[0], below = v, below[:len(rows)]
		for k, i := range rows {
			y[i] -= v * below[k]
		}
	case w < wide:
		for j := range own {
			own[j] = (own[j] - shortDot(own[:j], s.panel[j*w:])) / s.panel[j*w+j]
		}
		for k, i := range rows {
			y[i] -= shortDot(own, below[k*w:])
		}
	default:
		dense.Forward(dense.View(w, w, s.panel), own)
		for k, i := range rows {
			y[i] -= dense.Dot(own, below[k*w:k*w+w])
		}
	}
}

func (s *supernode) backward(y []float64) {
	w := s.width
	own, rows, below := y[s.first:s.first+w], s.rows[w:], s.panel[w*w:]
	for j := range own {
		own[j] *= s.sign
	}
	if w >= wide {
		for k, i := range rows {
			dense.Axpy(own, -y[i], below[k*w:k*w+w])
		}
		dense.Backward(dense.View(w, w, s.panel), own)
		return
	}
	for j := w - 1; j >= 0; j-- {
		v, at := own[j], (j+1)*w+j
		for _, i := range s.rows[j+1:] {
			v -= s.panel[at] * y[i]
			at += w
		}
		own[j] = v / s.panel[j*w+j]
	}
}
