package visible

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// HasHelpers reports whether any part of p is hidden.
func HasHelpers(p *model.Problem) bool {
	return len(p.Auxiliary.Variables)+len(p.Auxiliary.Rows)+len(p.Auxiliary.ConeConstraints) > 0
}

// Problem lists the variables, rows and cone constraints of a valid p that a result
// shows. It serves for their names, shapes and limits: their terms still number p's variables.
func Problem(p *model.Problem) *model.Problem {
	if !HasHelpers(p) {
		return p
	}
	q := &model.Problem{Name: p.Name, Trace: p.Trace, Objective: p.Objective}
	q.Variables, _ = part(p.Variables, p.Auxiliary.Variables)
	q.Rows, _ = part(p.Rows, p.Auxiliary.Rows)
	q.ConeConstraints, _ = part(p.ConeConstraints, p.Auxiliary.ConeConstraints)
	return q
}

// Split returns an answer and a ray for Problem(p), and the helpers' share. What is nil stays so.
func Split(p *model.Problem, a judge.Answer, ray []judge.Value) (_ judge.Answer, _ []judge.Value, share []float64) {
	if !HasHelpers(p) {
		return a, ray, nil
	}
	put := func(v judge.Value) {
		share = append(share, float64(len(v.Data)-len(v.Factor)))
		share = append(append(share, v.Data...), v.Factor...)
	}
	values := func(all []judge.Value, positions []int) []judge.Value {
		shown, hidden := part(all, positions)
		for _, v := range hidden {
			put(v)
		}
		return shown
	}
	a.X, ray = values(a.X, p.Auxiliary.Variables), values(ray, p.Auxiliary.Variables)
	var y judge.Value
	a.Y, y.Data = part(a.Y, p.Auxiliary.Rows)
	put(y)
	a.Z = values(a.Z, p.Auxiliary.ConeConstraints)
	return a, ray, share
}

// Join undoes Split, for an answer and a ray that fit Problem(p). An item of the share
// that is missing or does not fit is taken for zero.
func Join(p *model.Problem, a judge.Answer, ray []judge.Value, share []float64) (judge.Answer, []judge.Value) {
	if !HasHelpers(p) {
		return a, ray
	}
	take := func(cone model.Cone, size int) judge.Value {
		var item []float64
		factor := false
		if len(share) > 0 && math.Abs(share[0]) < float64(len(share)) {
			end := 1 + int(math.Abs(share[0]))
			factor, item, share = share[0] < 0, share[1:end:end], share[end:]
		}
		switch {
		case factor && cone == model.PSD && len(item)%size == 0:
			return judge.Value{Factor: item}
		case !factor && len(item) == cone.Len(size):
			return judge.Value{Data: item}
		}
		return judge.Value{Data: make([]float64, cone.Len(size))}
	}
	variables := func(shown []judge.Value) []judge.Value {
		var hidden []judge.Value
		for _, k := range p.Auxiliary.Variables {
			hidden = append(hidden, take(p.Variables[k].Cone, p.Variables[k].Size))
		}
		return merge(shown, hidden, p.Auxiliary.Variables)
	}
	a.X, ray = variables(a.X), variables(ray)
	a.Y = merge(a.Y, take(model.Free, len(p.Auxiliary.Rows)).Data, p.Auxiliary.Rows)
	var z []judge.Value
	for _, k := range p.Auxiliary.ConeConstraints {
		z = append(z, take(p.ConeConstraints[k].Cone, p.ConeConstraints[k].Size))
	}
	a.Z = merge(a.Z, z, p.Auxiliary.ConeConstraints)
	return a, ray
}

// part returns the items that are not at the ascending positions, and those that are.
// If there are no items, the first is nil and the second holds zero values.
func part[T any](items []T, positions []int) (shown, hidden []T) {
	if hidden = make([]T, len(positions)); items == nil {
		return nil, hidden
	}
	shown = make([]T, 0, len(items)-len(positions))
	start := 0
	for k, at := range positions {
		shown, hidden[k], start = append(shown, items[start:at]...), items[at], at+1
	}
	return append(shown, items[start:]...), hidden
}

func merge[T any](shown, hidden []T, positions []int) (items []T) {
	if shown == nil {
		return nil
	}
	items = slices.Grow(shown[:0:0], len(shown)+len(hidden))
	for k, at := range positions {
		items = append(append(items, shown[len(items)-k:at-k]...), hidden[k])
	}
	return append(items, shown[len(items)-len(hidden):]...)
}
