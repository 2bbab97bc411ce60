//go:build !amd64 || purego

package sparse

func (o *Operator) step(r *Recurrence, dst, x, g []float32, lo, hi int) {
	o.stepPortable(r, dst, x, g, lo, hi)
}

func addDots(dst, x, y []float32) { addDotsPortable(dst, x, y) }

func combine(dst, s, x, t, y []float32) { combinePortable(dst, s, x, t, y) }
