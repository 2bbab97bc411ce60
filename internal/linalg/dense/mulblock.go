package dense

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// panelWidth is the number of columns of c that mulStrip holds in registers.
func panelWidth() int { return 3 * lanes() }

// panels is a block of b in the form that mulStrip reads.
type panels struct {
	data                []float64
	stride, step, ahead int
}

// block computes rows [i0, i1) and columns [j0, j1) of c. A block of b stays in
// the second-level cache while strips of a pass over it.
func (p *product) block(i0, i1, j0, j1 int) {
	if p.lower {
		i0, j1 = max(i0, j0), min(j1, i1)
	}
	if i0 >= i1 || j0 >= j1 {
		return
	}
	if p.beta != 0 && p.beta != 1 {
		p.applyBeta(i0, i1, j0, j1)
	}
	if level == portable && p.inner > line {
		p.blockGonum(i0, i1, j0, j1)
		return
	}
	width := panelWidth()
	var scratch *buffer
	var packed, strip []float64
	if !p.inPlace {
		scratch = buffers.get()
		all := scratch.floats(p.depth * (line + roundUp(j1-j0, width)))
		strip, packed = all[:p.depth*line], all[p.depth*line:]
	}
	// A strip of a transposed a touches a line or two for each step in depth.
	// Gather it if it is too deep to stay in cache and is used often.
	if p.opA == N || p.depth <= 2*tinySide || j1-j0 < 4*width {
		strip = nil
	}
	for k0 := 0; k0 < p.inner; k0 += p.depth {
		depth := min(p.depth, p.inner-k0)
		var b panels
		if p.inPlace {
			b = panels{p.b.from(k0, j0), p.b.Stride, width, width + line - 1}
		} else {
			b = p.pack(packed, k0, depth, j0, j1)
		}
		p.pass(i0, i1, j0, j1, k0, depth, &b, strip)
	}
	if scratch != nil {
		buffers.put(scratch)
	}
}

// pass adds to a block of c the terms from k0 to k0+depth.
func (p *product) pass(i0, i1, j0, j1, k0, depth int, b *panels, strip []float64) {
	height, add := lanes(), k0 > 0 || p.beta != 0
	for i := i0; i < i1; i += height {
		rows, end := min(height, i1-i), j1
		if p.lower {
			end = min(j1, i+rows)
		}
		rowStep, colStep := p.a.Stride, 1
		if p.opA == T {
			rowStep, colStep = 1, p.a.Stride
		}
		a := p.a.Data[i*rowStep+k0*colStep:]
		if strip != nil {
			copyBlock(strip, height, a, colStep, depth, rows)
			a, colStep = strip, height
		}
		mulStrip(p.c.Data[i*p.c.Stride+j0:], p.c.Stride, a, rowStep, colStep,
			b.data, b.stride, b.step, b.ahead, rows, end-j0, depth, p.alpha, add)
	}
}

// pack copies rows [k0, k0+depth) and columns [j0, j1) of opB(b) to dst, one
// contiguous panel after another.
func (p *product) pack(dst []float64, k0, depth, j0, j1 int) panels {
	width := panelWidth()
	stride := min(width, roundUp(j1-j0, line))
	if p.opB == T {
		for j := j0; j < j1; j += width {
			transposeBlock(dst[(j-j0)*depth:], stride, p.b.from(j, k0), p.b.Stride, min(width, j1-j), depth)
		}
	} else {
		packPanels(dst, stride, p.b.from(k0, j0), p.b.Stride, depth, j1-j0)
	}
	return panels{dst, stride, width * depth, line * width}
}

// packPanels copies the depth×cols matrix b to panels whose rows are stride apart.
func packPanels(dst []float64, stride int, b []float64, ldb, depth, cols int) {
	width := panelWidth()
	for k := 0; k < depth; k += streams {
		for j := 0; j < cols; j += width {
			copyBlock(dst[j*depth+k*stride:], stride, b[k*ldb+j:], ldb, min(streams, depth-k), min(width, cols-j))
		}
	}
}

func (p *product) applyBeta(i0, i1, j0, j1 int) {
	for i := i0; i < i1; i++ {
		if row := p.c.Row(i)[j0:j1]; p.beta == 0 {
			clear(row)
		} else {
			scale(row, row, p.beta)
		}
	}
}

// blockGonum is the portable body of block. Its tiles are small enough that
// gonum starts no goroutines.
func (p *product) blockGonum(i0, i1, j0, j1 int) {
	const side, depth = 64, 256
	if p.beta == 0 {
		p.applyBeta(i0, i1, j0, j1)
	}
	for k := 0; k < p.inner; k += depth {
		for j := j0; j < j1; j += side {
			b, opB := p.b.operand(p.opB, k, j)
			for i := i0; i < i1; i += side {
				if p.lower && i+side <= j {
					continue
				}
				a, opA := p.a.operand(p.opA, i, k)
				gonum.Implementation{}.Dgemm(opA, opB, min(side, i1-i), min(side, j1-j), min(depth, p.inner-k),
					p.alpha, a, p.a.Stride, b, p.b.Stride, 1, p.c.from(i, j), p.c.Stride)
			}
		}
	}
}

// operand returns op(a) from element (i, j) on, in gonum's terms.
func (a Matrix) operand(op Op, i, j int) ([]float64, blas.Transpose) {
	if op == T {
		return a.from(j, i), blas.Trans
	}
	return a.from(i, j), blas.NoTrans
}
