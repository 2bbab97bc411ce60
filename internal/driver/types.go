package driver

import (
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
)

// Oracle is the user's choice of method. The values are those of scsolve.Oracle.
type Oracle uint8

// The choices of method.
const (
	AnyOracle Oracle = iota
	Violated
	Recentred
	FixedFrame
)

// Blocks is the user's choice of how large matrices are held. The values are those of scsolve.Blocks.
type Blocks uint8

// The ways to hold a matrix.
const (
	AnyBlocks Blocks = iota
	Dense
	Chordal
	Factored
)

// Status is how a solve ended. The values are those of scsolve.Status.
type Status uint8

// The statuses.
const (
	Undecided Status = iota
	Feasible
	Optimal
	Infeasible
	Unbounded
)

// Settings steer a solve. They have no defaults, and Counts is the driver's to set.
type Settings struct {
	method.Settings
	Oracle    Oracle
	Blocks    Blocks
	MaxRounds int            // 0 means no limit
	Progress  func(Progress) // may be nil
	Memory    *Memory        // may be nil
}

// Progress is the state of a solve after one round.
type Progress struct {
	method.Counts
	Method              string
	Residual, Gap       float64
	Regret, RegretBound float64 // NaN unless they were asked for and the method keeps them
}

// Outcome is the end of a solve.
type Outcome struct {
	Status   Status
	Reason   string
	Answer   judge.Answer    // a part that the status has no use for is nil
	Measures *judge.Measures // of the answer; nil if it has no point
	Ray      []judge.Value
	Step     float64 // see method.Play

	Methods []string // those that played, in order
	Blocks  string   // how the last of them held its matrices
	method.Counts
}
