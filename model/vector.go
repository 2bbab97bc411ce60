package model

import (
	"cmp"
	"fmt"
	"slices"
)

// Vector is an immutable vector of expressions. Its zero value is empty.
type Vector struct {
	size  int
	entry func(i int) Expr // a variable's entries are made on demand
	name  string           // of the variable, if the vector is one
	err   error
}

// VectorOf returns the vector with those entries.
func VectorOf(entries ...Expr) Vector { return storedVector(slices.Clone(entries)) }

// ConstVector returns a copy of the numbers as a vector.
func ConstVector(numbers []float64) Vector {
	return makeVector(len(numbers), func(i int) Expr { return Const(numbers[i]) })
}

// Concat returns the entries of the vectors, one vector after another.
func Concat(vs ...Vector) Vector {
	var entries []Expr
	for _, v := range vs {
		if v.err != nil {
			return v
		}
		for i := range v.size {
			entries = append(entries, v.entry(i))
		}
	}
	return storedVector(entries)
}

func storedVector(entries []Expr) Vector {
	return Vector{size: len(entries), entry: func(i int) Expr { return entries[i] }}
}

// makeVector computes each entry once.
func makeVector(size int, entry func(i int) Expr) Vector {
	entries := make([]Expr, size)
	for i := range entries {
		entries[i] = entry(i)
	}
	return storedVector(entries)
}

func (v Vector) describe() string {
	if v.name == "" {
		return fmt.Sprintf("a vector of size %d", v.size)
	}
	return fmt.Sprintf("%q, of size %d", v.name, v.size)
}

// Len returns the number of entries.
func (v Vector) Len() int { return v.size }

// At returns entry i, counting from 0.
func (v Vector) At(i int) Expr {
	switch {
	case v.err != nil:
		return Expr{err: v.err}
	case i < 0 || i >= v.size:
		return mistake("At: index %d is out of range for %s", i, v.describe())
	}
	return v.entry(i)
}

// Slice returns the entries from start up to, but not including, end.
func (v Vector) Slice(start, end int) Vector {
	switch {
	case v.err != nil:
		return v
	case start < 0 || end < start || end > v.size:
		return Vector{err: fmt.Errorf("Slice: [%d:%d] is out of range for %s", start, end, v.describe())}
	}
	return Vector{size: end - start, entry: func(i int) Expr { return v.entry(start + i) }}
}

// Entries returns the entries, as in Maximum(v.Entries()...).
func (v Vector) Entries() []Expr {
	if v.err != nil {
		return []Expr{{err: v.err}}
	}
	entries := make([]Expr, v.size)
	for i := range entries {
		entries[i] = v.entry(i)
	}
	return entries
}

// Map returns the vector of f at each entry, as in v.Map(Abs).
func (v Vector) Map(f func(Expr) Expr) Vector {
	if v.err != nil {
		return v
	}
	return makeVector(v.size, func(i int) Expr { return f(v.entry(i)) })
}

// Sum returns the sum of the entries.
func (v Vector) Sum() Expr {
	s := accumulator{err: v.err}
	for i := range v.size {
		s.add(1, v.entry(i))
	}
	return s.result()
}

// Dot returns the sum of the entries, each times its coefficient.
func (v Vector) Dot(coefficients []float64) Expr {
	if v.err == nil && len(coefficients) != v.size {
		return mistake("Dot: %d coefficients for %s", len(coefficients), v.describe())
	}
	s := accumulator{err: v.err}
	for i := range v.size {
		s.add(coefficients[i], v.entry(i))
	}
	return s.result()
}

// Plus returns v + w.
func (v Vector) Plus(w Vector) Vector { return v.zip("Plus", w, Expr.Plus) }

// Minus returns v - w.
func (v Vector) Minus(w Vector) Vector { return v.zip("Minus", w, Expr.Minus) }

func (v Vector) zip(method string, w Vector, combine func(Expr, Expr) Expr) Vector {
	if err := cmp.Or(v.err, w.err); err != nil {
		return Vector{err: err}
	}
	if v.size != w.size {
		return Vector{err: fmt.Errorf("%s: %s does not match %s", method, v.describe(), w.describe())}
	}
	return makeVector(v.size, func(i int) Expr { return combine(v.entry(i), w.entry(i)) })
}

// Times returns c times v.
func (v Vector) Times(c float64) Vector { return v.Map(func(e Expr) Expr { return e.Times(c) }) }

// Column returns v as a matrix of one column.
func (v Vector) Column() Matrix { return v.Reshape(v.size, 1) }

// Reshape returns the matrix that v fills, row by row.
func (v Vector) Reshape(rows, cols int) Matrix {
	switch {
	case v.err != nil:
		return Matrix{err: v.err}
	case min(rows, cols) < 0 || float64(rows)*float64(cols) != float64(v.size):
		return Matrix{err: fmt.Errorf("Reshape: %s does not fill %d rows of %d", v.describe(), rows, cols)}
	}
	return Matrix{rows: rows, cols: cols, name: v.name, entry: func(i, j int) Expr { return v.entry(i*cols + j) }}
}
