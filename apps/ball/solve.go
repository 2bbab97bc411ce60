package ball

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// Settings steer Solve. The zero value works.
type Settings struct {
	// Eps is the relative gap between Radius and RadiusBound at which to stop; 0
	// means scsolve.DefaultEps.
	Eps float64

	MaxRounds   int   // over all working sets; 0 means no limit, and a stall still ends the run
	Threads     int   // 0 means one for each processor
	MemoryLimit int64 // bytes, for the solve of a working set; 0 means scsolve.DefaultMemoryLimit

	// Progress, if not nil, is called after each working set, on the caller's
	// goroutine. Residual is the share by which its ball must grow to hold all points.
	Progress func(scsolve.Progress)
}

// Result is an enclosing ball and a bound on the smallest, in the data's units.
type Result struct {
	// Status is Optimal if the two radii meet Eps, and Undecided if the run stopped
	// first. The ball encloses every point either way.
	Status scsolve.Status
	Reason string
	Eps    float64

	Center []float64

	// Radius is the least with which Center encloses every point. No enclosing
	// ball is smaller than RadiusBound.
	Radius, RadiusBound float64

	// Support lists the points, counted from 0, on which the bound rests, and Multipliers
	// their weights, which total one. With means and variances taken under them,
	// RadiusBound is mean(r) + √(var(p) − var(r)).
	Support     []int
	Multipliers []float64

	Scans        int // the passes over all points
	Rounds       int // the oracle's answers, over all working sets
	Exponentials int // the points that the learner computed
	Elapsed      time.Duration
}

const (
	leastBatch = 32    // the fewest points that a scan may add
	firstBatch = 128   // the most points in the first working set
	loosest    = 1e-2  // the accuracy of a working set's solve is between loosest
	tightest   = 1e-13 // and tightest
	setRounds  = 500   // a solve that takes more is chasing rounding error
	patience   = 4     // the tightenings in a row that may bring no progress
)

// Solve finds the smallest enclosing ball. If ctx ends first, it returns the best
// so far as Undecided, and no error.
func Solve(ctx context.Context, points *Points, settings Settings) (*Result, error) {
	s, err := newSearch(points, settings)
	if err != nil {
		return nil, err
	}
	for {
		switch cause := context.Cause(ctx); {
		case s.gap() <= s.settings.Eps:
			return s.result(scsolve.Optimal, "the bounds on the radius meet eps"), nil
		case errors.Is(cause, context.DeadlineExceeded):
			return s.result(scsolve.Undecided, "the time limit was reached"), nil
		case cause != nil:
			return s.result(scsolve.Undecided, "the run was interrupted"), nil
		case s.settings.MaxRounds > 0 && s.counts.Rounds >= s.settings.MaxRounds:
			return s.result(scsolve.Undecided, "the round limit was reached"), nil
		case s.idle > patience:
			return s.result(scsolve.Undecided, "rounding error keeps the bounds apart"), nil
		}
		if err := s.step(ctx); err != nil {
			return nil, fmt.Errorf("ball: %w", err)
		}
	}
}

// search is the state of Solve. Its lengths are reaches: see frame.
type search struct {
	f        *frame
	settings Settings
	start    time.Time
	counts   Result

	members  []int   // the working set, ascending
	accuracy float64 // of the next solve
	idle     int     // the steps in a row that added no point and hardly closed the gap

	center       []float64 // the best so far
	reach, bound float64
	support      []int
	weights      []float64
}

func newSearch(points *Points, settings Settings) (*search, error) {
	s := &search{start: time.Now(), settings: settings, accuracy: loosest}
	switch {
	case !(settings.Eps >= 0) || math.IsInf(settings.Eps, 1):
		return nil, fmt.Errorf("ball: Eps is %v, not a positive number", settings.Eps)
	case settings.MaxRounds < 0 || settings.Threads < 0 || settings.MemoryLimit < 0:
		return nil, fmt.Errorf("ball: MaxRounds (%d), Threads (%d) and MemoryLimit (%d) may not be negative",
			settings.MaxRounds, settings.Threads, settings.MemoryLimit)
	case settings.Eps == 0:
		s.settings.Eps = scsolve.DefaultEps
	}
	if err := points.validate(); err != nil {
		return nil, err
	}
	// The learner opens with equal weights on all points, whose centre is the mean.
	s.f = newFrame(points, par.Threads(settings.Threads))
	s.center, s.reach = s.f.origin, s.scan(s.f.origin)
	s.members = s.f.farthest(min(firstBatch, max(leastBatch, 3*points.Dim)), -1, nil)
	slices.Sort(s.members)

	largest := 0
	if points.Radii != nil {
		largest = slices.Index(points.Radii, slices.Max(points.Radii))
	}
	s.support, s.weights, s.bound = []int{largest}, []float64{1}, s.f.excess(largest)
	if n := points.Len(); n <= 2*points.Dim { // so few points may well all be on the sphere
		all, equal := make([]int, n), make([]float64, n)
		for i := range n {
			all[i], equal[i] = i, 1
		}
		s.offerWeights(all, equal)
	}
	return s, nil
}

