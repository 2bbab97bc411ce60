package sparse

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"math"
)

//go:generate go run -C asm . -out ../kernel_amd64.s -stubs ../kernel_stubs_amd64.go -pkg sparse

// Lanes is the number of columns in a panel of a Block.
const Lanes = 16

const (
	// lookahead is how far past a row's entries the kernels may read, to fetch early.
	lookahead = 48
	// farRows is the height from which a panel outgrows a core's cache.
	farRows = 1 << 15
)

// Block is a tall matrix in single precision, held as row-major panels of
// Lanes columns, so that a row of a panel is one cache line. Its operations
// take a range of rows, and ranges that do not meet may be worked on at once.
type Block [][]float32

// Widen returns b with one more panel, of zeros.
func (b Block) Widen(rows int) Block { return append(b, dense.MakeLarge[float32](rows*Lanes)) }

// Row copies row i into dst.
func (b Block) Row(dst []float64, i int) {
	for p, panel := range b {
		to := (*[Lanes]float64)(dst[p*Lanes:])
		for k, v := range (*[Lanes]float32)(panel[i*Lanes:]) {
			to[k] = float64(v)
		}
	}
}

// SetRow copies src into row i.
func (b Block) SetRow(i int, src []float64) {
	for k, v := range src {
		b[k/Lanes][i*Lanes+k%Lanes] = float32(v)
	}
}

// Dots sets dst[i] to the inner product of row i of b and of c, for i in [lo, hi).
func (b Block) Dots(dst []float32, c Block, lo, hi int) {
	clear(dst[lo:hi])
	for p := 0; p < len(b) && lo < hi; p++ {
		addDots(dst[lo:hi], b[p][lo*Lanes:hi*Lanes], c[p][lo*Lanes:hi*Lanes])
	}
}

// Combine sets row i of b to s[i] x_i + t[i] y_i, for i in [lo, hi). b may be x or y.
func (b Block) Combine(s []float32, x Block, t []float32, y Block, lo, hi int) {
	for p := 0; p < len(b) && lo < hi; p++ {
		combine(b[p][lo*Lanes:hi*Lanes], s[lo:hi], x[p][lo*Lanes:hi*Lanes], t[lo:hi], y[p][lo*Lanes:hi*Lanes])
	}
}

// Operator is a square matrix packed for products with a Block.
type Operator struct {
	// An entry has its column in the low half and its float32 value in the high
	// half. Zeros pad each row to a positive even count.
	entries []uint64
	pairs   []int32
	start   []int
}

// NewOperator packs the square matrix m, without its stored zeros.
func NewOperator(m *Matrix) *Operator {
	o := &Operator{pairs: make([]int32, m.Rows), start: make([]int, m.Rows+1)}
	for i := range m.Rows {
		_, value := m.Row(i)
		count := 0
		for _, v := range value {
			if v != 0 {
				count++
			}
		}
		pairs := max(1, (count+1)/2)
		o.pairs[i], o.start[i+1] = int32(pairs), o.start[i]+2*pairs
	}
	o.entries = make([]uint64, o.start[m.Rows]+lookahead)
	for i := range m.Rows {
		row := o.entries[o.start[i]:o.start[i+1]]
		row[len(row)-2], row[len(row)-1] = uint64(i), uint64(i)
		index, value := m.Row(i)
		for k, j := range index {
			if value[k] != 0 {
				row[0] = uint64(j) | uint64(math.Float32bits(float32(value[k])))<<32
				row = row[1:]
			}
		}
	}
	return o
}

// Recurrence is one step of a three-term recurrence on blocks,
//
//	Dst <- Alpha (M + Diag(Diagonal)) X + Beta Dst + Gamma G.
//
// Dst is not X. It is read even if Beta is zero, so it must be finite.
type Recurrence struct {
	Dst, X, G          Block
	Diagonal           []float32
	Alpha, Beta, Gamma float32
}

// Step carries out r on the rows in [lo, hi), with o as M.
func (o *Operator) Step(r *Recurrence, lo, hi int) {
	for p := 0; p < len(r.Dst) && lo < hi; p++ {
		o.step(r, r.Dst[p][lo*Lanes:hi*Lanes], r.X[p][:len(o.pairs)*Lanes], r.G[p][lo*Lanes:hi*Lanes], lo, hi)
	}
}

func (o *Operator) stepPortable(r *Recurrence, dst, x, g []float32, lo, hi int) {
	const half = Lanes / 2 // so many sums fit in registers
	for i := lo; i < hi; i++ {
		for lane := 0; lane < Lanes; lane += half {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for _, entry := range o.entries[o.start[i]:o.start[i+1]] {
				v, from := math.Float32frombits(uint32(entry>>32)), (*[half]float32)(x[int(uint32(entry))*Lanes+lane:])
				s0, s1, s2, s3 = s0+v*from[0], s1+v*from[1], s2+v*from[2], s3+v*from[3]
				s4, s5, s6, s7 = s4+v*from[4], s5+v*from[5], s6+v*from[6], s7+v*from[7]
			}
			at, diagonal := (i-lo)*Lanes+lane, r.Diagonal[i]
			to, own, extra := (*[half]float32)(dst[at:]), (*[half]float32)(x[i*Lanes+lane:]), (*[half]float32)(g[at:])
			for k, sum := range [half]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				to[k] = r.Alpha*(sum+diagonal*own[k]) + r.Beta*to[k] + r.Gamma*extra[k]
			}
		}
	}
}

func addDotsPortable(dst, x, y []float32) {
	for i := range dst {
		a, b := (*[Lanes]float32)(x[i*Lanes:]), (*[Lanes]float32)(y[i*Lanes:])
		var even, odd float32
		for k := 0; k < Lanes-1; k += 2 {
			even, odd = even+a[k]*b[k], odd+a[k+1]*b[k+1]
		}
		dst[i] += even + odd
	}
}

func combinePortable(dst, s, x, t, y []float32) {
	for i, first := range s {
		second := t[i]
		to, a, b := (*[Lanes]float32)(dst[i*Lanes:]), (*[Lanes]float32)(x[i*Lanes:]), (*[Lanes]float32)(y[i*Lanes:])
		for k := range to {
			to[k] = first*a[k] + second*b[k]
		}
	}
}
