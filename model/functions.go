package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Abs returns |e|, which is convex.
func Abs(e Expr) Expr { return normBySides("abs", VectorOf(e), 1) }

// Norm1 returns the sum of the entries' magnitudes, which is convex.
func Norm1(v Vector) Expr { return normBySides("norm1", v, 1) }

// NormInf returns the largest of the entries' magnitudes, which is convex.
func NormInf(v Vector) Expr { return normBySides("norm_inf", v, math.Inf(1)) }

// normBySides bounds each entry from both sides: by a helper of its own for the
// order 1, and otherwise by one for all.
func normBySides(name string, v Vector, order float64) Expr {
	a := &atom{name: name, shape: convex, sign: neverNegative}
	a.bound = func(l *lowering) Expr {
		var sum accumulator
		var t Expr
		for i, e := range a.args {
			if i == 0 || order == 1 {
				t = l.helper()
				sum.add(1, t)
			}
			e = l.magnitude(a, e)
			l.require(t.Minus(e), 0, math.Inf(1))
			l.require(t.Plus(e), 0, math.Inf(1))
		}
		return sum.result()
	}
	return a.apply(v, func(x []float64) Expr { return Const(floats.Norm(x, order)) })
}

// Norm2 returns the Euclidean norm, which is convex. That of m.Flatten() is Frobenius's.
func Norm2(v Vector) Expr {
	a := &atom{name: "norm", shape: convex, sign: neverNegative}
	a.bound = func(l *lowering) Expr {
		t := l.helper()
		l.requireCone(l.normCone(a, t))
		return t
	}
	return a.apply(v, func(x []float64) Expr { return Const(floats.Norm(x, 2)) })
}

// normCone states that the norm of the atom's arguments is at most an affine limit.
func (l *lowering) normCone(a *atom, limit Expr) ConeConstraint {
	c := ConeConstraint{Cone: SOC, Size: 1 + len(a.args)}
	c.setEntry(0, limit)
	for i, e := range a.args {
		c.setEntry(1+i, l.magnitude(a, e))
	}
	return c
}

// Maximum returns the largest of the expressions, which is convex if they are.
func Maximum(es ...Expr) Expr { return extreme("max", convex, es) }

// Minimum returns the least of the expressions, which is concave if they are.
func Minimum(es ...Expr) Expr { return extreme("min", concave, es) }

func extreme(name string, shape curvature, es []Expr) Expr {
	if len(es) == 0 {
		return mistake("%s needs at least one entry", name)
	}
	a := &atom{name: name, shape: shape}
	a.sign = func(l *lowering) signs {
		some, all := signs{}, signs{true, true}
		for _, e := range a.args {
			s := l.signs(e)
			some, all = signs{some.nonneg || s.nonneg, some.nonpos || s.nonpos}, signs{all.nonneg && s.nonneg, all.nonpos && s.nonpos}
		}
		if shape == convex {
			return signs{some.nonneg, all.nonpos}
		}
		return signs{all.nonneg, some.nonpos}
	}
	a.bound = func(l *lowering) Expr {
		t := l.helper()
		for _, e := range a.args {
			l.requireBeyond(a, t, e, shape)
		}
		return t
	}
	return a.apply(storedVector(es), func(x []float64) Expr {
		if shape == convex {
			return Const(slices.Max(x))
		}
		return Const(slices.Min(x))
	})
}

// Huber returns the sum over the entries x of x² where |x| <= threshold, and of
// threshold·(2|x| - threshold) elsewhere. It is convex.
func Huber(v Vector, threshold float64) Expr {
	if !(threshold > 0 && finite(threshold)) {
		return mistake("huber: the threshold %v is not a positive number", threshold)
	}
	// It is the least of u² + 2·threshold·|x - u|.
	a := &atom{name: "huber", shape: convex, sign: neverNegative}
	a.bound = func(l *lowering) Expr {
		u := makeVector(len(a.args), func(int) Expr { return l.helper() })
		x := makeVector(len(a.args), func(i int) Expr { return l.magnitude(a, a.args[i]) })
		return SumSquares(u).Plus(Norm1(x.Minus(u)).Times(2 * threshold))
	}
	return a.apply(v, func(x []float64) Expr {
		sum := 0.0
		for _, c := range x {
			u := min(math.Abs(c), threshold)
			sum += u * (2*math.Abs(c) - u)
		}
		return Const(sum)
	})
}

// GeoMean returns the geometric mean, which is concave if the entries are. Using it
// keeps them at least 0.
func GeoMean(v Vector) Expr {
	if v.err == nil && v.size == 0 {
		return mistake("geo_mean needs at least one entry")
	}
	// The mean is at least t if that of the entries and any copies of t is. With 2^k
	// entries in all, that is a tree of means of pairs, and ab >= u² is a rotated cone.
	a := &atom{name: "geo_mean", shape: concave, sign: neverNegative}
	a.bound = func(l *lowering) Expr {
		t, level := l.helper(), make([]Expr, len(a.args))
		for i, e := range a.args {
			level[i] = l.beyond(a, e, concave)
		}
		for root := false; !root; level = level[:len(level)/2] {
			if len(level)%2 == 1 {
				level = append(level, t)
			}
			root = len(level) == 2
			for i := range len(level) / 2 {
				u := t
				if !root {
					u = l.helper()
				}
				l.requireCone(l.vectorCone(a, VectorOf(level[2*i], level[2*i+1], u.Times(math.Sqrt2)), RotatedSOC))
				level[i] = u
			}
		}
		return t
	}
	return a.apply(v, func(x []float64) Expr {
		logs := 0.0
		for _, c := range x {
			if c < 0 {
				return mistake("geo_mean: the entry %v is negative", c)
			}
			logs += math.Log(c)
		}
		return Const(math.Exp(logs / float64(len(x))))
	})
}

// EntropyOf returns the entropy -tr(x ln x) of the variable x with that name, in any
// cone: Shannon's for NonNeg, and von Neumann's for a matrix. It is concave, and
// stands only in an objective.
func (p *Problem) EntropyOf(name string) Expr { return p.entropy("entropy", concave, name, nil) }

// RelativeEntropyOf returns tr(x ln x - x ln r) for the variable x with that name. The
// reference r is inside the variable's cone, and in its layout. The function is convex,
// and stands only in an objective.
func (p *Problem) RelativeEntropyOf(name string, reference []float64) Expr {
	return p.entropy("relative_entropy", convex, name, append([]float64{}, reference...))
}

func (p *Problem) entropy(function string, shape curvature, name string, reference []float64) Expr {
	k := slices.IndexFunc(p.Variables, func(v Variable) bool { return v.Name == name })
	if k < 0 {
		return mistake("%s: there is no variable %q", function, name)
	}
	a := &atom{name: function, of: name, shape: shape}
	a.emit = func(l *lowering, s *site, coef float64) {
		if s.row != InObjective {
			l.fail("%s can only be a term of the objective", p.describe(a))
			return
		}
		l.out.Entropy = append(l.out.Entropy, EntropyTerm{Variable: k, Weight: coef * float64(shape), Reference: reference})
	}
	return a.expr(p)
}
