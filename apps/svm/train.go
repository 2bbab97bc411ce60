package svm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// Settings steer Train. The zero value works.
type Settings struct {
	// Eps is the relative gap between Margin and MarginBound at which to stop; 0
	// means scsolve.DefaultEps.
	Eps float64

	// Bias lets the hyperplane miss the origin.
	Bias bool

	// Positive is the label of the class that is set against all others. It may be
	// empty if there are two: the later in numeric or alphabetic order is then positive.
	Positive string

	MaxRounds int // 0 means no limit; a stall still ends the run
	Threads   int // 0 means one for each processor

	// Progress, if not nil, is called after each round, on the caller's goroutine.
	// Residual is the margin bound as a share of the first round's.
	Progress func(scsolve.Progress)
}

// Result is a classifier and the bracket on the largest margin, in the data's units.
type Result struct {
	// Status is Optimal if the bracket meets Eps, Infeasible if the classes are not
	// separable, and Undecided if the run stopped first.
	Status scsolve.Status
	Reason string
	Eps    float64

	// Classifier has the largest margin found. If none separates the classes, it
	// is the one that the game had reached, which weighs all points and not the worst.
	Classifier *Classifier

	// Margin is the least distance from a point to the classifier's hyperplane,
	// negative on the wrong side. No hyperplane has a margin above MarginBound.
	Margin, MarginBound float64

	// Separable reports that the classifier has every point on its side by more
	// than the rounding error. Only the status Infeasible says that none can.
	Separable bool

	// Mistakes counts the points that the classifier puts in the wrong class.
	Mistakes int

	// Multipliers holds a weight for each point, and the weights total one.
	// MarginBound is the length of Σ weight·sign·point, plus its rounding error.
	// With a bias, each class has half of the weight.
	Multipliers []float64

	Rounds       int // the oracle's answers
	Exponentials int // the learners' points, and the trials of the line searches
	Elapsed      time.Duration
}

// Train finds the hyperplane with the largest margin. It stops by itself if the
// classes are not separable. If ctx ends first, it returns the best so far as
// Undecided, and no error.
func Train(ctx context.Context, data *Data, settings Settings) (*Result, error) {
	t, err := newTrainer(data, settings)
	if err != nil {
		return nil, err
	}
	g, err := newGame(t.a)
	if err != nil {
		return nil, err
	}
	for {
		t.record(g)
		if r := t.verdict(g); r != nil {
			return r, nil
		}
		if err := context.Cause(ctx); errors.Is(err, context.DeadlineExceeded) {
			return t.undecided(g, "the time limit was reached"), nil
		} else if err != nil {
			return t.undecided(g, "the run was interrupted"), nil
		}
		if t.rounds == t.settings.MaxRounds && t.rounds > 0 {
			return t.undecided(g, "the round limit was reached"), nil
		}
		if more, err := g.round(ctx); err != nil {
			return nil, fmt.Errorf("svm: round %d: %w", t.rounds+1, err)
		} else if !more {
			return t.undecided(g, "rounding error keeps the bounds apart"), nil
		}
		t.rounds++
	}
}

// trainer keeps the best that either side of the game has played.
type trainer struct {
	data     *Data
	classes  classes
	a        *payoff
	settings Settings
	start    time.Time
	rounds   int

	// The bounds are estimates in the payoff's units, and 0 < margin only if normal separates.
	margin, bound, firstBound float64
	normal, weights           []float64
}

func newTrainer(data *Data, s Settings) (*trainer, error) {
	start := time.Now()
	switch {
	case !(s.Eps >= 0) || math.IsInf(s.Eps, 1):
		return nil, fmt.Errorf("svm: Eps is %v, not a positive number", s.Eps)
	case s.MaxRounds < 0 || s.Threads < 0:
		return nil, fmt.Errorf("svm: MaxRounds (%d) and Threads (%d) may not be negative", s.MaxRounds, s.Threads)
	case s.Eps == 0:
		s.Eps = scsolve.DefaultEps
	}
	if err := data.validate(); err != nil {
		return nil, err
	}
	if data.Features() == 0 {
		return nil, errors.New("svm: the points have no features")
	}
	classes, err := divide(data.Labels, s.Positive)
	if err != nil {
		return nil, err
	}
	a := newPayoff(data, classes.signs, s.Bias, par.Threads(s.Threads))
	return &trainer{data: data, classes: classes, a: a, settings: s, start: start, bound: math.Inf(1)}, nil
}

// record keeps what the last round improved.
func (t *trainer) record(g *game) {
	if margin := g.margin(); margin > t.margin {
		t.margin, t.normal = margin, append(t.normal[:0], g.normal...)
	}
	if bound := g.bound(); bound < t.bound {
		t.bound, t.weights = bound, append(t.weights[:0], g.weights...)
	}
	if t.rounds == 0 {
		t.firstBound = t.bound
	} else if t.settings.Progress != nil {
		t.settings.Progress(scsolve.Progress{
			Round: t.rounds, Exponentials: g.exponentials, Elapsed: time.Since(t.start),
			Residual: t.bound / t.firstBound, Gap: max(0, 1-t.margin/t.bound),
		})
	}
}

// nearZero is the margin bound, in the payoff's units, below which a proof of overlap is sought.
const nearZero = 1e-9

// verdict returns the result if the data confirm that the game is decided, or else nil.
func (t *trainer) verdict(g *game) *Result {
	eps := t.settings.Eps
	if t.margin > 0 && t.bound-t.margin <= eps*t.margin {
		if r := t.result(g); r.Separable && r.MarginBound-r.Margin <= eps*r.Margin {
			r.Status, r.Reason = scsolve.Optimal, "the bounds on the margin meet eps"
			return r
		}
	}
	if g.bound() > nearZero {
		return nil
	}
	weights := t.a.overlap(g.weights)
	if weights == nil {
		return nil
	}
	t.weights = weights
	r := t.result(g)
	if r.Separable {
		return nil
	}
	r.Status = scsolve.Infeasible
	r.Reason = fmt.Sprintf("the classes are not separable: no margin exceeds %.2g, which is rounding error", r.MarginBound)
	return r
}

func (t *trainer) undecided(g *game, reason string) *Result {
	r := t.result(g)
	if r.Reason = reason; !r.Separable {
		r.Reason += fmt.Sprintf("; no classifier so far separates the classes, and no margin exceeds %.2g", r.MarginBound)
	}
	return r
}

// result recomputes both bounds.
func (t *trainer) result(g *game) *Result {
	r := &Result{Eps: t.settings.Eps, Rounds: t.rounds, Exponentials: g.exponentials}
	switch {
	case t.normal != nil:
		r.Classifier = t.classifier(t.normal, midway)
	case norm(g.total) > 0:
		r.Classifier = t.classifier(g.total, leastLoss)
	default:
		r.Classifier = t.classifier(g.average, midway)
	}
	r.Margin, r.Separable = t.measure(r.Classifier)
	if !r.Separable {
		r.Mistakes = r.Classifier.Mistakes(t.data)
	}
	weights := slices.Clone(t.weights)
	r.MarginBound = max(t.a.marginBound(weights), r.Margin)
	r.Multipliers = make([]float64, len(weights))
	for i, p := range weights {
		r.Multipliers[t.a.origin[i]] = p / float64(len(t.a.groups))
	}
	r.Elapsed = time.Since(t.start)
	return r
}
