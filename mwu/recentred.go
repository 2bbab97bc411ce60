package mwu

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/eja"
)

// Recentred is SCMWU that takes each step in the frame where its own point is the
// identity. It keeps an automorphism T of the cone and plays Te. A loss is given as
// seen through T, where the learner stands at its first round; it takes that round's
// step, to exp(−loss), and makes the result its new centre:
//
//	T ← T·P(exp(−loss/2)).
//
// On an orthant this is plain multiplicative weights. On every cone the point moves
// along a geodesic, by the same relative amount whether a weight is 1e-9 or 1e9. The
// inverse of the point takes the opposite step, so one state gives a primal and a dual
// point. The trace is left free.
//
// The paper's regret bound is for a fixed frame. It covers each step alone and not a
// run of them, so this learner keeps no regret.
type Recentred struct {
	frame    *eja.Automorphism
	cone     eja.Cone
	threads  int
	spectrum *eja.Spectrum // allocated by the first Update
}

// NewRecentred returns a learner that plays the identity of the cone. It uses up to the
// given number of threads, or every processor if that is not positive.
func NewRecentred(cone eja.Cone, threads int) (*Recentred, error) {
	frame, err := eja.NewAutomorphism(cone, threads)
	if err != nil {
		return nil, err
	}
	return &Recentred{frame: frame, cone: cone, threads: threads}, nil
}

// Play returns this round's point, which the caller must not change.
func (l *Recentred) Play() []float64 { return l.frame.Point() }

// Frame returns T, whose Adjoint carries a loss into the learner's frame. The caller
// must not move it.
func (l *Recentred) Frame() *eja.Automorphism { return l.frame }

// Update steps to T·exp(−loss). After an error the learner is as it was.
func (l *Recentred) Update(loss []float64) error {
	if l.spectrum == nil {
		l.spectrum = eja.NewSpectrum(l.cone, l.threads)
	}
	if err := l.spectrum.Decompose(loss); err != nil {
		return fmt.Errorf("mwu: the loss: %w", err)
	}
	factors := l.spectrum.Values()
	for i, v := range factors {
		factors[i] = math.Exp(-v)
	}
	return l.Reweight(l.spectrum, factors)
}

// Reweight is Update for a caller that has decomposed the loss already: s holds its
// frame, and factors[i] is exp(−λᵢ) for its eigenvalue λᵢ.
func (l *Recentred) Reweight(s *eja.Spectrum, factors []float64) error {
	if err := l.frame.Move(s, factors); err != nil {
		return fmt.Errorf("mwu: the step: %w", err)
	}
	return nil
}
