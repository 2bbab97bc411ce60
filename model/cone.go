package model

import (
	"fmt"

	"github.com/scsolve/scsolve/eja"
)

// Cone names the set in which a variable or an affine expression must lie.
type Cone uint8

// The cones. A vector cone's size counts its entries; a matrix cone's is its order.
const (
	Free       Cone = iota // any vector; not counted in the trace
	NonNeg                 // x >= 0; the trace is the sum
	SOC                    // (t, u) with t >= |u|; the trace is 2t
	RotatedSOC             // (p, q, u) with 2pq >= |u|², p, q >= 0; the trace is √2(p+q)
	PSD                    // real positive semidefinite matrices
	Hermitian              // complex positive semidefinite matrices
	Quaternion             // quaternion positive semidefinite matrices
	Octonion               // octonion positive semidefinite matrices, of order at most 3
)

// coneKinds holds each cone's name, its Parts, and its algebra.
var coneKinds = [...]struct {
	name    string
	parts   int
	algebra func(size int) eja.Cone
}{
	Free:       {"free", 0, eja.Orthant},
	NonNeg:     {"nonneg", 0, eja.Orthant},
	SOC:        {"soc", 0, eja.SOC},
	RotatedSOC: {"rsoc", 0, eja.RotatedSOC},
	PSD:        {"psd", 1, eja.PSD},
	Hermitian:  {"hermitian", 2, eja.Hermitian},
	Quaternion: {"quaternion", 4, eja.Quaternion},
	Octonion:   {"octonion", 8, eja.Octonion},
}

func (c Cone) known() bool { return int(c) < len(coneKinds) }

// String returns the cone's name in problem files.
func (c Cone) String() string {
	if !c.known() {
		return fmt.Sprintf("cone(%d)", uint8(c))
	}
	return coneKinds[c].name
}

// Parts returns the number of real matrices that make up a member of a matrix
// cone, and 0 for a vector cone.
func (c Cone) Parts() int {
	if !c.known() {
		return 0
	}
	return coneKinds[c].parts
}

// Len returns the number of entries in the layout of a member of that size.
func (c Cone) Len(size int) int {
	if parts := c.Parts(); parts > 0 {
		return parts * size * size
	}
	return size
}

// maxSize keeps every index of the layout far inside an int.
const maxSize = 1 << 28

// CheckSize returns an error if the cone has no members of that size, or if the
// size is above the limit of 2^28.
func (c Cone) CheckSize(size int) error {
	switch {
	case !c.known():
		return fmt.Errorf("unknown %v", c)
	case size < 1:
		return fmt.Errorf("size is %d, and must be at least 1", size)
	case size > maxSize:
		return fmt.Errorf("size is %d, above the limit of %d", size, maxSize)
	case c == RotatedSOC && size < 2:
		return fmt.Errorf("size is %d, and an rsoc needs at least 2 entries", size)
	case c == Octonion && size > 3:
		return fmt.Errorf("order is %d, and octonion matrices form a cone only up to order 3", size)
	}
	return nil
}

// checkIndex reports an index that a term may not name.
func (c Cone) checkIndex(size, index int) error {
	if index < 0 || index >= c.Len(size) {
		return fmt.Errorf("index %d is out of range for size %d", index, size)
	}
	if c.Parts() == 0 {
		return nil
	}
	row, j := index/size, index%size
	if i := row % size; i > j || i == j && row >= size {
		return fmt.Errorf("entry (%d,%d) of part %d is not a free entry of the upper triangle", i, j, row/size)
	}
	return nil
}
