package parser

import (
	"bytes"
	"strconv"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// sdpaReader reads the sparse SDPA format: the number of variables, the number of
// blocks, their sizes, the costs, and then one matrix entry a line.
type sdpaReader struct {
	*lineSource
	variables int
	sizes     []int // negative for a diagonal block
	costs     []float64
	cells     cellTable
	err       error // what stopped next, if not the scanner
}

func readSDPA(s *lineSource) (*model.Problem, error) {
	r := &sdpaReader{lineSource: s}
	if err := r.header(); err != nil {
		return nil, err
	}
	for r.next() {
		if err := r.entry(); err != nil {
			return nil, err
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if r.cells.count == 0 {
		return nil, r.ended("the first matrix entry")
	}
	return r.problem()
}

// next moves to the next line that holds data, and blanks out its punctuation.
func (r *sdpaReader) next() bool {
	for r.Scan() {
		line := r.Bytes()
		for i, c := range line {
			if sdpaPunctuation[c] {
				line[i] = ' '
			}
		}
		if r.split(); len(r.fields) == 0 {
			continue
		}
		if !isSDPAComment(r.fields[0]) {
			return true
		}
		// The mixed-integer extension of the format hides its section in comments.
		if len(r.fields) == 1 && string(bytes.TrimRight(r.fields[0], "*")) == "*INTEGER" {
			if r.err = r.integers(r.Line(), "*INTEGER"); r.err != nil {
				return false
			}
		}
	}
	return false
}

var sdpaPunctuation = [256]bool{',': true, '(': true, ')': true, '{': true, '}': true, '=': true}

func isSDPAComment(field []byte) bool { return field[0] == '"' || field[0] == '*' || field[0] == '#' }

func (r *sdpaReader) header() error {
	blocks := 0
	err := r.list(1, "the number of variables", func(f []byte) (err error) {
		r.variables, err = r.count(f, "the number of variables", 1)
		return err
	})
	if err != nil {
		return err
	}
	err = r.list(1, "the number of blocks", func(f []byte) (err error) {
		blocks, err = r.count(f, "the number of blocks", 1)
		return err
	})
	if err != nil {
		return err
	}
	err = r.list(blocks, "the block sizes", func(f []byte) error {
		size, err := textio.ParseInt(f)
		if err != nil {
			return r.Errorf("the size of block %d: %w", len(r.sizes)+1, err)
		}
		r.sizes = push(r.sizes, size)
		return r.declare(max(size, -size))
	})
	if err != nil {
		return err
	}
	return r.list(r.variables, "the costs", func(f []byte) error {
		c, err := textio.ParseFloat(f)
		if err != nil {
			return r.Errorf("cost %d: %w", len(r.costs)+1, err)
		}
		r.costs = push(r.costs, c)
		return r.store(numberBytes)
	})
}

// list passes the next n fields to take. They start on a new line and may run
// over several. Words may follow the last, but no further number.
func (r *sdpaReader) list(n int, what string, take func(field []byte) error) error {
	var field, rest []byte
	for taken := 0; taken < n; {
		if field, rest = textio.Field(rest); len(field) > 0 && !isSDPAComment(field) {
			if err := take(field); err != nil {
				return err
			}
			taken++
			continue
		}
		if !r.next() {
			if r.err != nil {
				return r.err
			}
			if taken > 0 {
				what = "the last of " + what
			}
			return r.ended(what)
		}
		rest = r.Bytes()
	}
	field, _ = textio.Field(rest)
	if _, err := textio.ParseFloat(field); err == nil {
		return r.Errorf("%s should take %d of the numbers up to here, but %s is left over", what, n, textio.Quote(field))
	}
	return nil
}

// entry reads "matrix block row column value".
func (r *sdpaReader) entry() error {
	f := r.fields
	if len(f) < 5 || len(f) > 5 && !isSDPAComment(f[5]) {
		return r.Errorf("an entry is five numbers: matrix, block, row, column and value (with a decimal point, not a comma)")
	}
	matrix, err := r.index(f[0], "matrix", 0, r.variables)
	if err != nil {
		return err
	}
	block, err := r.index(f[1], "block", 1, len(r.sizes))
	if err != nil {
		return err
	}
	size := r.sizes[block-1]
	i, j, err := r.position(f[2:], 1, max(size, -size))
	if err != nil {
		return err
	}
	c := cell{group: int32(block - 1), index: matrix - 1, entry: i*size + j}
	if size < 0 {
		if c.entry = i; i != j {
			return r.Errorf("block %d is diagonal, and has no entry (%d,%d)", block, i+1, j+1)
		}
	}
	if c.value, err = r.number(f[4]); err != nil {
		return err
	}
	if matrix == 0 {
		c.variable, c.value = noVariable, -c.value
	}
	return r.cells.add(r.lineSource, c)
}

func (r *sdpaReader) problem() (*model.Problem, error) {
	if err := r.checkDeclared(); err != nil {
		return nil, err
	}
	if err := r.cells.sort(r.lineSource, len(r.sizes)); err != nil {
		return nil, err
	}
	blocks := make([]model.ConeConstraint, len(r.sizes))
	for k, size := range r.sizes {
		number := strconv.Itoa(k + 1)
		blocks[k] = model.ConeConstraint{Name: "block " + number, Dual: "Y" + number, Cone: model.PSD, Size: size}
		if size < 0 {
			blocks[k].Cone, blocks[k].Size = model.NonNeg, -size
		}
		r.cells.fill(&blocks[k], k, k+1)
	}
	costs := make([]model.Term, 0, len(r.costs))
	for i, c := range r.costs {
		if c != 0 {
			costs = append(costs, model.Term{Index: i, Coef: c})
		}
	}
	return &model.Problem{
		Name:            r.stem(),
		Variables:       []model.Variable{{Name: "x", Cone: model.Free, Size: r.variables}},
		ConeConstraints: blocks,
		Objective:       &model.Objective{Sense: model.Min, Terms: costs},
	}, nil
}
