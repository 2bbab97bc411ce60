package method

import (
	"context"
	"errors"
	"iter"

	"github.com/scsolve/scsolve/internal/judge"
)

// Method is a learner and an oracle at work on one problem. An error from a step
// ends the method; Kept still works after it.
type Method interface {
	// Play describes the learner's point. The first call comes before any Respond.
	Play(ctx context.Context) (Play, error)
	// Answer returns the evidence for the last Play's claim, in the user's units.
	// The method does not use its slices again.
	Answer(ctx context.Context) judge.Answer
	// Respond has the oracle answer the point with a loss.
	Respond(ctx context.Context) error
	// Update charges the learner with that loss.
	Update(ctx context.Context) error

	// Keep remembers the point of the last Play, and Kept returns it as Answer would.
	// Before any Keep, Kept returns some point of the cones, or a nil X.
	Keep()
	Kept(ctx context.Context) judge.Answer
}

// Listener is a Method that wants to know by how much the judge refused its claim to have Solved.
type Listener interface {
	Refused(judge.Measures)
}

// Prover is a Method with several drafts of a proof. When it claims NoPoint or a Ray,
// these take the place of its Answer, each with a claim of its own.
type Prover interface {
	Proofs(ctx context.Context) iter.Seq2[Claim, judge.Answer]
}

// Certifier is a Method that proves its own bounds, on a matrix that the judge would
// take as long again to check.
type Certifier interface {
	// Certified returns the measures of the last Answer or Kept, or false to leave them to the judge.
	Certified() (judge.Measures, bool)
}

// Accountable is a Method whose learner has a fixed frame, and so a regret bound.
type Accountable interface {
	// Regret returns the learner's regret so far, and its bound. Settings.Regret must be set.
	Regret() (regret, bound float64)
}

// ErrStalled ends a method that has stopped gaining.
var ErrStalled = errors.New("progress stalled")

// Claim is what a method believes its point to show.
type Claim uint8

// The claims.
const (
	Nothing Claim = iota // the point is not worth judging yet
	Solved               // the point and the multipliers meet eps
	NoPoint              // the multipliers Y and Z prove that there is no feasible point
	Ray                  // X is a ray along which the objective improves
)

// Play is a method's own view of its point. If the judge refuses the claim, the
// rounds go on, so a method that is asked to Respond after a claim knows that it
// must do better.
type Play struct {
	Claim Claim
	// Residual and Gap are relative errors, for progress reports; NaN where there is none yet.
	Residual, Gap float64
	// Error ranks the points of one run: the least is kept as the best.
	Error float64
	// Step is the sum of a fixed-frame learner's steps on the objective, or 0.
	Step float64
}

// Counts is the work done. The methods of one solve share it, and each adds its own.
type Counts struct {
	Rounds, Exponentials int
}

// Settings are what every method needs besides its problem.
type Settings struct {
	Eps         float64
	Threads     int // at least 1
	Seed        uint64
	MemoryLimit int64
	Counts      *Counts
	Regret      bool // an Accountable method keeps its account

	// Start is an answer to go on from; its X is nil for a cold start.
	Start judge.Answer
	// TracePrice is Start's multiplier for the trace, and Step its Play's.
	TracePrice, Step float64
}
