package eja

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// The cost model counts rough floating-point operations. It only decides how
// work is shared among threads.
const (
	entryCost  = 8       // to decompose one entry of a vector cone
	taskCost   = 1 << 17 // the least work worth handing to another thread
	batchLimit = taskCost / entryCost
)

// piece is a stretch of an element that one frame decomposes: part of an
// orthant, a batch of second-order cones, or one matrix.
type piece struct {
	cone        summand
	count       int // copies of cone
	summand     int // index of the first summand that it covers
	lo, hi      int // range of entries
	first, last int // range of eigenvalues
	cost        float64
	frame       frame
}

// task is a range of pieces that one call works through.
type task struct {
	from, to int
	err      error
}

// cut divides a cone into pieces, which have no frames yet.
func cut(cone Cone) []piece {
	var pieces []piece
	var lo, first, index int
	add := func(c summand, count int) {
		p := piece{cone: c, count: count, summand: index, lo: lo, first: first}
		lo += count * c.Dim()
		first += count * c.Rank()
		p.hi, p.last, p.cost = lo, first, entryCost*float64(count*c.Dim())
		if isMatrix(c) {
			p.cost *= float64(c.Rank())
		}
		if p.hi > p.lo {
			pieces = append(pieces, p)
		}
	}
	for _, r := range cone.runs() {
		if c, ok := r.cone.(orthant); ok {
			for left := r.count * c.Dim(); left > 0; left -= batchLimit {
				add(orthant(min(left, batchLimit)), 1)
			}
			index += r.count
			continue
		}
		batch := 1
		if !isMatrix(r.cone) {
			batch = max(1, batchLimit/r.cone.Dim())
		}
		for left := r.count; left > 0; left -= batch {
			add(r.cone, min(left, batch))
			index += min(left, batch)
		}
	}
	return pieces
}

func isMatrix(c summand) bool {
	switch c.(type) {
	case orthant, soc, rotatedSOC:
		return false
	}
	return true
}

// plan groups the pieces into tasks, and calls equip with the threads of each. A
// matrix too large to balance against the rest is a wide task, which runs alone on
// all threads. The narrow tasks run side by side on one thread each.
func plan(pieces []piece, threads int, equip func(piece, threads int)) (wide, narrow []task) {
	whole := 0.0
	for _, p := range pieces {
		whole += p.cost
	}
	open := float64(taskCost) // cost of the last narrow task, while it can grow
	for i := range pieces {
		p := &pieces[i]
		if isMatrix(p.cone) && p.cost > taskCost && p.cost*float64(threads) > whole {
			equip(i, threads)
			wide = append(wide, task{from: i, to: i + 1})
			open = taskCost
			continue
		}
		equip(i, 1)
		if open >= taskCost {
			narrow = append(narrow, task{from: i})
			open = 0
		}
		narrow[len(narrow)-1].to = i + 1
		open += p.cost
	}
	return wide, narrow
}

// extremes returns the least and the greatest eigenvalue of the piece x.
func (p piece) extremes(x []float64) (least, greatest float64, err error) {
	if c, ok := p.cone.(psd); ok {
		eigen := dense.Eigen{Threads: par.Threads(0)}
		return eigen.Extremes(c.part(x, 0, c.n))
	}
	values := make([]float64, p.last-p.first)
	frame := p.cone.newFrame(p.count, resources{threads: par.Threads(0), stop: func() bool { return false }})
	err = frame.decompose(values, x)
	return slices.Min(values), slices.Max(values), err
}
