package maxcut

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/scsolve/scsolve"
)

func randomGraph(rng *rand.Rand, nodes, edges int, weight func() float64) *Graph {
	g := &Graph{Nodes: nodes, Edges: make([]Edge, edges)}
	for k := range g.Edges {
		g.Edges[k] = Edge{rng.IntN(nodes), rng.IntN(nodes), weight()}
	}
	return g
}

func one() float64 { return 1 }

func weigh(g *Graph, side func(i int) bool) (cut float64) {
	for _, e := range g.Edges {
		if side(e.From) != side(e.To) {
			cut += e.Weight
		}
	}
	return cut
}

func solve(ctx context.Context, t testing.TB, g *Graph, settings Settings) *Result {
	t.Helper()
	r, err := Solve(ctx, g, settings)
	if err != nil {
		t.Fatal(err)
	}
	if cut := weigh(g, func(i int) bool { return r.Sides[i] }); cut != r.Cut || r.Sides[0] || !(cut <= r.Objective && r.Objective <= r.Bound) {
		t.Fatalf("the sides weigh %g; reported cut %g and bounds [%g, %g]", cut, r.Cut, r.Objective, r.Bound)
	}
	r.Elapsed = 0 // so that results can be compared
	return r
}

func TestSmallGraphsAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	weights := []func() float64{one, rng.NormFloat64, func() float64 { return -1 }, func() float64 { return 1e-9 * rng.Float64() }}
	for trial := range 120 {
		n := 1 + rng.IntN(10)
		g, best := randomGraph(rng, n, rng.IntN(4*n), weights[trial%len(weights)]), 0.0
		for set := range 1 << n {
			best = max(best, weigh(g, func(i int) bool { return set>>i&1 == 1 }))
		}
		if r := solve(t.Context(), t, g, Settings{}); r.Status != scsolve.Optimal || r.Estimated || r.Bound < best || r.Cut < best*(1-1e-12) {
			t.Errorf("trial %d: best cut %g, result %+v", trial, best, r)
		}
	}
}

func TestKnownRelaxations(t *testing.T) {
	const n = 31
	cycle, complete := &Graph{Nodes: n}, &Graph{Nodes: n}
	for i := range n {
		cycle.Edges = append(cycle.Edges, Edge{i, (i + 1) % n, 1})
		for j := range i {
			complete.Edges = append(complete.Edges, Edge{i, j, 1})
		}
	}
	for g, want := range map[*Graph]float64{cycle: n * (1 + math.Cos(math.Pi/n)) / 2, complete: n * n / 4.0} {
		if r := solve(t.Context(), t, g, Settings{Eps: 1e-5}); r.Status != scsolve.Optimal || r.Objective > want+1e-10 || r.Bound < want {
			t.Errorf("[%g, %g] for %g", r.Objective, r.Bound, want)
		}
	}
}

func TestPublishedValues(t *testing.T) {
	folder := os.Getenv("SCSOLVE_DATA")
	if folder == "" {
		t.Skip("SCSOLVE_DATA is not set")
	}
	for name, want := range map[string]float64{"G11": 629.1648, "G32": 1567.640} {
		file, err := os.Open(filepath.Join(folder, "gset", name+".txt"))
		if err != nil {
			t.Fatal(err)
		}
		g, err := Read(file, name, ReadOptions{})
		if closeErr := file.Close(); err != nil || closeErr != nil {
			t.Fatal(err, closeErr)
		}
		if r := solve(t.Context(), t, g, Settings{}); r.Status != scsolve.Optimal || r.Estimated || r.Objective > want || r.Bound < want {
			t.Errorf("%s: [%g, %g] for %g", name, r.Objective, r.Bound, want)
		}
	}
}

func TestLimitsAndRepeatability(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(3, 4)), 300, 900, one)
	calls := 0
	if r := solve(t.Context(), t, g, Settings{MaxRounds: 3, Progress: func(scsolve.Progress) { calls++ }}); r.Status != scsolve.Undecided || r.Rounds != 3 || calls != 3 {
		t.Errorf("%d rounds and %d reports, status %v", r.Rounds, calls, r.Status)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r := solve(ctx, t, g, Settings{}); r.Status != scsolve.Undecided {
		t.Error("converged without a round")
	}
	r := solve(t.Context(), t, g, Settings{Threads: 1})
	if !reflect.DeepEqual(r, solve(t.Context(), t, g, Settings{Threads: 2})) || r.Cut < 0.878*r.Bound {
		t.Errorf("the result depends on the threads, or the cut %g is far under %g", r.Cut, r.Bound)
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	for _, g := range []*Graph{nil, {}, {Nodes: 2, Edges: []Edge{{0, 2, 1}}}, {Nodes: 2, Edges: []Edge{{0, 1, math.NaN()}}}} {
		if _, err := Solve(t.Context(), g, Settings{}); err == nil {
			t.Errorf("%+v: no error", g)
		}
	}
	for _, settings := range []Settings{{Eps: -1}, {Eps: math.NaN()}, {MaxRounds: -1}} {
		if _, err := Solve(t.Context(), &Graph{Nodes: 1}, settings); err == nil {
			t.Errorf("%+v: no error", settings)
		}
	}
}

func BenchmarkRandomGraph(b *testing.B) {
	for _, nodes := range []int{1e3, 1e4, 1e5, 1e6} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			g := randomGraph(rand.New(rand.NewPCG(1, 1)), nodes, 3*nodes, one)
			b.ReportAllocs()
			for b.Loop() {
				r := solve(b.Context(), b, g, Settings{Eps: 0.01})
				b.ReportMetric(float64(r.Rounds), "rounds")
				b.ReportMetric(r.Gap, "gap")
			}
		})
	}
}

func TestCostOfALargeGraphIsTheSameOnAnyThreads(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(3, 3)), 50_000, 150_000, one)
	a, b := g.cost(1), g.cost(3)
	if !slices.Equal(a.Start, b.Start) || !slices.Equal(a.Index, b.Index) || !slices.Equal(a.Value, b.Value) {
		t.Error("the costs differ")
	}
}
