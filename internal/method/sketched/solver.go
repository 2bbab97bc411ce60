package sketched

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/mwu"
)

const (
	// fullReach is the step times the width of the loss's spectrum. Near an optimum
	// a round takes up to 4/3 of an error away at this reach, which is the most
	// that momentum tolerates.
	fullReach = 8.0
	// seriesTolerance is the error allowed in the exponential. It moves no fixed point.
	seriesTolerance = 0.02
	// friction sets the momentum, t/(t+friction) after t rounds without a rise.
	friction = 5
	// rise is the least growth of the cost, as a shift of the multipliers, that is not rounding.
	rise = 1e-6
	// outlineSteps of Lanczos place the ends of the spectrum well enough for the series.
	outlineSteps = 10
)

type solver struct {
	*scaled
	settings Settings
	learner  *mwu.Sketch
	bounder  *sparse.Bounder

	y         []float64 // the oracle's last answer
	upper     float64   // the cost of the last prepared block, in single precision
	low, high float64   // the spectrum of the loss, less its shift by the mean of y
	streak    int       // rounds since the momentum was reset
	reach     float64   // the step times the width of the spectrum

	dual   dual
	primal primal
	watch  watch

	rounds, exponentials int
	work                 float64
}

func newSolver(problem Problem, settings Settings) (*solver, error) {
	p, err := scale(problem, dense.Team(threads(settings)))
	if err != nil {
		return nil, err
	}
	n := len(p.target)
	s := &solver{scaled: p, settings: settings, y: make([]float64, n), upper: math.Inf(1), reach: fullReach}
	s.bounder = sparse.NewBounder(p.slack, threads(settings), settings.Seed)
	s.dual = p.dominantDual()
	sketch := mwu.SketchSettings{
		Start: p.slack.Start, Index: p.slack.Index, Value: p.slack.Value, Diagonal: p.target,
		Columns: s.firstColumns(), Seed: settings.Seed, Threads: settings.Threads, Tolerance: seriesTolerance,
	}
	if columns := len(settings.StartFactor) / n; columns > 0 {
		sketch.Columns = min(columns, s.mostColumns())
		sketch.Initial = s.startRow
	}
	s.learner, err = mwu.NewSketch(sketch)
	return s, err
}

// run plays rounds until the bounds meet or a limit is reached.
func (s *solver) run(ctx context.Context) error {
	for ctx.Err() == nil {
		if over, err := s.over(ctx); over || err != nil {
			return err
		}
		s.respond()
		if err := s.update(); err != nil {
			return err
		}
		if s.settings.Progress != nil {
			s.settings.Progress(s.rounds, min(s.dual.value, s.upper), s.upper)
		}
	}
	return nil
}

// over inspects the point if that is due, and reports whether the solve is over.
func (s *solver) over(ctx context.Context) (bool, error) {
	if last := s.exhausted(); last || s.rounds >= s.watch.next {
		return s.inspect(ctx, last)
	}
	return false, nil
}

func (s *solver) exhausted() bool {
	return s.settings.MaxRounds > 0 && s.rounds >= s.settings.MaxRounds ||
		s.settings.MaxWork > 0 && s.work+2*float64(s.bounder.Products)*float64(len(s.slack.Index)) >= s.settings.MaxWork
}

// respond finds the next loss, C - Diag y. The oracle picks
// y_i = (CGG')_ii / b_i, for which the loss leaves the diagonal of GG' as it is
// to first order.
func (s *solver) respond() {
	before := s.upper
	s.upper = s.prepare(float64(s.streak) / (float64(s.streak) + friction))
	s.streak++
	if s.upper > before+rise*s.perShift() {
		// Momentum overshoots only after a long run. An early rise is the step's fault.
		if s.streak < 12 {
			s.reach = max(0.75*s.reach, 1)
		}
		s.streak = 0
	}
}

// update shows the learner that loss.
func (s *solver) update() error {
	shift := (s.upper - s.constant) / s.perShift()
	// The spectrum moves fast at first, and then hardly at all.
	if r := s.rounds; r == 0 || r == 3 || r == 12 || r == 48 {
		s.setMultipliers(s.y)
		low, high := s.bounder.Extent(outlineSteps)
		s.low, s.high = low+shift, low+padded(high-low)+shift
	}
	s.rounds++
	return s.play(s.y, s.reach/(s.high-s.low), s.low-shift, s.high-shift)
}

// padded widens a spectrum that was measured from inside, and keeps it from vanishing.
func padded(width float64) float64 { return max(1.03*width, 0.1) }

// prepare has the learner form its next block, and the oracle price it.
func (s *solver) prepare(momentum float64) (cost float64) {
	s.learner.Prepare(s.y, momentum)
	s.count(1)
	return s.value(s.y)
}

func (s *solver) play(y []float64, step, low, high float64) error {
	degree, err := s.learner.Update(y, step, low, high)
	if err != nil {
		return err
	}
	s.count(degree - 1)
	s.exponentials++
	return nil
}

func (s *solver) count(products int) {
	s.work += 2 * float64(products) * float64(s.learner.Columns()) * float64(len(s.slack.Index)+2*len(s.y))
}

func (s *solver) result() *Result {
	s.roundOff()
	lower := min(s.dual.value, s.primal.value)
	return &Result{
		Factor: s.primal.factor, Columns: s.primal.columns, Multipliers: s.originalMultipliers(s.dual.y),
		Lower: lower, Upper: s.primal.value,
		Proved: s.dual.proved, Converged: s.settings.Done(lower, s.primal.value),
		Rounds: s.rounds, Exponentials: s.exponentials,
	}
}
