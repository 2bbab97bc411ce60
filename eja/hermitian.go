package eja

import "fmt"

// Hermitian returns the cone of complex Hermitian positive semidefinite
// matrices of order n. An element is the symmetric real part followed by the
// antisymmetric imaginary part, each n² entries row by row.
func Hermitian(n int) Cone { return checkOrder("Hermitian", hermitian{matrix{n, 2}}) }

type hermitian struct{ matrix }

func (c hermitian) String() string { return fmt.Sprintf("Hermitian(%d)", c.n) }
func (c hermitian) runs() []run    { return []run{{c, 1}} }

func (c hermitian) newFrame(_ int, res resources) frame { return newUnitaryFrame(c.matrix, res) }
