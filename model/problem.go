package model

import "strconv"

// Problem is a cone problem. Its zero value is an empty problem with a free trace.
type Problem struct {
	Name            string
	Variables       []Variable
	Rows            []Row
	ConeConstraints []ConeConstraint
	Trace           Trace
	Objective       *Objective // nil asks for any feasible point

	// These terms add to the Terms of the objective or of a row.
	Quadratic []QuadraticTerm
	Outer     []OuterTerm
	Entropy   []EntropyTerm

	Auxiliary Auxiliary

	err     error              // the first mistake made through the building methods
	offsets map[string]float64 // the constants that named rows have moved into their limits
}

// Variable is a named vector or matrix in a cone.
type Variable struct {
	Name string
	Cone Cone
	Size int

	// Lower and Upper bound the entries of a Free or NonNeg variable. Each is
	// nil or holds Size numbers; see NoBound.
	Lower, Upper []float64
}

// NoBound is the magnitude from which a limit stands for no limit: a Min or
// Lower at or below -NoBound, and a Max or Upper at or above it, are absent.
const NoBound = 1e20

// Term is Coef times one entry of a variable.
type Term struct {
	Variable int // position in Problem.Variables
	Index    int // position in the variable's layout
	Coef     float64
}

// Row is the linear constraint Min <= sum of Terms <= Max. An infinite limit is absent.
type Row struct {
	Name     string
	Terms    []Term
	Min, Max float64
}

// ConeConstraint requires an affine vector or symmetric matrix to lie in a cone:
// NonNeg, SOC, RotatedSOC or PSD. An entry of the vector, or of the matrix's
// upper triangle, is the sum of the terms and constants that name it.
type ConeConstraint struct {
	Name      string
	Cone      Cone
	Size      int
	Terms     []EntryTerm
	Constants []EntryConstant

	// Dual, if not empty, is the name under which the constraint's multiplier is
	// listed among the variables of a solution, as Y1, Y2, ... of an SDPA file are.
	Dual string
}

// EntryTerm adds a term to one entry of a cone constraint.
type EntryTerm struct {
	Entry int // position in the constraint's layout
	Term
}

// EntryConstant adds a number to one entry of a cone constraint.
type EntryConstant struct {
	Entry int // position in the constraint's layout
	Value float64
}

// TraceKind says how a problem limits the summed trace of its cone variables.
type TraceKind uint8

// The kinds of trace.
const (
	FreeTrace   TraceKind = iota // no limit
	FixedTrace                   // the trace equals Value
	CappedTrace                  // the trace is at most Value
)

// Trace limits the summed trace of the variables that are not Free.
type Trace struct {
	Kind  TraceKind
	Value float64 // positive, unless Kind is FreeTrace
}

// String returns "free", the fixed value, or "at most" and the cap.
func (t Trace) String() string {
	value := strconv.FormatFloat(t.Value, 'g', -1, 64)
	switch t.Kind {
	case FixedTrace:
		return value
	case CappedTrace:
		return "at most " + value
	default:
		return "free"
	}
}

// Sense is the direction of an objective.
type Sense uint8

// The senses.
const (
	Min Sense = iota
	Max
)

// Objective is the sum of Terms and Constant, to be minimised or maximised.
type Objective struct {
	Sense    Sense
	Terms    []Term
	Constant float64
}
