package eja

import (
	"errors"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

// Automorphism is a linear map T of a cone onto itself, which acts on each simple
// summand alone. It carries the identity e to the interior point Te, and every
// interior point can be reached so: seen through T, that point is the uniform one.
//
// TT* is the quadratic representation P(Te), whatever path led to T. What is left of
// T is a rotation that keeps e, and [Automorphism.Move] chooses that as it likes.
//
// An Automorphism is not safe for concurrent use, and allocates nothing once made.
type Automorphism struct {
	cone    Cone
	threads int
	point   []float64
	logDets []float64

	pieces       []piece // laid out as those of a Spectrum of the cone
	maps         []mapping
	wide, narrow []task

	// The call in progress.
	do       func(piece int)
	dst, src []float64
	frame    *Spectrum
	job      par.Func

	applyPiece, adjointPiece, movePiece func(piece int)
}

// mapping is the part of an automorphism that acts on one piece.
type mapping interface {
	apply(dst, x []float64)
	adjoint(dst, x []float64)
	// move composes the map with P(√v), where v has the frame f and the eigenvalues
	// factors, and sets point to the image of the identity.
	move(point []float64, f frame, factors []float64)
}

// NewAutomorphism returns the identity map of the cone. It uses up to the given
// number of threads, or every processor if that is not positive.
func NewAutomorphism(cone Cone, threads int) (*Automorphism, error) {
	if err := Validate(cone); err != nil {
		return nil, err
	}
	t := &Automorphism{cone: cone, threads: par.Threads(threads), point: make([]float64, cone.Dim()), pieces: cut(cone)}
	cone.Identity(t.point)
	summands := 0
	for _, r := range cone.runs() {
		summands += r.count
	}
	t.logDets = make([]float64, summands)
	t.maps = make([]mapping, len(t.pieces))
	t.wide, t.narrow = plan(t.pieces, t.threads, func(i, threads int) {
		p := &t.pieces[i]
		t.maps[i] = p.cone.newMapping(t.point[p.lo:p.hi], threads)
	})
	t.job = func(k int) { t.runTask(t.narrow[k]) }
	t.applyPiece = func(i int) { p := &t.pieces[i]; t.maps[i].apply(t.dst[p.lo:p.hi], t.src[p.lo:p.hi]) }
	t.adjointPiece = func(i int) { p := &t.pieces[i]; t.maps[i].adjoint(t.dst[p.lo:p.hi], t.src[p.lo:p.hi]) }
	t.movePiece = func(i int) {
		p := &t.pieces[i]
		t.maps[i].move(t.point[p.lo:p.hi], t.frame.pieces[i].frame, t.src[p.first:p.last])
	}
	return t, nil
}

func (t *Automorphism) run(do func(piece int), dst, src []float64) {
	t.do, t.dst, t.src = do, dst, src
	for _, k := range t.wide {
		t.runTask(k)
	}
	par.Run(t.threads, len(t.narrow), t.job)
	t.dst, t.src = nil, nil
}

func (t *Automorphism) runTask(k task) {
	for i := k.from; i < k.to; i++ {
		t.do(i)
	}
}

// Apply sets dst to Tx. dst must not overlap x.
func (t *Automorphism) Apply(dst, x []float64) { t.run(t.applyPiece, dst, x) }

// Adjoint sets dst to T*x, so that ⟨T*x, y⟩ = ⟨x, Ty⟩. dst must not overlap x.
func (t *Automorphism) Adjoint(dst, x []float64) { t.run(t.adjointPiece, dst, x) }

// Point returns Te. The caller must not change the slice, and Move overwrites it.
func (t *Automorphism) Point() []float64 { return t.point }

// LogDeterminants returns, for each summand but an orthant, the summed logarithms of
// the point's eigenvalues. They stay accurate when the point is too near the boundary
// to give them. The caller must not change the slice, and Move overwrites it.
func (t *Automorphism) LogDeterminants() []float64 { return t.logDets }

// Move makes Tv the new point, where v = Σ factors[i]·cᵢ in the frame that s, a
// Spectrum of the same cone, last decomposed: T becomes T·P(√v), up to a rotation.
// It fails, and changes nothing, unless each factor is positive and finite.
func (t *Automorphism) Move(s *Spectrum, factors []float64) error {
	same := len(s.pieces) == len(t.pieces) && len(factors) == t.cone.Rank()
	for i := 0; same && i < len(t.pieces); i++ {
		same = s.pieces[i].cone == t.pieces[i].cone && s.pieces[i].count == t.pieces[i].count
	}
	if !same {
		return errors.New("eja: the spectrum or the factors are not of the automorphism's cone")
	}
	for _, f := range factors {
		if !(f > 0 && f <= math.MaxFloat64) {
			return errors.New("eja: a factor is not positive and finite")
		}
	}
	t.frame = s
	t.run(t.movePiece, nil, factors)
	t.frame = nil
	for i := range t.pieces {
		p := &t.pieces[i]
		if _, flat := p.cone.(orthant); flat {
			continue
		}
		rank := p.cone.Rank()
		for k := range p.count {
			t.logDets[p.summand+k] += logProduct(factors[p.first+k*rank:][:rank])
		}
	}
	return nil
}

// logProduct takes one logarithm for as many factors as cannot overflow together.
func logProduct(factors []float64) (sum float64) {
	product := 1.0
	for _, f := range factors {
		if next := product * f; next > 1e-290 && next < 1e290 {
			product = next
		} else {
			sum, product = sum+math.Log(product), f
		}
	}
	return sum + math.Log(product)
}
