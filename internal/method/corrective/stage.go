package corrective

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// stages charges a linear objective. The learner has been charged total·c and
// credited A'Y. The mark is the same pair when the stage began.
type stages struct {
	*Oracle
	schedule
	slacks *eja.Spectrum // see spectrum

	markY            []float64
	total, markTotal float64
	eta              float64   // the stage's step
	guess            []float64 // and its first multipliers
}

func newStages(f *standard.Form, settings method.Settings) (*stages, error) {
	s := &stages{schedule: forVectors, markY: make([]float64, len(f.B)), guess: make([]float64, len(f.B))}
	tuning := ForVectors
	if len(f.Matrices) > 0 {
		s.schedule, tuning = forMatrices, ForMatrices
	}
	var err error
	s.Oracle, err = NewOracle(f, findIdentity(f, settings.Threads), tuning, settings)
	return s, err
}

func (s *stages) spectrum() *eja.Spectrum {
	if s.slacks == nil {
		s.slacks = eja.NewSpectrum(eja.Sum(s.form.Summands()...), s.Threads)
	}
	return s.slacks
}

// mean returns the mean of the multipliers over all stages. c - A'y is then -z
// over the summed steps, so it is always close to feasible.
func (s *stages) mean() []float64 {
	y := make([]float64, len(s.Y))
	dense.Scale(y, 1/s.total, s.Y)
	return y
}

// latest returns their mean over this stage alone, which is closer to optimal once the run has settled.
func (s *stages) latest() []float64 {
	y := slices.Clone(s.Y)
	dense.Axpy(y, -1, s.markY)
	dense.Scale(y, 1/(s.total-s.markTotal), y)
	return y
}

// start has the learner play its first point, whose log-weights are near level.
func (s *stages) start(ctx context.Context, level float64) error {
	z := s.Learner.Exponent()[s.form.Free:]
	eja.Sum(s.form.Summands()...).Identity(z)
	dense.Scale(z, level, z)
	s.setFreeRates()
	s.eta = s.firstStep
	return s.advance(ctx, math.Inf(1))
}

// resume is start from an earlier point and multipliers, which were reached with
// the given step. The less well the point meets the rows, the more its small
// weights are raised and the shorter is the step, so that it is free to change.
func (s *stages) resume(ctx context.Context, x, y []float64, step float64) error {
	f, z := s.form, s.Learner.Exponent()
	f.A.DotRows(s.team(), s.Residual, x)
	dense.Axpy(s.Residual, -1, f.B)
	doubt := max(dense.MaxAbs(s.Residual), 1e-14)
	spectrum := s.spectrum()
	if err := spectrum.DecomposeContext(ctx, x[f.Free:]); err != nil {
		return err
	}
	logs, peak := make([]float64, len(spectrum.Values())), math.Inf(-1)
	for i, v := range spectrum.Values() {
		logs[i] = math.Log(max(v, 0) + 0.03*doubt)
		peak = max(peak, logs[i])
	}
	copy(z, x[:f.Free])
	spectrum.Compose(z[f.Free:], logs)
	s.setFreeRates()
	copy(s.guess, y)
	s.eta = max(min(step, 10/doubt), s.firstStep)
	return s.advance(ctx, peak)
}

// plan ends a stage, and finds the loss that begins one which multiplies the summed steps by growth.
func (s *stages) plan(ctx context.Context, growth float64) error {
	secant := s.latest()
	s.eta, s.guess = s.total*(growth-1), s.mean()
	dense.Axpy(secant, -1, s.guess)
	copy(s.markY, s.Y)
	s.markTotal = s.total
	s.setFreeRates()
	return s.Tangent(ctx, s.guess, s.form.C, secant, s.eta)
}

func (s *stages) setFreeRates() {
	for j, x := range s.Learner.Exponent()[:s.form.Free] {
		s.Rates.Vectors[j] = FreeRate * max(1, math.Abs(x))
	}
}

// advance charges η(c - A'guess). η shrinks until that lifts the largest log-weight only a little above peak.
func (s *stages) advance(ctx context.Context, peak float64) error {
	planned := s.eta
	for tries := 0; ; tries++ {
		top, err := s.Try(ctx, s.guess, s.form.C, s.eta)
		if err != nil {
			return err
		}
		lift := top - peak
		if !(lift > iterate.MostLift) || tries == 100 {
			break
		}
		if s.costly {
			s.eta *= min(max(0.8*iterate.MostLift/lift, 0.1), 0.6)
		} else {
			s.eta *= min(max(100/lift, 0.01), 1/1.5)
		}
	}
	dense.Axpy(s.Y, s.eta, s.guess)
	s.total += s.eta
	s.Accept(s.eta / planned)
	return nil
}
