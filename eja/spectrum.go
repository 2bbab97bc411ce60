package eja

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// negligibleWeight is the share of the trace under which NormalizedExp rounds
// an eigenvalue to zero, so that products of weights stay clear of subnormal
// numbers, which processors handle slowly.
const negligibleWeight = 1e-200

// Spectrum is the spectral decomposition x = Σ λᵢcᵢ of an element into
// eigenvalues λᵢ and a Jordan frame of idempotents cᵢ. It is a workspace:
// decompose one element after another, and nothing is allocated after each
// method's first call. The other methods describe the element last
// decomposed, and mean nothing before that or after an error.
//
// A Spectrum is not safe for concurrent use.
type Spectrum struct {
	cone    Cone
	threads int
	values  []float64
	weights []float64 // allocated when first needed

	pieces       []piece
	wide, narrow []task

	// The arguments of the call in progress, and the jobs that read them.
	done                     <-chan struct{}
	element, coefficients    []float64
	valuesOnly               bool
	decomposeJob, composeJob par.Func
}

// NewSpectrum returns a workspace for elements of cone that uses up to the
// given number of threads, or every processor if that is not positive. If the
// cone is not valid, Decompose says so.
func NewSpectrum(cone Cone, threads int) *Spectrum {
	s := &Spectrum{cone: cone, threads: par.Threads(threads)}
	if cone == nil {
		return s
	}
	s.values = make([]float64, cone.Rank())
	s.pieces = cut(cone)
	s.wide, s.narrow = plan(s.pieces, s.threads, func(i, threads int) {
		p := &s.pieces[i]
		p.frame = p.cone.newFrame(p.count, resources{threads: threads, stop: s.stopped})
	})
	s.decomposeJob = func(t int) { s.narrow[t].err = s.decompose(s.narrow[t]) }
	s.composeJob = func(t int) { s.compose(s.narrow[t]) }
	return s
}

// Decompose finds the eigenvalues and a frame of x, which it neither changes
// nor keeps. It fails if x has the wrong length or is not finite.
func (s *Spectrum) Decompose(x []float64) error {
	return s.DecomposeContext(context.Background(), x)
}

// DecomposeContext is Decompose, but returns ctx.Err() promptly once ctx ends.
func (s *Spectrum) DecomposeContext(ctx context.Context, x []float64) error {
	if err := checkLengths(s.cone, x); err != nil {
		return err
	}
	s.done, s.element = ctx.Done(), x
	err := s.decomposeAll()
	if err != nil && s.stopped() {
		err = ctx.Err()
	}
	s.done, s.element = nil, nil
	return err
}

// DecomposeValues is Decompose for a caller that needs only Values and
// Extremes. It skips real eigenvectors, and leaves the frame undefined.
func (s *Spectrum) DecomposeValues(x []float64) error {
	return s.DecomposeValuesContext(context.Background(), x)
}

// DecomposeValuesContext is DecomposeValues, but returns ctx.Err() promptly once ctx ends.
func (s *Spectrum) DecomposeValuesContext(ctx context.Context, x []float64) error {
	s.valuesOnly = true
	err := s.DecomposeContext(ctx, x)
	s.valuesOnly = false
	return err
}

func (s *Spectrum) stopped() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

func (s *Spectrum) decomposeAll() error {
	for _, t := range s.wide {
		if err := s.decompose(t); err != nil {
			return err
		}
	}
	par.Run(s.threads, len(s.narrow), s.decomposeJob)
	for _, t := range s.narrow {
		if t.err != nil {
			return t.err
		}
	}
	return nil
}

func (s *Spectrum) decompose(t task) error {
	if s.stopped() {
		return context.Canceled
	}
	for i := t.from; i < t.to; i++ {
		p := &s.pieces[i]
		x, values := s.element[p.lo:p.hi], s.values[p.first:p.last]
		if bad := firstNonFinite(x); bad >= 0 {
			return fmt.Errorf("eja: entry %d is %v", p.lo+bad, x[bad])
		}
		var err error
		if f, ok := p.frame.(*realFrame); ok && s.valuesOnly {
			err = f.eigen.Values(values, f.part(x, 0, f.n))
		} else {
			err = p.frame.decompose(values, x)
		}
		if err != nil {
			return fmt.Errorf("eja: summand %d, %v: %w", p.summand, p.cone, err)
		}
		if bad := firstNonFinite(values); bad >= 0 {
			return fmt.Errorf("eja: eigenvalue %d overflows", p.first+bad)
		}
	}
	return nil
}