func (s *search) scan(center []float64) float64 {
	s.counts.Scans++
	return s.f.scan(center)
}

// gap returns the relative gap between the bounds.
func (s *search) gap() float64 {
	radius, bound := s.f.length(s.reach), s.f.length(s.bound)
	if radius <= bound {
		return 0
	}
	return (radius - bound) / bound
}

func (s *search) offerWeights(members []int, weights []float64) {
	if bound := s.f.bound(members, weights); bound > s.bound {
		s.bound, s.support, s.weights = bound, slices.Clone(members), weights
	}
}

// step solves the working set, measures all points from its centre, and revises the set.
func (s *search) step(ctx context.Context) error {
	settings := scsolve.Settings{Eps: s.accuracy, MaxRounds: setRounds, Threads: s.settings.Threads, MemoryLimit: s.settings.MemoryLimit}
	if s.settings.MaxRounds > 0 {
		settings.MaxRounds = min(setRounds, s.settings.MaxRounds-s.counts.Rounds)
	}
	a, err := newSubproblem(s.f, s.members, s.center, s.reach).solve(ctx, settings)
	if err != nil {
		return err
	}
	s.counts.Rounds += a.rounds
	s.counts.Exponentials += a.exponentials
	if a.center == nil {
		s.idle++
		return nil
	}
	before, oldBound := s.gap(), s.bound
	s.offerWeights(s.members, a.weights)
	reach := s.scan(a.center)
	if reach < s.reach {
		s.center, s.reach = a.center, reach
	}
	inner := 0.0
	for _, i := range s.members {
		inner = max(inner, s.f.reaches[i])
	}
	grown := s.revise(inner, s.bound > oldBound)
	// A working set need be solved no better than it stands for the whole.
	s.accuracy = min(s.accuracy, max(s.settings.Eps/4, s.gap()/30))
	if !grown || inner-s.bound > (reach-s.bound)/2 {
		s.accuracy /= 10
	}
	s.accuracy = max(s.accuracy, tightest)
	if s.idle++; grown || s.gap() < 0.9*before {
		s.idle = 0
	}
	if s.settings.Progress != nil {
		s.settings.Progress(scsolve.Progress{
			Round: s.counts.Rounds, Exponentials: s.counts.Exponentials, Elapsed: time.Since(s.start),
			Residual: 1 - inner/reach, Gap: 1 - s.f.length(s.bound)/s.f.length(s.reach),
		})
	}
	return nil
}

// revise adds the points that lie farthest outside the working set's ball, whose
// reach is inner, and reports whether there were any. Only after the bound has
// risen may it drop the members that lie deep inside, so no set recurs.
func (s *search) revise(inner float64, mayDrop bool) bool {
	outside := s.f.farthest(max(leastBatch, len(s.members)/2), inner, s.members)
	if len(outside) == 0 {
		return false
	}
	if mayDrop {
		depth := 2 * (s.f.reaches[outside[0]] - s.bound)
		s.members = slices.DeleteFunc(s.members, func(i int) bool { return s.f.reaches[i] < s.bound-depth })
	}
	s.members = append(s.members, outside...)
	slices.Sort(s.members)
	return true
}

func (s *search) result(status scsolve.Status, reason string) *Result {
	r := s.counts
	r.Status, r.Reason, r.Eps = status, reason, s.settings.Eps
	r.Center, r.Radius, r.RadiusBound = s.center, s.f.length(s.reach), s.f.length(min(s.bound, s.reach))
	total := 0.0
	for _, w := range s.weights {
		total += w
	}
	for k, w := range s.weights {
		if w > 0 {
			r.Support, r.Multipliers = append(r.Support, s.support[k]), append(r.Multipliers, w/total)
		}
	}
	r.Elapsed = time.Since(s.start)
	return &r
}
