package expr

import (
	"maps"
	"math"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// function takes from least to most arguments.
type function struct {
	least, most int
	apply       func(p *parser, at int, arguments []value) value
}

// stating is about how many terms it takes to state a function in cones, for each of its argument's.
const stating = 4

var functions = map[string]function{
	"sum":   {1, 1, sumOf},
	"tr":    {1, 1, traceOf},
	"trace": {1, 1, traceOf},
	"diag":  {1, 1, diagonal},
	"ones":  {1, 2, ones},
	"eye":   {1, 1, eye},
	"dot": {2, 2, func(p *parser, at int, x []value) value {
		return p.dot(at, p.arrayOf(x[0]), p.arrayOf(x[1]))
	}},

	"abs": {1, 1, func(p *parser, at int, x []value) value {
		return p.entrywise(at, stating, func(e ...model.Expr) model.Expr { return model.Abs(e[0]) }, p.arrayOf(x[0]))
	}},
	"max":         extreme(model.Maximum),
	"min":         extreme(model.Minimum),
	"norm":        {1, math.MaxInt, norm},
	"norm1":       ofEntries(model.Norm1),
	"norm_inf":    ofEntries(model.NormInf),
	"sum_squares": ofEntries(model.SumSquares),
	"geo_mean":    ofEntries(model.GeoMean),
	"huber":       {2, 2, huber},
	"quad_form":   {2, 2, quadForm},

	"lambda_max":    ofMatrix(model.MaxEigenvalue),
	"lambda_min":    ofMatrix(model.MinEigenvalue),
	"spectral_norm": ofMatrix(model.SpectralNorm),
	"nuclear_norm":  ofMatrix(model.NuclearNorm),

	"entropy":          {1, 1, entropy},
	"relative_entropy": {2, 9, entropy},
}

func (p *parser) call(at int, name string) value {
	f, known := functions[name]
	if !known {
		p.failAt(at, "%w (an entry is written x[0])", Unknown("function", name, slices.Sorted(maps.Keys(functions))))
	}
	arguments := p.list(at, ')')
	switch n := len(arguments); {
	case n < f.least:
		p.failAt(at, "%s needs %d arguments", name, f.least)
	case n > f.most:
		p.failAt(at, "%s has %d arguments, and takes at most %d", name, n, f.most)
	}
	if p.err != nil {
		return value{}
	}
	return f.apply(p, at, arguments)
}

// reduce returns a scalar function of an array, which takes that many terms.
func (p *parser) reduce(at int, variable bool, terms float64, f func() model.Expr) value {
	if !p.afford(at, terms) {
		return value{}
	}
	return valueOf(scalar(f(), variable, terms))
}

// ofEntries is a function of the entries of all its arguments together.
func ofEntries(f func(model.Vector) model.Expr) function {
	return function{1, math.MaxInt, func(p *parser, at int, x []value) value {
		a := p.join(at, p.arraysOf(x)...)
		return p.reduce(at, a.variable, stating*a.total, func() model.Expr { return f(a.Flatten()) })
	}}
}

func norm(p *parser, at int, x []value) value {
	a := p.join(at, p.arraysOf(x)...)
	v := p.reduce(at, a.variable, a.total+1, func() model.Expr { return model.Norm2(a.Flatten()) })
	v.under = new(a.Flatten())
	return v
}

func ofMatrix(f func(model.Matrix) model.Expr) function {
	return function{1, 1, func(p *parser, at int, x []value) value {
		a := p.arrayOf(x[0])
		rows, cols := a.Dims()
		order := float64(rows + cols)
		return p.reduce(at, a.variable, a.total+order*order, func() model.Expr { return f(a.Matrix) })
	}}
}

// extreme is taken over the entries of one argument, or entry by entry over several.
func extreme(f func(...model.Expr) model.Expr) function {
	overEntries := ofEntries(func(v model.Vector) model.Expr { return f(v.Entries()...) })
	return function{1, math.MaxInt, func(p *parser, at int, x []value) value {
		if len(x) == 1 {
			return overEntries.apply(p, at, x)
		}
		return p.entrywise(at, stating, f, p.arraysOf(x)...)
	}}
}

func huber(p *parser, at int, x []value) value {
	if !x[1].isNumber() || x[1].Constant <= 0 {
		p.failAt(x[1].at, "the threshold must be a positive number")
	}
	return ofEntries(func(v model.Vector) model.Expr { return model.Huber(v, x[1].Constant) }).apply(p, at, x[:1])
}

func quadForm(p *parser, at int, x []value) value {
	v, m := p.arrayOf(x[0]), p.arrayOf(x[1])
	if rows, cols := m.Dims(); !v.isVector() || rows != cols || float64(rows) != v.cells() {
		p.failAt(at, "quad_form takes a vector and a square matrix of its size, not %v and %v", v, m)
	}
	terms := stating * (v.visited() + m.total*min(v.each, 3))
	if name := x[1].name; name != nil && name.Cone == model.PSD {
		terms = v.visited()
	}
	return p.reduce(at, v.variable || m.variable, terms, func() model.Expr { return model.QuadForm(v.Flatten(), m.Matrix) })
}

func whole(v *variable) value {
	return value{Linear: Linear{Terms: []model.Term{{Variable: v.position, Index: Whole, Coef: 1}}}}
}

func sumOf(p *parser, at int, x []value) value {
	name := x[0].name
	if name != nil && name.Cone.Parts() == 0 {
		return whole(name)
	}
	a := p.arrayOf(x[0])
	terms := a.total
	if name != nil && name.Cone == model.PSD {
		terms = float64(name.Size)
	}
	return p.reduce(at, a.variable, terms, a.Sum)
}

func traceOf(p *parser, at int, x []value) value {
	if name := x[0].name; name != nil && name.Cone.Parts() > 0 {
		return whole(name)
	}
	a := p.arrayOf(x[0])
	rows, cols := a.Dims()
	if rows != cols {
		p.failAt(at, "tr takes a square matrix, not %v; sum adds the entries", a)
	}
	return p.reduce(at, a.variable, min(a.total, float64(rows)*a.each), a.Trace)
}

// diagonal returns a matrix's diagonal, or the matrix with a vector on its diagonal.
func diagonal(p *parser, at int, x []value) value {
	a := p.arrayOf(x[0])
	if rows, cols := a.Dims(); rows == cols {
		if terms := min(a.total, float64(rows)*a.each); p.afford(at, terms) {
			return valueOf(dense(a.Diag().Column(), a.variable, terms, a.each))
		}
	} else if !a.isVector() {
		p.failAt(at, "diag takes a vector or a square matrix, not %v", a)
	}
	if !a.variable {
		numbers := p.numbersOf(at, a)
		index := make([]int, len(numbers))
		for i := range index {
			index[i] = i
		}
		return valueOf(sparseArray(len(index), len(index), index, index, numbers))
	}
	total := a.total + a.cells()*a.cells()
	if !p.afford(at, total) {
		return value{}
	}
	v := a.Flatten()
	n := v.Len()
	entries := make([]model.Expr, n*n)
	for i := range n {
		entries[i*n+i] = v.At(i)
	}
	return valueOf(dense(model.VectorOf(entries...).Reshape(n, n), true, total, a.each))
}

// side reads a number of rows or columns.
func (p *parser) side(v value) int {
	if c := v.Constant; !v.isNumber() || c != math.Trunc(c) || c > math.MaxInt32 || model.Free.CheckSize(int(c)) != nil {
		p.failAt(v.at, "expected a size, a whole number from 1 to 2^28")
		return 1
	}
	return int(v.Constant)
}

func ones(p *parser, at int, x []value) value {
	rows, cols := p.side(x[0]), 1
	if len(x) > 1 {
		cols = p.side(x[1])
	}
	if !p.afford(at, float64(rows)*float64(cols)) {
		return value{}
	}
	return valueOf(dense(model.ConstVector(slices.Repeat([]float64{1}, rows*cols)).Reshape(rows, cols), false, 0, 0))
}

func eye(p *parser, at int, x []value) value {
	n := p.side(x[0])
	if !p.afford(at, float64(n)) {
		return value{}
	}
	return valueOf(&array{Matrix: model.Identity(n), sparse: true, total: 2 * float64(n), each: 1, line: 1})
}

// entropy takes a variable and, for the relative entropy, the parts of its reference.
func entropy(p *parser, at int, x []value) value {
	v := x[0].name
	if v == nil {
		p.failAt(x[0].at, "an entropy takes the name of a variable")
		return value{}
	}
	if len(x) == 1 {
		return valueOf(scalar(p.scope.problem.EntropyOf(v.Name), true, 1))
	}
	if len(x)-1 > len(v.parts) {
		p.failAt(at, "the reference has %d parts, and %q has %d", len(x)-1, Shorten(v.Name), len(v.parts))
	}
	var reference []float64
	for _, part := range x[1:] {
		a := p.arrayOf(part)
		if shape := v.array(0); !a.sameShape(shape) {
			p.failAt(part.at, "the reference is %v, and %q is %v", a, Shorten(v.Name), shape)
		}
		reference = append(reference, p.numbersOf(part.at, a)...)
	}
	return p.reduce(at, true, float64(v.Cone.Len(v.Size)), func() model.Expr {
		zeros := make([]float64, v.Cone.Len(v.Size)-len(reference))
		return p.scope.problem.RelativeEntropyOf(v.Name, append(reference, zeros...))
	})
}
