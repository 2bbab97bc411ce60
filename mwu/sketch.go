package mwu

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// SketchSettings describes the matrix on which a [Sketch] plays.
type SketchSettings struct {
	// Start, Index and Value hold both triangles of the symmetric cost C in
	// compressed rows: row i has the columns Index[Start[i]:Start[i+1]]. The
	// sketch is in single precision, so scale C to entries of about one.
	Start []int
	Index []int32
	Value []float64
	// Diagonal is the positive diagonal b to which Prepare rounds.
	Diagonal []float64
	// Columns is the least width of the sketch. The width is a multiple of 16.
	Columns int
	// Initial, if not nil, may overwrite the Gaussian row i of the first factor.
	Initial func(i int, row []float64)
	// Tolerance is the error allowed in the exponential, relative to its largest
	// value. 0 means 1e-4.
	Tolerance float64
	// Seed fixes the Gaussian entries.
	Seed uint64
	// Threads is the most goroutines to use; 0 means all cores. Results do not depend on it.
	Threads int
}

// Sketch is SCMWU on a cone of PSD matrices too large to hold, for losses
// C - Diag(y) with C sparse. It plays X = VV', where
//
//	V = exp(-step (C - Diag y) / 2) G
//
// and G has few columns. With G Gaussian, X is an unbiased sketch of SCMWU's
// point up to scale. Later rounds take G from the earlier plays, which splits
// the exponential of the summed losses into a product of exponentials.
//
// A round is Prepare and then Update. It costs a few products of C with the
// block, and memory for four blocks.
type Sketch struct {
	cost      *sparse.Operator
	rows      int
	threads   int
	parts     int
	rng       *rand.Rand
	tolerance float64

	// The last two plays, the prepared block G, and C G.
	played, earlier, block, product sparse.Block
	// target is b. The others hold one number a row.
	target, norm, earlierNorm, first, second, zero []float32

	prepared   bool
	momentum   float32
	costs      []float64
	recurrence sparse.Recurrence
	series     []float64
	// The middle of the spectrum, and the weights of the first step of the series.
	centre, lead, constant float64
	pass                   sketchPass
	ritz                   sketchRitz
}

// sketchEntriesPerPart is the least share of a product that repays another thread.
const sketchEntriesPerPart = 12_000

// NewSketch returns a learner whose first play is a Gaussian factor.
func NewSketch(settings SketchSettings) (*Sketch, error) {
	n := len(settings.Diagonal)
	cost := &sparse.Matrix{Rows: n, Cols: n, Start: settings.Start, Index: settings.Index, Value: settings.Value}
	if err := cost.Check(); err != nil {
		return nil, fmt.Errorf("mwu: sketch cost: %w", err)
	}
	if n == 0 {
		return nil, errors.New("mwu: a sketch needs at least one row")
	}
	if !(settings.Tolerance >= 0 && settings.Tolerance < 1) {
		return nil, fmt.Errorf("mwu: sketch tolerance %g is outside [0, 1)", settings.Tolerance)
	}
	s := &Sketch{
		tolerance: cmp.Or(settings.Tolerance, 1e-4),
		cost:      sparse.NewOperator(cost), rows: n, threads: par.Threads(settings.Threads),
		parts: min(64, 1+(len(cost.Index)+4*n)/sketchEntriesPerPart),
		rng:   rand.New(rand.NewPCG(settings.Seed, uint64(n))),
	}
	if s.parts > 1 {
		s.parts += s.parts % 2
	}
	s.pass.sketch, s.ritz.sketch = s, s
	for _, v := range []*[]float32{&s.target, &s.norm, &s.earlierNorm, &s.first, &s.second, &s.zero} {
		*v = make([]float32, n)
	}
	for i, b := range settings.Diagonal {
		if !(b >= 1e-15 && b <= 1e15) {
			return nil, fmt.Errorf("mwu: sketch diagonal %d is %g, outside [1e-15, 1e15]", i, b)
		}
		s.target[i] = float32(b)
	}
	for s.Columns() < max(1, settings.Columns) {
		s.addPanel(1)
	}
	if settings.Initial != nil {
		row := make([]float64, s.Columns())
		for i := range n {
			s.played.Row(row, i)
			settings.Initial(i, row)
			s.played.SetRow(i, row)
			s.earlier.SetRow(i, row)
		}
	}
	s.played.Dots(s.norm, s.played, 0, n)
	copy(s.earlierNorm, s.norm)
	return s, nil
}

