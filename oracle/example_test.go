package oracle_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/oracle"
)

// A budget is shared among 60 sites of unequal yield so that any 30 of them yield
// at least a given amount. That is 10^17 constraints, but sorting finds the worst.
func ExampleSearch() {
	const sites, chosen, tolerance = 60, 30, 0.005
	yield := func(i int) float64 { return 1 + float64(i)/sites }
	for _, amount := range []float64{0.7, 0.8} {
		cuts := 0
		poorest := oracle.Func(func(x []float64) (oracle.Cut, bool) {
			order := make([]int, sites)
			for i := range order {
				order[i] = i
			}
			slices.SortFunc(order, func(i, j int) int { return cmp.Compare(yield(i)*x[i], yield(j)*x[j]) })
			coef, total := make([]float64, sites), 0.0
			for _, i := range order[:chosen] {
				coef[i] = yield(i)
				total += yield(i) * x[i]
			}
			cuts++
			return oracle.Cut{ID: cuts, Coef: coef, Min: amount}, total < amount-tolerance
		})
		r, err := oracle.Search(context.Background(), eja.Orthant(sites), poorest, oracle.Settings{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%g: feasible %t, infeasible %t\n", amount, r.Feasible, r.Infeasible)
	}
	// Output:
	// 0.7: feasible true, infeasible false
	// 0.8: feasible false, infeasible true
}