// Values returns the Rank eigenvalues, summand by summand. They ascend within
// each summand but an orthant. The next Decompose overwrites the slice.
func (s *Spectrum) Values() []float64 { return s.values }

// Extremes returns the least and the greatest eigenvalue, or +Inf and −Inf if
// the rank is zero.
func (s *Spectrum) Extremes() (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, v := range s.values {
		if v < least {
			least = v
		}
		if v > greatest {
			greatest = v
		}
	}
	return least, greatest
}

// Compose sets dst to Σ values[i]·cᵢ. Zero values cost nothing: a matrix of
// order n with k other values takes O(n²k).
func (s *Spectrum) Compose(dst, values []float64) {
	s.element, s.coefficients = dst, values
	for _, t := range s.wide {
		s.compose(t)
	}
	par.Run(s.threads, len(s.narrow), s.composeJob)
	s.element, s.coefficients = nil, nil
}

func (s *Spectrum) compose(t task) {
	for i := t.from; i < t.to; i++ {
		p := &s.pieces[i]
		p.frame.compose(s.element[p.lo:p.hi], s.coefficients[p.first:p.last])
	}
}

func (s *Spectrum) scratchWeights() []float64 {
	if s.weights == nil {
		s.weights = make([]float64, len(s.values))
	}
	return s.weights
}

// Idempotent sets dst to cᵢ, the idempotent of Values()[i].
func (s *Spectrum) Idempotent(dst []float64, i int) {
	weights := s.scratchWeights()
	clear(weights)
	weights[i] = 1
	s.Compose(dst, weights)
}

// NormalizedExp sets dst to exp(x) / tr exp(x), and returns ln tr exp(x).
// Neither overflows. Eigenvalues of dst under 1e-200 become zero.
func (s *Spectrum) NormalizedExp(dst []float64) (logTrace float64) {
	weights := s.scratchWeights()
	_, top := s.Extremes()
	for i, v := range s.values {
		weights[i] = v - top
	}
	dense.Exp(weights, weights, 0)
	trace := total(weights)
	for i, w := range weights {
		if w < negligibleWeight*trace {
			w = 0
		}
		weights[i] = w / trace
	}
	s.Compose(dst, weights)
	return top + math.Log(trace)
}

// Vectors returns the orthonormal eigenvectors of a [PSD] summand, as the
// rows of a matrix in the order of its eigenvalues, or nil for any other
// summand. Summands count from 0, and a cone that is not a sum is summand 0.
// The caller must not change the slice, and the next Decompose overwrites it.
func (s *Spectrum) Vectors(summand int) []float64 {
	i := sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].summand >= summand })
	if i < len(s.pieces) && s.pieces[i].summand == summand {
		if f, ok := s.pieces[i].frame.(*realFrame); ok {
			return slices.Clip(f.rows)
		}
	}
	return nil
}

// Peirce splits d into its Peirce components in the current frame, scales
// component (i, j) by weight(i, j), and sets dst to their sum. dst may be d.
// The indices are those of Values. weight is called on the caller's goroutine,
// with i ≤ j in one simple summand (so i = j in an orthant).
//
// With the divided differences (f(λᵢ) − f(λⱼ)) / (λᵢ − λⱼ) as weights, and
// f′(λᵢ) where λᵢ = λⱼ, dst is the derivative of f(x) in the direction d.
func (s *Spectrum) Peirce(dst, d []float64, weight func(i, j int) float64) {
	for i := range s.pieces {
		p := &s.pieces[i]
		p.frame.peirce(dst[p.lo:p.hi], d[p.lo:p.hi], p.first, weight)
	}
}
