package eja_test

import (
	"fmt"
	"log"
	"math"

	"github.com/scsolve/scsolve/eja"
)

// An element of a sum is its summands' elements, one after another.
func Example() {
	cone := eja.Sum(eja.Orthant(1), eja.SOC(3), eja.PSD(2))
	x := []float64{
		4,
		5, 3, 4,
		2, 1,
		1, 2,
	}
	spectrum := eja.NewSpectrum(cone, 1)
	if err := spectrum.Decompose(x); err != nil {
		log.Fatal(err)
	}
	fmt.Println(cone, "has rank", cone.Rank())
	fmt.Printf("eigenvalues %.0f, trace %.0f\n", spectrum.Values(), cone.Trace(x))
	// Output:
	// Sum(Orthant(1), SOC(3), PSD(2)) has rank 5
	// eigenvalues [4 0 10 1 3], trace 18
}

// The nearest point of a cone has the negative eigenvalues set to zero.
func ExampleApply() {
	x := []float64{1, 3, 4}
	if err := eja.Apply(eja.SOC(3), x, x, func(v float64) float64 { return max(v, 0) }); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", x)
	// Output: [3.0 1.8 2.4]
}

// The Gibbs state of the Pauli matrix Y, and its von Neumann entropy.
func ExampleNormalizedExp() {
	qubit := eja.Hermitian(2)
	state := []float64{
		0, 0, 0, 0, // real part
		0, -1, 1, 0, // imaginary part
	}
	if err := eja.NormalizedExp(qubit, state, state); err != nil {
		log.Fatal(err)
	}
	entropy, err := eja.Entropy(qubit, state)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("trace %.3f, entropy %.3f\n", qubit.Trace(state), entropy)
	// Output: trace 1.000, entropy 0.365
}

// The derivative of the square root at x, in the direction d.
func ExampleSpectrum_Peirce() {
	x, d := []float64{1, 0, 0, 9}, []float64{1, 1, 1, 1}
	spectrum := eja.NewSpectrum(eja.PSD(2), 1)
	if err := spectrum.Decompose(x); err != nil {
		log.Fatal(err)
	}
	values := spectrum.Values()
	spectrum.Peirce(d, d, func(i, j int) float64 {
		return 1 / (math.Sqrt(values[i]) + math.Sqrt(values[j]))
	})
	fmt.Printf("%.3f\n", d)
	// Output: [0.500 0.250 0.250 0.167]
}
