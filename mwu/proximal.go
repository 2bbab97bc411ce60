package mwu

import (
	"context"
	"errors"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// ProximalSettings configures a Proximal learner.
type ProximalSettings struct {
	// Free is the number of unconstrained coordinates that come before the cone's.
	// They follow plain gradient descent.
	Free int
	// Trace is the trace of every point. Zero leaves it free: the point is then the
	// mirror-descent iterate before its projection.
	Trace float64
	// Threads limits the threads of a decomposition. Zero means all processors.
	Threads int
}

// Proximal is SCMWU in its mirror-descent form, for an oracle that wants to see
// what a loss does before it commits to the size of the step. From the point
// exp(z), Try plays exp(z - step·loss), and Accept makes that the new z.
//
// Its steps are the caller's. After KeepAccount, it measures the regret that they cause.
type Proximal struct {
	settings ProximalSettings
	cone     eja.Cone
	account  *account // nil unless regret is measured
	team     dense.Team
	spectrum *eja.Spectrum
	matrices [][2]int // the eigenvalues of each summand that is costly to compose
	unit     []int    // the positions of the identity's nonzero entries
	unitOf   []float64

	accepted, tried, point []float64
	logs, weights          []float64
	peak, shift            float64
	pending                bool // tried is not yet accepted
}

const (
	// logCeiling caps a log-weight in the point, which keeps its squares finite.
	logCeiling = 250
	// logFloor is the log-weight under which a weight is zero, well clear of subnormal numbers.
	logFloor = -250
	// logWindow is how far under a matrix's largest log-weight another is lost in rounding.
	logWindow = 39
)

// NewProximal returns a learner on the direct sum of the summands, with z = 0.
// It has played nothing until the first Try.
func NewProximal(summands []eja.Cone, settings ProximalSettings) (*Proximal, error) {
	cone := eja.Sum(summands...)
	if err := eja.Validate(cone); err != nil {
		return nil, err
	}
	if settings.Free < 0 || settings.Trace < 0 || math.IsNaN(settings.Trace) || math.IsInf(settings.Trace, 0) {
		return nil, errors.New("mwu: Free and Trace must be finite and not negative")
	}
	n := settings.Free + cone.Dim()
	l := &Proximal{
		settings: settings, cone: cone, team: dense.Team(par.Threads(settings.Threads)), spectrum: eja.NewSpectrum(cone, settings.Threads),
		accepted: make([]float64, n), tried: make([]float64, n), point: make([]float64, n),
		logs: make([]float64, cone.Rank()), weights: make([]float64, cone.Rank()),
	}
	first := 0
	for _, s := range summands {
		if s.Rank() > 2 && s.Dim() > s.Rank() {
			l.matrices = append(l.matrices, [2]int{first, first + s.Rank()})
		}
		first += s.Rank()
	}
	if settings.Trace > 0 {
		cone.Identity(l.point[settings.Free:])
		for j, v := range l.point {
			if v != 0 {
				l.unit, l.unitOf = append(l.unit, j), append(l.unitOf, v)
			}
		}
	}
	return l, nil
}

// Try plays the point that follows the accepted one when it is charged step·loss.
// After an error, such as the end of ctx, there is no point until the next Try.
func (l *Proximal) Try(ctx context.Context, loss []float64, step float64) error {
	if len(loss) != len(l.tried) {
		return errors.New("mwu: the loss does not have the point's length")
	}
	free := l.settings.Free
	l.pending = false
	l.team.Sum(l.tried, l.accepted, -step, loss)
	if err := l.spectrum.DecomposeContext(ctx, l.tried[free:]); err != nil {
		return err
	}
	copy(l.logs, l.spectrum.Values())
	_, l.peak = l.spectrum.Extremes()
	if l.settings.Trace > 0 {
		l.normalize()
	}
	l.exponentiate(0)
	for _, span := range l.matrices {
		for i := span[0]; l.logs[i] < l.logs[span[1]-1]-logWindow; i++ {
			l.weights[i] = 0
		}
	}
	copy(l.point, l.tried[:free])
	l.spectrum.Compose(l.point[free:], l.weights)
	l.pending = true
	return nil
}

// exponentiate sets the weights to exp(logs - shift), within the floor and the ceiling.
func (l *Proximal) exponentiate(shift float64) {
	for i, v := range l.logs {
		if v -= shift; v < logFloor {
			v = math.Inf(-1)
		} else if v > logCeiling {
			v = logCeiling
		}
		l.weights[i] = v
	}
	dense.Exp(l.weights, l.weights, 0)
}

func (l *Proximal) normalize() {
	l.exponentiate(l.peak)
	sum := 0.0
	for _, w := range l.weights {
		sum += w
	}
	excess := math.Log(sum / l.settings.Trace)
	for i, v := range l.logs {
		l.logs[i] = v - l.peak - excess
	}
	l.shift, l.peak = l.peak+excess, -excess
	for k, j := range l.unit {
		l.tried[j] -= l.shift * l.unitOf[k]
	}
}

// Accept makes the point last tried the one from which the next Try starts.
func (l *Proximal) Accept() {
	if l.pending {
		l.accepted, l.tried, l.pending = l.tried, l.accepted, false
		if free := l.settings.Free; l.account != nil {
			l.account.record(l.accepted[free:], l.point[free:], l.peak)
		}
	}
}

// Exponent returns the accepted z, with the free coordinates as they are played.
// The caller may change it, to go on from another point.
func (l *Proximal) Exponent() []float64 { return l.accepted }

// Point returns the point last tried. The next Try overwrites it.
func (l *Proximal) Point() []float64 { return l.point }

// LogWeights returns the logarithms of that point's eigenvalues, in the order of
// Frame's values. The next Try overwrites them.
func (l *Proximal) LogWeights() []float64 { return l.logs }

// Peak returns the largest of LogWeights. Above 250, Point is cut off at that size.
func (l *Proximal) Peak() float64 { return l.peak }

// Shift returns the multiple of the identity that the last Try took from the
// exponent to give the point its trace.
func (l *Proximal) Shift() float64 { return l.shift }

// Frame returns the decomposition behind the point last tried, for its idempotents.
// The caller must not decompose with it.
func (l *Proximal) Frame() *eja.Spectrum { return l.spectrum }
