package mwu_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

// Online principal components: each sample v is a gain vvᵀ, and the learner's
// density matrix turns toward the direction of greatest variance.
func Example() {
	learner, err := mwu.New(eja.PSD(2), mwu.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	samples := [][2]float64{{0.6, 0.8}, {0.8, 0.6}, {0.3, -0.3}}
	for round := range 300 {
		v := samples[round%len(samples)]
		loss := []float64{-v[0] * v[0], -v[0] * v[1], -v[1] * v[0], -v[1] * v[1]}
		if err := learner.Update(loss); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("%.2f\n", learner.Play())
	fmt.Printf("regret %.1f, bound %.1f\n", learner.Regret(), learner.Bound())
	// Output:
	// [0.50 0.50 0.50 0.50]
	// regret 3.4, bound 34.4
}

func ExampleNewBall() {
	learner, err := mwu.NewBall(2, mwu.Settings{Step: mwu.Fixed(0.5)})
	if err != nil {
		log.Fatal(err)
	}
	if err := learner.Update([]float64{0.6, -0.8}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", learner.Play())

	err = learner.Update([]float64{3, 4})
	fmt.Println(errors.Is(err, mwu.ErrWidth))
	// Output:
	// [-0.277 0.370]
	// true
}

// Rock, paper, scissors, where rock's win over scissors counts double.
func ExampleGame() {
	settings := mwu.Settings{Step: mwu.Fixed(0.25), Width: 2, Optimistic: true}
	first, err1 := mwu.New(eja.Orthant(3), settings)
	second, err2 := mwu.New(eja.Orthant(3), settings)
	payoff, err3 := mwu.MatrixPayoff(3, 3, []float64{
		0, 1, -2,
		-1, 0, 1,
		2, -1, 0,
	})
	if err := errors.Join(err1, err2, err3); err != nil {
		log.Fatal(err)
	}
	game, err := mwu.NewGame(first, second, payoff)
	if err != nil {
		log.Fatal(err)
	}
	gap, err := game.Run(context.Background(), 1e-3, 100_000)
	if err != nil {
		log.Fatal(err)
	}
	strategy, _ := game.Strategies()
	fmt.Printf("%.2f %v\n", strategy, gap <= 1e-3)
	// Output: [0.25 0.50 0.25] true
}
