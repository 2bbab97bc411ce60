package diagonal

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/sparse"
	"github.com/scsolve/scsolve/mwu"
)

var (
	kReach   = 6.0
	kCols    = 0
	kOff     = 3.0
	kRestart = 0.0
	kMargin  = 1.25
	kHigh    = 1.03
	kCap     = 1.0
	kLog     func(string, ...any)
)

// outlineSteps of Lanczos place the ends of the spectrum well enough for the series.
const outlineSteps = 10

type solver struct {
	*scaled
	settings Settings
	learner  *mwu.Sketch
	bounder  *sparse.Bounder

	y         []float64 // the oracle's last answer
	upper     float64   // the cost of the last prepared block, in single precision
	low, high float64   // the spectrum of the loss, less its shift by the mean of y
	streak    int       // rounds since the momentum was reset
	step      float64

	dual   dual
	primal primal
	watch  watch

	rounds, exponentials, products int
	work                           float64
}

func newSolver(ctx context.Context, problem Problem, settings Settings) (*solver, error) {
	p, err := scale(problem)
	if err != nil {
		return nil, err
	}
	n := len(p.target)
	s := &solver{scaled: p, settings: settings, y: make([]float64, n), upper: math.Inf(1), step: settings.StartStep}
	s.bounder = sparse.NewBounder(p.slack, threads(settings), settings.Seed)
	s.dual = p.dominantDual()
	sketch := mwu.SketchSettings{
		Start: p.slack.Start, Index: p.slack.Index, Value: p.slack.Value, Diagonal: p.target,
		Columns: kCols, Seed: settings.Seed, Threads: settings.Threads,
	}
	if columns := len(settings.StartFactor) / n; columns > 0 {
		sketch.Columns = min(columns, s.mostColumns())
		sketch.Initial = s.startRow
	}
	if s.learner, err = mwu.NewSketch(sketch); err != nil {
		return nil, err
	}
	return s, s.warmStart(ctx)
}

// run plays rounds until the bounds meet or a limit is reached.
func (s *solver) run(ctx context.Context) error {
	for ctx.Err() == nil {
		last := s.exhausted()
		if last || s.rounds >= s.watch.next {
			if over, err := s.inspect(ctx, last); over || err != nil {
				return err
			}
		}
		if err := s.round(); err != nil {
			return err
		}
		if s.settings.Progress != nil {
			s.settings.Progress(s.rounds, min(s.dual.value, s.upper), s.upper)
		}
	}
	return nil
}

func (s *solver) exhausted() bool {
	return s.settings.MaxRounds > 0 && s.rounds >= s.settings.MaxRounds ||
		s.settings.MaxWork > 0 && s.work+2*float64(s.bounder.Products)*float64(len(s.slack.Index)) >= s.settings.MaxWork
}

// round shows the learner one loss, C - Diag y. The oracle picks
// y_i = (CGG')_ii / b_i, for which the loss leaves the diagonal of GG' as it is
// to first order.
func (s *solver) round() error {
	s.streak++
	before := s.upper
	s.prepare(min(kCap, float64(s.streak-1)/(float64(s.streak-1)+kOff)))
	if s.upper > before+singleNoise*s.perShift() {
		if kLog != nil {
			kLog("restart at %d", s.rounds)
		}
		s.streak = int(kRestart * float64(s.streak))
	}
	shift := (s.upper - s.constant) / s.perShift()
	if r := s.rounds; r == 0 || r == 3 || r == 12 || r == 48 {
		s.setMultipliers(s.y)
		low, high := s.bounder.Extent(outlineSteps)
		s.low, s.high = low+shift, low+max(kHigh*(high-low), 0.1)+shift
	}
	s.rounds++
	return s.play(s.y, kReach/(s.high-s.low), s.low-shift, s.high-shift)
}

// prepare has the learner form its next block, and the oracle price it.
func (s *solver) prepare(momentum float64) {
	s.learner.Prepare(s.y, momentum)
	s.upper = s.value(s.y)
	s.count(1)
}

func (s *solver) play(y []float64, step, low, high float64) error {
	degree, err := s.learner.Update(y, step, low, high)
	if err != nil {
		return err
	}
	s.count(degree - 1)
	s.exponentials++
	s.step += step
	return nil
}

func (s *solver) count(products int) {
	s.products += products
	s.work += 2 * float64(products) * float64(s.learner.Columns()) * float64(len(s.slack.Index)+2*len(s.y))
}

func (s *solver) result() *Result {
	s.roundOff()
	lower := min(s.dual.value, s.primal.value)
	return &Result{
		Factor: s.primal.factor, Columns: s.primal.columns, Multipliers: s.originalMultipliers(s.dual.y),
		Lower: lower, Upper: s.primal.value, Step: s.step,
		Proved: s.dual.proved, Converged: s.settings.Done(lower, s.primal.value),
		Rounds: s.rounds, Exponentials: s.exponentials, Products: s.products,
	}
}
