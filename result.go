package scsolve

import (
	"time"

	"github.com/scsolve/scsolve/internal/io/solution"
	"github.com/scsolve/scsolve/internal/io/visible"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// Status is the outcome of a solve. Every status but Undecided is a claim that Verify checks.
type Status uint8

// The statuses.
const (
	Undecided  Status = iota // stopped first; the best point so far is returned
	Feasible                 // there is no objective, and the point meets eps
	Optimal                  // the point and the multipliers meet eps
	Infeasible               // the multipliers prove that no point exists
	Unbounded                // a feasible point and an improving ray prove it
)

// String returns the status's name in reports and solution files.
func (s Status) String() string {
	if s > Unbounded {
		return "unknown"
	}
	return solution.Statuses[s]
}

// Result is the answer to a problem, in the problem's own units and order.
// A figure that does not exist is NaN.
type Result struct {
	Status Status
	Reason string  // why the solve ended, in words
	Eps    float64 // the accuracy asked for

	// Rule is the rule by which Verify judges the status. 0 is today's. ReadSolution gives
	// 1, the laxer rule of the first release, for a file that was saved under it.
	Rule int

	Objective float64 // the objective at the point
	Bound     float64 // the bound on the optimum that the multipliers give

	// Estimated reports that a block was too large to factor, so that its least
	// eigenvalue, on which Objective or Bound rests, is a Lanczos estimate. That
	// is randomised, and is too high about one time in a thousand.
	Estimated bool

	MaxViolation float64 // the largest violation of a constraint by the point
	Worst        string  // that constraint, by name or number; empty if none is violated
	Accuracy     float64 // the least eps that the point and multipliers meet

	Method string // the learners that played, in order, such as "sketched, recentred"
	Blocks string // how the matrix blocks were held: "dense", "chordal" or "factored"; empty if there are none

	Rounds       int // the oracle's answers
	Exponentials int // the points that the learner computed
	Elapsed      time.Duration

	// Variables holds the point, one value for each of the problem's variables.
	// When the status is Infeasible it is nil, or else the point whose tangents to the
	// quadratic rows take their place in the proof.
	Variables []Value

	// Multipliers holds one number for each row. A positive one uses the row's
	// Min and a negative one its Max, whatever the objective's sense.
	Multipliers []float64

	// ConeMultipliers holds one member of its cone for each cone constraint,
	// named by the constraint's Dual or, failing that, its Name.
	ConeMultipliers []Value

	// Ray holds, when the status is Unbounded, a direction for each variable
	// along which the point stays feasible and the objective improves.
	Ray []Value

	// Step is the sum of the learner's steps on the objective, from which a warm start goes on; 0 if there is none.
	Step float64

	// Auxiliary holds, in a form of its own, the values and multipliers of the helpers
	// that state a problem's functions in cones. Verify and a warm start read it. The
	// fields above leave the helpers out, and number the other rows without them.
	Auxiliary []float64
}

// Multiplier returns the multipliers of p's constraint with that name: one for a row,
// one for each row of a constraint on a vector, or a cone constraint's in its layout.
// It returns nil if there is none, or if it is held as a factor.
func (r *Result) Multiplier(p *model.Problem, name string) (multipliers []float64) {
	p = visible.Problem(p)
	for _, i := range p.RowsNamed(name) {
		if i < len(r.Multipliers) {
			multipliers = append(multipliers, r.Multipliers[i])
		}
	}
	for k := range min(len(p.ConeConstraints), len(r.ConeMultipliers)) {
		if multipliers == nil && name != "" && p.ConeConstraints[k].Name == name {
			return r.ConeMultipliers[k].Data
		}
	}
	return multipliers
}

// Value returns the value of the variable, or else of the cone multiplier, with
// that name. It returns the zero Value if there is none.
func (r *Result) Value(name string) Value {
	for _, values := range [2][]Value{r.Variables, r.ConeMultipliers} {
		for _, v := range values {
			if v.Name == name {
				return v
			}
		}
	}
	return Value{}
}

// Value is a vector or a matrix of a solution.
type Value struct {
	Name string
	Cone model.Cone
	Size int

	// Data holds the entries in the layout of package model, both triangles of a
	// matrix included. It is nil when Factor is not.
	Data []float64

	// Factor holds a large PSD or Hermitian matrix as V, where the matrix is VV*. V has
	// Size rows of equal length, one after another; its imaginary part, if any, follows.
	Factor []float64
}

// Entry returns entry (i, j) of a matrix, or of its real part, in either form.
func (v Value) Entry(i, j int) float64 {
	if v.Factor == nil {
		return v.Data[i*v.Size+j]
	}
	return (&judge.Value{Factor: v.Factor}).At(max(v.Cone, model.PSD), v.Size, i*v.Size+j)
}
