package recentred

import (
	"cmp"
	"context"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// valuer finds the eigenvalues of two elements. Threads share those of one matrix
// badly, unless it is very large, so it takes the two side by side.
type valuer struct {
	spectra [2]*eja.Spectrum
	threads int

	// The call in progress.
	ctx      context.Context
	src, dst [2][]float64
	errs     [2]error
}

// newValuer borrows the spectrum.
func newValuer(spectrum *eja.Spectrum, cone eja.Cone, matrices []standard.Block, threads int) *valuer {
	const small, large = 16, 1000
	v := &valuer{spectra: [2]*eja.Spectrum{spectrum, spectrum}, threads: 1}
	if len(matrices) > 0 && threads > 1 {
		if n := slices.MaxFunc(matrices, func(a, b standard.Block) int { return a.Size - b.Size }).Size; n > small && n < large {
			v.spectra[1], v.threads = eja.NewSpectrum(cone, 1), 2
		}
	}
	return v
}

// find sets each dst to the eigenvalues of its src.
func (v *valuer) find(ctx context.Context, dst, src [2][]float64) error {
	v.ctx, v.src, v.dst = ctx, src, dst
	if v.threads == 1 {
		v.Do(0)
		v.Do(1)
	} else {
		par.Run(v.threads, 2, v)
	}
	v.ctx = nil
	return cmp.Or(v.errs[0], v.errs[1])
}

// Do implements par.Job.
func (v *valuer) Do(k int) {
	v.errs[k] = v.spectra[k].DecomposeValuesContext(v.ctx, v.src[k])
	copy(v.dst[k], v.spectra[k].Values())
}
