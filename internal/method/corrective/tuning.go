package corrective

import "github.com/scsolve/scsolve/internal/linalg/iterate"

// These constants differ between problems with and without matrix blocks. They were
// chosen by the rounds needed over the Netlib, CBLIB and SDPLIB collections, and the
// counts change little around them.

// Tuning steers an Oracle.
type Tuning struct {
	Line       iterate.Line
	Ridge      float64 // over the trust region's δ
	Relax      float64 // shrinks δ after a full step
	Negligible float64 // the share of the residual under which a matrix's weight has no curvature
}

// ForVectors searches each line closely, since an exponential is cheaper than a factorisation.
var ForVectors = Tuning{Line: iterate.Line{Longest: 2, Under: 0.2, Over: 0.2, Backtracking: 0.2}, Ridge: 1e-9, Relax: 2}

// ForMatrices takes almost any step. It even accepts an overshoot, which follows a
// curved valley better than a shorter step does.
var ForMatrices = Tuning{Line: iterate.Line{Longest: 4, Under: 0.5, Over: 3, Backtracking: 0.8}, Ridge: 1e-6, Relax: 1.5, Negligible: 0.02}

// schedule steers the stages.
type schedule struct {
	// level is the first log-weight. Weights that start low need not be driven down
	// where the rows leave no interior. A matrix that starts high keeps its
	// multipliers well inside their cone, where the path bends least.
	level     float64
	firstStep float64
}

var (
	forVectors  = schedule{level: -2, firstStep: 10}
	forMatrices = schedule{level: 2, firstStep: 1}
)

const (
	// The trust region's δ is the largest residual times a factor in this range.
	leastTrust, firstTrust, mostTrust = 2e-3, 1e-2, 10
	// The same factor for the start of a stage goes up to mostCaution.
	leastCaution, mostCaution = 5e-3, 1e4
	// tightness is the residual at which the first stages end, and its ratio to the gap later on.
	tightness = 0.1
	// correctionTolerance is the relative residual to which a stage's Newton systems are solved.
	correctionTolerance = 0.1
)

// FreeRate is how much faster a free coordinate moves than a weight of its size.
const FreeRate = 100
