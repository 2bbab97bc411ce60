package dense

import "math"

const (
	// baseRows is the most rows of a panel that are factored without a matrix product.
	baseRows = 8
	// packRows is the number of rows of an update from which a packed operand pays.
	packRows = 32
	// blockFloats is the size of the part of a panel that an update keeps in the second-level cache.
	blockFloats = 20 << 10
	// blockCols bounds its columns, so that a strip of the product stays in the first.
	blockCols = 240
)

// Panel is a run of rows of U in a factorisation Uᵀ·D·U, from the diagonal on.
// U has a unit diagonal, and what the panel holds on and under it is unspecified.
// Each row is padded with zeros to the stride, which [PanelStride] gives.
type Panel Matrix

// PanelStride returns the stride of a panel with so many columns: whole groups
// of four, and no large power of two, whose rows would share the cache's sets.
func PanelStride(cols int) int {
	stride := roundUp(cols, 4)
	if stride%64 == 0 {
		stride += 4
	}
	return stride
}

// Accepts reports whether a pivot is finite and lies beyond floor, on the side of floor's sign.
func Accepts(pivot, floor float64) bool {
	if math.Signbit(floor) {
		pivot, floor = -pivot, -floor
	}
	return pivot > floor && pivot <= math.MaxFloat64
}

// PanelWork is the scratch space of one goroutine for work on panels.
type PanelWork struct{ strips, packed, product []float64 }

// NewPanelWork returns space for panels of up to so many rows and columns.
func NewPanelWork(rows, cols int) PanelWork {
	cols = min(roundUp(cols, 3*line), blockCols)
	aligned := func(n int) []float64 { return new(buffer).floats(n) }
	w := PanelWork{strips: aligned(rows * line), product: aligned(line * cols)}
	if rows >= packRows {
		w.strips = aligned(rows * roundUp(rows, line))
		w.packed = aligned(min(rows*cols, max(blockFloats, rows*3*line)))
	}
	return w
}

// Factor overwrites the rows of a symmetric matrix in u with those of U. On entry
// d holds a floor for each pivot, and on return D's diagonal. A pivot that is
// not accepted is dropped: its row, d and inverse are zero. Factor counts these.
func (w *PanelWork) Factor(u Panel, d, inverse []float64) (dropped int) {
	if u.Rows <= baseRows {
		return u.factorBase(d, inverse)
	}
	half := roundUp(u.Rows/2, baseRows)
	top := Panel{half, u.Cols, u.Stride, u.Data}
	rest := Panel{u.Rows - half, u.Cols - half, u.Stride, u.Data[half*u.Stride+half:]}
	dropped = w.Factor(top, d, inverse)
	w.update(rest.Data, rest.Stride, nil, rest.Rows, rest.Cols, u.Data[half:], u.Stride, d[:half])
	return dropped + w.Factor(rest, d[half:], inverse[half:])
}

func (u Panel) factorBase(d, inverse []float64) (dropped int) {
	var factors [baseRows]float64
	end := roundUp(u.Cols, 4)
	for j := range u.Rows {
		pivot := u.Data[j*u.Stride+j]
		for p := range j {
			l := u.Data[p*u.Stride+j]
			factors[p] = d[p] * l
			pivot -= factors[p] * l
		}
		from := (j + 1) &^ 3
		row := u.Data[j*u.Stride+from : j*u.Stride+end]
		if !Accepts(pivot, d[j]) {
			clear(row)
			d[j], inverse[j] = 0, 0
			dropped++
			continue
		}
		d[j], inverse[j] = pivot, 1/pivot
		combineRows(row, u.Data[from:], u.Stride, j, factors[:], 1, -inverse[j], inverse[j])
	}
	return dropped
}

// Update takes from c its share of Vᵀ·D·V, where V is the last len(place) columns
// of u. Their places among the columns of c ascend, and the first m are rows of c too.
func (w *PanelWork) Update(c Panel, place []int32, m int, u Panel, d []float64) {
	n := len(place)
	if int(place[m-1]) >= c.Rows || int(place[n-1]) >= c.Cols {
		panic(badShape)
	}
	to := c.Data
	if consecutive(place) {
		to, place = to[int(place[0])*(c.Stride+1):], nil
	}
	w.update(to, c.Stride, place, m, n, u.Data[u.Cols-n:], u.Stride, d[:u.Rows])
}

func consecutive(place []int32) bool { return int(place[len(place)-1]-place[0]) == len(place)-1 }

// update takes Σ d[p]·v(p, i)·v(p, j) from c(place[i], place[j]), for i < m and
// i <= j < n, and spoils elements under the diagonal. A nil place moves nothing.
func (w *PanelWork) update(c []float64, ldc int, place []int32, m, n int, v []float64, ldv int, d []float64) {
	k, height, width := len(d), lanes(), panelWidth()
	step := blockCols
	if k*min(n+width, step) > blockFloats {
		step = max(blockFloats/k/width, 1) * width
	}
	pack := m >= packRows && k > baseRows
	for i := 0; pack && i < m; i += height {
		scaleStrip(w.strips[i*k:], v[i:], ldv, min(height, m-i), d)
	}
	for j0 := 0; j0 < n; j0 += step {
		j1 := min(j0+step, n)
		if pack {
			packPanels(w.packed, width, v[j0:], ldv, k, j1-j0)
		}
		for i := 0; i < min(m, j1); i += height {
			rows, j, strip := min(height, m-i), max(i, j0), w.strips
			var b panels
			if pack {
				j, strip = j-j%width, strip[i*k:]
				b = panels{w.packed[(j-j0)*k:], width, width * k, line * width}
			} else {
				b = panels{v[j:], ldv, width, width + line - 1}
				scaleStrip(strip, v[i:], ldv, rows, d)
			}
			to, ldt, add := w.product, roundUp(j1-j, line), true
			switch {
			case place == nil:
				to, ldt = c[i*ldc+j:], ldc
			case consecutive(place[i:i+rows]) && consecutive(place[j:j1]):
				to, ldt = c[int(place[i])*ldc+int(place[j]):], ldc
			default:
				add = false
			}
			mulStrip(to, ldt, strip, 1, height, b.data, b.stride, b.step, b.ahead, rows, j1-j, k, -1, add)
			if !add {
				scatterRows(c, ldc, place[i:i+rows], to, ldt, place[j:j1])
			}
		}
	}
}

// Forward applies the rows from lo to hi of a solve with Uᵀ to t, which has an element
// for each column and is padded to whole groups of four. lo is a multiple of four.
func (u Panel) Forward(t []float64, lo, hi int) {
	forwardRows(t[lo:roundUp(u.Cols, 4)], u.Data[lo*u.Stride+lo:hi*u.Stride], u.Stride, hi-lo)
}

// Backward is Forward for a solve with U. The padding of t must be finite.
func (u Panel) Backward(t []float64, lo, hi int) {
	backwardRows(t[lo:roundUp(u.Cols, 4)], u.Data[lo*u.Stride+lo:hi*u.Stride], u.Stride, hi-lo)
}
