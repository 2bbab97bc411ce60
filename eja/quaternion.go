package eja

import "fmt"

// Quaternion returns the cone of quaternion Hermitian positive semidefinite
// matrices of order n. An element is the symmetric real part followed by the
// antisymmetric parts along i, j and k = ij, each n² entries row by row.
func Quaternion(n int) Cone { return checkOrder("Quaternion", quaternion{matrix{n, 4}}) }

type quaternion struct{ matrix }

func (c quaternion) String() string { return fmt.Sprintf("Quaternion(%d)", c.n) }
func (c quaternion) runs() []run    { return []run{{c, 1}} }

func (c quaternion) newFrame(_ int, res resources) frame { return newUnitaryFrame(c.matrix, res) }
