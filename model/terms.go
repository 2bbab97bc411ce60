package model

// InObjective is the Row of a term that belongs to the objective.
const InObjective = -1

// Entry names one entry of a variable, as a Term does.
type Entry struct {
	Variable int // position in Problem.Variables
	Index    int // position in the variable's layout
}

// QuadraticTerm is Coef times the product of two entries. Terms on the same pair
// add up, in either order, so x'Px/2 has the term P[i][j] for each i < j and
// P[i][i]/2 for each i.
//
// The terms of a row with a Max, or of an objective to minimise, must sum to a
// convex function; those of a row with a Min, or of an objective to maximise, to a
// concave one.
type QuadraticTerm struct {
	Row         int // position in Problem.Rows, or InObjective
	Left, Right Entry
	Coef        float64
}

// OuterTerm is Coef times v'Xv for a PSD variable X, which is the entrywise product
// of X with Coef·vv'. It states a dense coefficient of low rank, such as the matrix
// of ones, in the space of one vector.
type OuterTerm struct {
	Row      int       // position in Problem.Rows, or InObjective
	Variable int       // position in Problem.Variables
	Vector   []float64 // as many numbers as the variable's order
	Coef     float64
}

// EntropyTerm adds to the objective Weight times the relative entropy
// tr(x ln x - x ln r) of a cone variable x to the Reference r, an interior point of
// its cone in its layout. A nil Reference is the identity, which leaves minus the
// entropy. The term is convex, so Weight is positive in an objective to minimise and
// negative in one to maximise.
type EntropyTerm struct {
	Variable  int // position in Problem.Variables
	Weight    float64
	Reference []float64
}

// Auxiliary lists, by ascending position, the parts of a problem that only serve to
// state a function, such as a norm, in cones. A result does not show them.
type Auxiliary struct {
	Variables, Rows, ConeConstraints []int
}
