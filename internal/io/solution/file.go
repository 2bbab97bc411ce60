package solution

import (
	"time"

	"github.com/scsolve/scsolve/model"
)

// version is the format_version of solution files.
const version = 1

// The rules under which a status may have been given.
const (
	FirstRule = 1 // that of a file with no rule
	Rule      = 2 // today's
)

// Statuses lists the words for a status.
var Statuses = [...]string{undecided, "feasible", "optimal", infeasible, "unbounded"}

const undecided, infeasible = "undecided", "infeasible"

// File is what a solution file holds. The fields are those of scsolve.Result.
type File struct {
	Status, Reason                                string
	Rule                                          int
	Eps, Objective, Bound, MaxViolation, Accuracy float64
	Estimated                                     bool
	Worst, Method, Blocks                         string
	Rounds, Exponentials                          int
	Elapsed                                       time.Duration
	Step                                          float64

	Variables, ConeMultipliers, Ray []Value
	Multipliers, Auxiliary          []float64
}

// Value is a vector or a matrix, as scsolve.Value is.
type Value struct {
	Name         string
	Cone         model.Cone
	Size         int
	Data, Factor []float64
}
