package corrective

// Tuning holds the constants that differ between problems with and without matrix
// blocks. They were chosen by the rounds needed over the Netlib, CBLIB and SDPLIB
// collections, and the counts change little around them.
type Tuning struct {
	// Level is the first log-weight. Weights that start low need not be driven down
	// where the rows leave no interior. A matrix that starts high keeps its
	// multipliers well inside their cone, where the path bends least.
	Level float64
	// Target is the residual at which the first stages end, and Tightness its ratio
	// to the gap later on.
	Target, Tightness float64

	firstStep    float64 // of the objective
	ridge        float64 // over the trust region's δ
	relax        float64 // shrinks the trust region's δ after a full step
	longest      float64 // step of a line search
	under, over  float64 // the slopes that end a line search, over the first
	backtracking float64 // replaces under once a step has been too long
}

// forVectors searches each line closely, since an exponential is cheaper than a factorisation.
var forVectors = Tuning{
	Level: -2, Target: 0.1, Tightness: 0.1,
	firstStep: 10, ridge: 1e-9, relax: 2, longest: 2, under: 0.2, over: 0.2, backtracking: 0.2,
}

// forMatrices takes almost any step. It even accepts an overshoot, which follows a
// curved valley better than a shorter step does.
var forMatrices = Tuning{
	Level: 5, Target: 0.01, Tightness: 0.01,
	firstStep: 1, ridge: 1e-6, relax: 1.5, longest: 4, under: 0.5, over: 3, backtracking: 0.8,
}

const (
	// The trust region's δ is the largest residual times a factor in this range.
	leastTrust, firstTrust, mostTrust = 2e-3, 1e-2, 10
	// The same factor for the start of a stage goes up to mostCaution.
	leastCaution, mostCaution = 5e-3, 1e4
	// negligible is the share of the residual under which a matrix's weight has no curvature.
	negligible = 0.02
	// mostLift is how far the start of a stage may raise the largest log-weight.
	mostLift = 3
	// freeRate is how much faster a free coordinate moves than a weight of its size.
	freeRate = 100
	// The relative residuals to which the Newton systems are solved.
	correctionTolerance, tangentTolerance = 0.1, 0.03
)
