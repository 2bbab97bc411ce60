package svm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// maxListed is the most features for which a classifier lists every weight.
const maxListed = 1 << 21

// classifier returns the classifier with that normal, in the data's terms. With a
// bias, offset(scores of the positive class, scores of the negative) places it.
func (t *trainer) classifier(normal []float64, offset func(positive, negative []float64) float64) *Classifier {
	a, features := t.a, t.data.Features()
	c := &Classifier{
		Positive: t.classes.positive, Negative: t.classes.negative, FirstIndex: t.data.FirstIndex,
	}
	if len(t.data.Names) == features {
		c.Names = slices.Clone(t.data.Names)
	}
	length := norm(normal)
	if !(length > 0) { // the weights balance, so no direction is better than another
		if features > maxListed {
			c.Weights, c.Indices, c.Names = []float64{1}, []int32{int32(features - 1 + c.FirstIndex)}, nil
			return c
		}
		c.Weights = make([]float64, features)
		c.Weights[0] = 1
		return c
	}
	unit := make([]float64, a.cols)
	dense.Scale(unit, 1/length, normal)
	if features > maxListed {
		c.Weights, c.Indices, c.Names = unit, slices.Clone(a.feature), nil
		for k := range c.Indices {
			c.Indices[k] += int32(c.FirstIndex)
		}
	} else {
		c.Weights = make([]float64, features)
		for k, j := range a.feature {
			c.Weights[j] = unit[k]
		}
	}
	if len(a.groups) == 2 {
		scores := make([]float64, len(a.rows))
		a.apply(scores, a.rows, normal)
		cut := a.groups[0].hi
		c.Bias = offset(scores[:cut], scores[cut:])/length*a.scale - dense.Dot(unit, a.centre)
	}
	return c
}

// midway is the offset that gives both classes the same margin.
func midway(positive, negative []float64) float64 {
	return (slices.Min(negative) - slices.Min(positive)) / 2
}

// leastLoss is the offset that minimises Σ exp(−score). It suits classes that overlap.
func leastLoss(positive, negative []float64) float64 {
	floats.Scale(-1, positive)
	floats.Scale(-1, negative)
	return (floats.LogSumExp(positive) - floats.LogSumExp(negative)) / 2
}

// measure returns c's margin on the data as given, and whether every point is on
// its side by more than the rounding error.
func (t *trainer) measure(c *Classifier) (margin float64, separates bool) {
	margin, separates = math.Inf(1), true
	for i, p := range t.data.Points {
		score, rounding := c.score(p)
		score *= t.classes.signs[i]
		margin, separates = min(margin, score), separates && score > rounding
	}
	return margin + 0, separates // adding 0 turns −0 into 0
}

// balance sums the rows with those weights that are above cut, scaled to total one
// for each learner. It returns the sum, the sum of the entries' magnitudes, and
// the relative rounding error to expect of each entry of the sum.
func (a *payoff) balance(weights []float64, cut float64) (sum, size []float64, rounding float64) {
	sum, size = make([]float64, a.cols), make([]float64, a.cols)
	terms := 0
	for _, s := range a.groups {
		total := 0.0
		for i := s.lo; i < s.hi; i++ {
			if weights[i] <= cut {
				weights[i] = 0
			}
			total += weights[i]
		}
		for i := s.lo; i < s.hi; i++ {
			if weights[i] == 0 {
				continue
			}
			weights[i] /= total
			terms++
			for k, v := range a.rows[i].Value {
				j := a.rows[i].feature(k, 0)
				sum[j] += weights[i] * v
				size[j] += weights[i] * math.Abs(v)
			}
		}
	}
	return sum, size, roundoff * (4 + math.Sqrt(float64(terms)))
}

// marginBound returns the bound on all margins that the weights give, in the data's units.
func (a *payoff) marginBound(weights []float64) float64 {
	sum, size, rounding := a.balance(weights, 0)
	return (norm(sum) + rounding*norm(size)) / float64(len(a.groups)) * a.scale
}

// overlapSlack is the multiple of its rounding error within which a sum counts as zero.
const overlapSlack = 32

// overlap looks for weights, among the heavier of those given, under which the
// rows cancel. Each feature must cancel to the rounding error of its own terms, or
// of its least entry, so that neither a small feature nor a small point hides
// behind a large one. It returns nil if it finds none.
func (a *payoff) overlap(weights []float64) []float64 {
	weights = slices.Clone(weights)
	least := make([]float64, a.cols)
	for _, r := range a.rows {
		for k, v := range r.Value {
			if j := r.feature(k, 0); v != 0 && (least[j] == 0 || math.Abs(v) < least[j]) {
				least[j] = math.Abs(v)
			}
		}
	}
	for _, cut := range [...]float64{0, 1e-18, 1e-15, 1e-12, 1e-9} {
		sum, size, rounding := a.balance(weights, cut)
		cancels := true
		for j, v := range sum {
			cancels = cancels && math.Abs(v) <= overlapSlack*rounding*max(size[j], least[j])
		}
		if cancels {
			return weights
		}
	}
	return nil
}