// Columns returns the width of the factor.
func (s *Sketch) Columns() int { return len(s.played) * sparse.Lanes }

// Row copies row i of the played factor V into dst, of length Columns.
// V is defined up to a positive scale.
func (s *Sketch) Row(dst []float64, i int) { s.played.Row(dst, i) }

// Widen adds 16 faint Gaussian columns to the factor. Later rounds amplify
// whatever directions of low loss they hold.
func (s *Sketch) Widen() {
	const faint = 0.03
	s.addPanel(faint)
	s.played.Dots(s.norm, s.played, 0, s.rows)
	s.earlier.Dots(s.earlierNorm, s.earlier, 0, s.rows)
	s.prepared = false
}

// addPanel gives the last two plays the same new columns, whose rows have a
// length of about size √b.
func (s *Sketch) addPanel(size float64) {
	for _, b := range []*sparse.Block{&s.played, &s.earlier, &s.block, &s.product} {
		*b = b.Widen(s.rows)
	}
	last := len(s.played) - 1
	for i, b := range s.target {
		scale := size * math.Sqrt(float64(b)/sparse.Lanes)
		for k := range sparse.Lanes {
			s.played[last][i*sparse.Lanes+k] = float32(scale * s.rng.NormFloat64())
		}
	}
	copy(s.earlier[last], s.played[last])
}

// Prepare forms the block for the next Update. With U and W the last two
// factors played, and the rows of each scaled to length √b, it is
//
//	G = U + momentum (U - W),
//
// scaled likewise, so that GG' has diagonal b. Prepare sets costs[i] to
// (CGG')_ii / b_i; their sum weighted by b is the cost of GG'. It takes one
// product, and may be called again with another momentum.
func (s *Sketch) Prepare(costs []float64, momentum float64) {
	s.momentum, s.costs = float32(momentum), costs[:s.rows]
	s.run((*Sketch).extrapolate)
	s.recurrence = sparse.Recurrence{Dst: s.product, X: s.block, G: s.block, Diagonal: s.zero, Alpha: 1}
	s.run((*Sketch).price)
	s.costs, s.prepared = nil, true
}

func (s *Sketch) extrapolate(lo, hi int) {
	const least = 1e-30 // keeps a row of zeros finite
	s.played.Dots(s.first, s.earlier, lo, hi)
	ahead, behind := 1+s.momentum, s.momentum
	for i := lo; i < hi; i++ {
		u, w := 1/sqrt32(s.norm[i]+least), 1/sqrt32(s.earlierNorm[i]+least)
		cosine := s.first[i] * u * w
		scale := sqrt32(s.target[i] / (1 + 2*ahead*behind*(1-cosine)))
		s.first[i], s.second[i] = scale*ahead*u, -scale*behind*w
	}
	s.block.Combine(s.first, s.played, s.second, s.earlier, lo, hi)
}

func (s *Sketch) price(lo, hi int) {
	s.cost.Step(&s.recurrence, lo, hi)
	s.product.Dots(s.first, s.block, lo, hi)
	for i := lo; i < hi; i++ {
		s.costs[i] = float64(s.first[i] / s.target[i])
	}
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// sketchPass applies a function to all rows, in runs short enough to stay in
// the cache between the function's own steps.
type sketchPass struct {
	sketch *Sketch
	rows   func(s *Sketch, lo, hi int)
}

func (s *Sketch) run(rows func(s *Sketch, lo, hi int)) {
	s.pass.rows = rows
	par.Run(s.threads, s.parts, &s.pass)
}

func (p *sketchPass) Do(part int) {
	const run = 128
	lo, hi := par.Span(p.sketch.rows, p.sketch.parts, part)
	for ; lo < hi; lo += run {
		p.rows(p.sketch, lo, min(lo+run, hi))
	}
}
