package scsolve

import (
	"fmt"
	"math"
	"time"
)

// DefaultEps is the accuracy that a zero Settings.Eps asks for.
const DefaultEps = 1e-4

// DefaultMemoryLimit is the limit, in bytes, that a zero Settings.MemoryLimit stands for.
const DefaultMemoryLimit int64 = 8 << 30

// Oracle selects how the learner's points are answered.
type Oracle uint8

const (
	// Corrective lets the solver choose, from the problem's structure, among the
	// learners whose oracles answer with a weighted sum of rows. It solves every kind of problem.
	Corrective Oracle = iota
	// Violated answers with the most violated row, as Arora and Kale do. Its
	// rounds grow as 1/eps². It needs a fixed or capped trace, and takes neither
	// free variables nor cone constraints.
	Violated
	// Recentred starts with the learner that takes each step in the frame where its
	// own point is the identity.
	Recentred
	// FixedFrame uses only the learner that plays the exponential of its summed
	// losses. It takes no quadratic objective.
	FixedFrame
)

var oracleNames = [...]string{"corrective", "violated", "recentred", "fixed-frame"}

// String returns the oracle's name on the command line.
func (o Oracle) String() string {
	if o > FixedFrame {
		o = Corrective
	}
	return oracleNames[o]
}

// Blocks selects how large PSD matrices are held.
type Blocks uint8

// The ways to hold a matrix.
const (
	AutoBlocks     Blocks = iota // the solver chooses
	DenseBlocks                  // whole
	ChordalBlocks                // as the overlapping cliques of a sparse pattern
	FactoredBlocks               // as VV', for a V with few columns
)

var blocksNames = [...]string{"auto", "dense", "chordal", "factored"}

// String returns the choice's name on the command line.
func (b Blocks) String() string {
	if b > FactoredBlocks {
		return "unknown"
	}
	return blocksNames[b]
}

// Settings steer a solve. The zero value works.
type Settings struct {
	Eps         float64       // the accuracy; 0 means DefaultEps
	Oracle      Oracle        // Corrective by default
	TimeLimit   time.Duration // 0 means none
	MaxRounds   int           // 0 means no limit; a stall still ends the solve
	Threads     int           // 0 means one for each processor
	Seed        uint64        // seeds the sketch of a large block
	MemoryLimit int64         // bytes; a problem that needs more is refused; 0 means DefaultMemoryLimit

	// WarmStart is an earlier result for this problem, or for one with the same
	// variables and rows but other numbers. It is not modified.
	WarmStart *Result

	// Progress, if not nil, is called after each round, on the caller's goroutine.
	Progress func(Progress)

	Blocks Blocks // AutoBlocks by default

	// Regret asks for Progress.Regret and Progress.RegretBound, which cost one
	// more set of eigenvalues in each round.
	Regret bool
}

// Progress describes a solve after one round. A figure that does not exist yet is NaN.
type Progress struct {
	Round        int
	Exponentials int
	Residual     float64 // the relative violation of the constraints that the oracle is restoring
	Gap          float64 // the relative distance from optimality at the last estimate
	Elapsed      time.Duration
	Method       string // the learner that played, as Result.Method names it

	// Regret is that of a fixed-frame learner so far, and RegretBound is what the
	// analysis of SCMWU guarantees for the same losses. See Settings.Regret.
	Regret, RegretBound float64
}

// withDefaults checks the settings and fills in what their zero values stand for.
func (s Settings) withDefaults() (Settings, error) {
	switch {
	case math.IsNaN(s.Eps) || s.Eps < 0 || math.IsInf(s.Eps, 1):
		return s, fmt.Errorf("settings: Eps is %v, not a positive number", s.Eps)
	case s.Oracle > FixedFrame:
		return s, fmt.Errorf("settings: unknown Oracle %d", s.Oracle)
	case s.Blocks > FactoredBlocks:
		return s, fmt.Errorf("settings: unknown Blocks %d", s.Blocks)
	case s.TimeLimit < 0 || s.MaxRounds < 0 || s.Threads < 0 || s.MemoryLimit < 0:
		return s, fmt.Errorf("settings: TimeLimit (%v), MaxRounds (%d), Threads (%d) and MemoryLimit (%d) may not be negative",
			s.TimeLimit, s.MaxRounds, s.Threads, s.MemoryLimit)
	}
	if s.Eps == 0 {
		s.Eps = DefaultEps
	}
	if s.MemoryLimit == 0 {
		s.MemoryLimit = DefaultMemoryLimit
	}
	return s, nil
}
