package mwu

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// account is the regret of a Proximal learner. Scaled to trace one, its points are
// those of SCMWU with η = 1 from e/rank, on the losses by which its exponent falls.
// The losses sum to -z, so the best point in hindsight pays -λmax(z).
type account struct {
	cone            eja.Cone
	spectrum        *eja.Spectrum
	exponent, point []float64 // as last accepted, the point at trace one
	incurred, peak  float64
	squares         float64 // Σ ‖loss‖²
}

// KeepAccount has the learner measure its regret, at the cost of the eigenvalues of
// each accepted loss. Call it before the first Accept.
func (l *Proximal) KeepAccount() {
	a := &account{cone: l.cone, spectrum: eja.NewSpectrum(l.cone, l.settings.Threads), exponent: make([]float64, l.cone.Dim())}
	a.point = slices.Clone(a.exponent)
	l.cone.Identity(a.point)
	dense.Scale(a.point, 1/float64(l.cone.Rank()), a.point)
	l.account = a
}

// record books the move to the exponent z, whose largest eigenvalue is peak, and whose point is x.
func (a *account) record(z, x []float64, peak float64) {
	loss := a.exponent
	dense.Axpy(loss, -1, z)
	a.incurred += a.cone.Inner(loss, a.point)
	if a.spectrum.DecomposeValues(loss) != nil {
		a.squares = math.Inf(1)
	}
	// A multiple of the identity changes neither the points nor the regret, so a loss counts as centred.
	least, greatest := a.spectrum.Extremes()
	a.squares += (greatest - least) * (greatest - least) / 4
	a.peak = peak
	copy(a.exponent, z)
	dense.Scale(a.point, 1/a.cone.Trace(x), x)
}

// Regret returns the regret of the accepted points, scaled to trace one and without
// their free coordinates, on the losses step·loss. It is NaN without KeepAccount.
func (l *Proximal) Regret() float64 {
	if l.account == nil || l.cone.Rank() == 0 {
		return math.NaN()
	}
	return l.account.incurred + l.account.peak
}

// Bound returns the guarantee on Regret, ln(rank) + Σ‖step·loss‖². It is NaN without KeepAccount.
func (l *Proximal) Bound() float64 {
	if l.account == nil || l.cone.Rank() == 0 {
		return math.NaN()
	}
	return math.Log(float64(l.cone.Rank())) + l.account.squares
}
