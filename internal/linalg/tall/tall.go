package tall

import (
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Lanes is the number of columns that the kernels take at once.
const Lanes = 4

// Symmetric is a symmetric matrix in compressed rows that holds each value once.
type Symmetric struct {
	Value []float64 // in the order of the upper triangle's entries

	start []int
	links []link
}

// link is an entry's column, and the place of its value.
type link struct{ column, slot int32 }

// NewSymmetric returns a matrix of zeros whose upper triangle has the given pattern.
func NewSymmetric(upper *sparse.Matrix) *Symmetric {
	n := upper.Rows
	s := &Symmetric{Value: make([]float64, len(upper.Index)), start: make([]int, n+1)}
	each := func(visit func(i, j int32, slot int)) {
		for i := int32(n) - 1; i >= 0; i-- {
			for k := upper.Start[i+1] - 1; k >= upper.Start[i]; k-- {
				if visit(i, upper.Index[k], k); upper.Index[k] != i {
					visit(upper.Index[k], i, k)
				}
			}
		}
	}
	each(func(i, _ int32, _ int) { s.start[i]++ })
	for i := range n {
		s.start[i+1] += s.start[i]
	}
	s.links = make([]link, s.start[n])
	each(func(i, j int32, slot int) {
		s.start[i]--
		s.links[s.start[i]] = link{j, int32(slot)}
	})
	return s
}

// Twin returns a matrix of zeros that shares the pattern of s.
func (s *Symmetric) Twin() *Symmetric {
	return &Symmetric{Value: make([]float64, len(s.Value)), start: s.start, links: s.links}
}

// AddProduct adds the rows [lo, hi) of s·x to those of dst, which is not x.
func (s *Symmetric) AddProduct(dst, x dense.Matrix, lo, hi int) {
	if s.start[lo] < s.start[hi] {
		s.addProduct(dst, x, lo, hi)
	}
}

func (s *Symmetric) addProductPortable(dst, x dense.Matrix, lo, hi int) {
	for i := lo; i < hi; i++ {
		links := s.links[s.start[i]:s.start[i+1]]
		for c := 0; c < x.Cols; c += Lanes {
			out := (*[Lanes]float64)(dst.Data[i*x.Cols+c:])
			s0, s1, s2, s3 := out[0], out[1], out[2], out[3]
			for _, l := range links {
				v, in := s.Value[l.slot], (*[Lanes]float64)(x.Data[int(l.column)*x.Cols+c:])
				s0, s1, s2, s3 = s0+v*in[0], s1+v*in[1], s2+v*in[2], s3+v*in[3]
			}
			*out = [Lanes]float64{s0, s1, s2, s3}
		}
	}
}

// Change is how an entry of (V+tD)(V+tD)' varies: by t·Slope + t²·Bend.
type Change struct{ Slope, Bend float64 }

// Sample sets dst[k] to the change of the k-th entry of the pattern, for the entries
// in the rows [lo, hi). With d = v, Bend is the entry of VV'.
func Sample(dst []Change, pattern *sparse.Matrix, v, d dense.Matrix, lo, hi int) {
	if pattern.Start[lo] < pattern.Start[hi] {
		sample(dst, pattern, v, d, lo, hi)
	}
}

func samplePortable(dst []Change, pattern *sparse.Matrix, v, d dense.Matrix, lo, hi int) {
	for i := lo; i < hi; i++ {
		for k := pattern.Start[i]; k < pattern.Start[i+1]; k++ {
			var sum Change
			for c, j := 0, int(pattern.Index[k]); c < v.Cols; c += Lanes {
				vi, di := (*[Lanes]float64)(v.Data[i*v.Cols+c:]), (*[Lanes]float64)(d.Data[i*v.Cols+c:])
				vj, dj := (*[Lanes]float64)(v.Data[j*v.Cols+c:]), (*[Lanes]float64)(d.Data[j*v.Cols+c:])
				sum.Slope += dot(vi, dj) + dot(di, vj)
				sum.Bend += dot(di, dj)
			}
			dst[k] = sum
		}
	}
}

func dot(x, y *[Lanes]float64) float64 { return x[0]*y[0] + x[1]*y[1] + (x[2]*y[2] + x[3]*y[3]) }

// Divide solves (Diag(1/w) + radial[i]·vv') dst = x for each i in [lo, hi), where
// dst, x, w and v stand for their i-th rows. dst may be x.
func Divide(dst, x, w, v dense.Matrix, radial []float64, lo, hi int) {
	if lo < hi {
		divide(dst, x, w, v, radial, lo, hi)
	}
}

func dividePortable(dst, x, w, v dense.Matrix, radial []float64, lo, hi int) {
	for i := lo; i < hi; i++ {
		out, x, w, v := dst.Row(i), x.Row(i), w.Row(i), v.Row(i)
		var along, length float64
		for c := range out {
			along, length = along+w[c]*v[c]*x[c], length+w[c]*v[c]*v[c]
		}
		along *= radial[i] / (1 + radial[i]*length)
		for c := range out {
			out[c] = w[c] * (x[c] - along*v[c])
		}
	}
}
