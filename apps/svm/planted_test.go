package svm

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

func gaussian(rng *rand.Rand, d int) []float64 {
	x := make([]float64, d)
	for j := range x {
		x[j] = rng.NormFloat64()
	}
	return x
}

func (d *Data) add(p Point, sign float64) {
	d.Points, d.Labels = append(d.Points, p), append(d.Labels, numberLabel(sign))
}

// planted returns n points whose largest margin, with a bias or without, is
// margin: none is nearer to a random hyperplane, and some pairs mirror each other
// in it at that distance, along with their opposites.
func planted(rng *rand.Rand, n, d int, margin float64) *Data {
	normal := gaussian(rng, d)
	floats.Scale(1/norm(normal), normal)
	data := &Data{}
	place := func(x []float64, height float64) {
		x = slices.Clone(x)
		floats.AddScaled(x, height-floats.Dot(x, normal), normal)
		data.add(Point{Value: x}, math.Copysign(1, height))
	}
	for range 1 + rng.IntN(min(d, n/4)) {
		x := gaussian(rng, d)
		place(x, margin)
		place(x, -margin)
	}
	for len(data.Points) < n {
		height := rng.NormFloat64()
		place(gaussian(rng, d), height+math.Copysign(margin, height))
	}
	return data
}

// documents returns sparse points like texts: a few words are common, most are rare.
func documents(rng *rand.Rand, n, features, words int) *Data {
	zipf, truth := rand.NewZipf(rng, 1.05, 2, uint64(features-1)), gaussian(rng, features)
	data := &Data{}
	for range n {
		var p Point
		for range words {
			p.Index = append(p.Index, int32(zipf.Uint64()))
		}
		slices.Sort(p.Index)
		p.Index = slices.Compact(p.Index)
		for range p.Index {
			p.Value = append(p.Value, 0.5+rng.Float64())
		}
		data.add(p, math.Copysign(1, dot(p, truth)))
	}
	return data
}

// noise returns points with random labels.
func noise(rng *rand.Rand, n, d int) *Data {
	data := &Data{}
	for i := range n {
		data.add(Point{Value: gaussian(rng, d)}, float64(i%2*2-1))
	}
	return data
}
