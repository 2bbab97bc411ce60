package eja

import (
	"errors"
	"fmt"
)

// Cone is a symmetric cone together with its Euclidean Jordan algebra. A Cone
// is immutable and safe for concurrent use. Every slice passed to a method
// must have length Dim.
type Cone interface {
	// Dim returns the length of the slice that holds an element.
	Dim() int
	// Rank returns the number of eigenvalues of an element.
	Rank() int
	// Identity sets dst to the identity element e.
	Identity(dst []float64)
	// Product sets dst to the Jordan product x∘y. dst must not overlap x or y.
	Product(dst, x, y []float64)
	// Trace returns the sum of the eigenvalues of x.
	Trace(x []float64) float64
	// Inner returns the trace inner product tr(x∘y).
	Inner(x, y []float64) float64
	// String returns the cone as it is constructed, such as "SOC(3)".
	String() string

	// runs returns the summands in order, equal neighbours merged.
	runs() []run
}

// summand is a cone that is not written as a sum.
type summand interface {
	Cone
	// newFrame returns a workspace for count consecutive copies of the cone.
	// count is 1 unless the cone is a second-order cone.
	newFrame(count int, res resources) frame
	// newMapping returns the identity map of as many copies as fit point, which
	// holds their identity and which the map may keep.
	newMapping(point []float64, threads int) mapping
}

// run is count consecutive copies of one cone.
type run struct {
	cone  summand
	count int
}

// frame holds the Jordan frame of the element last decomposed.
type frame interface {
	// decompose finds the frame of the finite element x, and its eigenvalues.
	decompose(values, x []float64) error
	// compose sets dst to the sum of values[i] times idempotent i.
	compose(dst, values []float64)
	// peirce scales component (i, j) of d by weight(first+i, first+j).
	peirce(dst, d []float64, first int, weight func(i, j int) float64)
}

// resources is what a frame may use while it works.
type resources struct {
	threads int
	stop    func() bool
}

// Validate returns an error if cone is nil or was constructed with a size
// that its kind does not have, such as SOC(0) or Octonion(4). Such a cone has
// dimension zero, and every function that can fail returns the same error.
func Validate(cone Cone) error {
	if cone == nil {
		return errors.New("eja: the cone is nil")
	}
	if bad, ok := cone.(invalid); ok {
		return fmt.Errorf("eja: %s: %s", bad.name, bad.reason)
	}
	return nil
}

// invalid is the zero-dimensional algebra that stands for a refused size.
type invalid struct {
	orthant
	name, reason string
}

func refuse(kind string, n int, reason string) Cone {
	return invalid{name: fmt.Sprintf("%s(%d)", kind, n), reason: reason}
}

func (c invalid) String() string { return c.name }

// checkLengths returns an error unless cone is valid and each slice fits it.
func checkLengths(cone Cone, elements ...[]float64) error {
	if err := Validate(cone); err != nil {
		return err
	}
	for _, x := range elements {
		if len(x) != cone.Dim() {
			return fmt.Errorf("eja: an element of %v has %d entries, not %d", cone, cone.Dim(), len(x))
		}
	}
	return nil
}
