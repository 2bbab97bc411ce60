package sketched

import (
	"context"
	"math"
)

const (
	// warmReach is step times spectral width in each exponential of a warm start.
	warmReach = 100
	// warmExponentials bounds their number.
	warmExponentials = 4
)

// startRow puts the given factor in the place of Gaussian row k. A trace of the
// noise stays, so that directions that the old answer lacks can still grow.
func (s *solver) startRow(k int, row []float64) {
	const noise = 1e-4
	i, columns := int(s.order[k]), len(s.settings.StartFactor)/len(s.order)
	given := s.settings.StartFactor[i*columns:][:min(columns, len(row))]
	largest := 0.0
	for _, v := range given {
		largest = max(largest, math.Abs(v))
	}
	if largest == 0 {
		return
	}
	for c := range row {
		row[c] *= noise
		if c < len(given) {
			row[c] += given[c] / largest * math.Sqrt(s.target[k])
		}
	}
}

// warmStart takes the bound that the given multipliers yield. Without a factor,
// it also replays them as the loss for a few rounds.
func (s *solver) warmStart(ctx context.Context) error {
	if s.settings.Start == nil {
		if len(s.settings.StartFactor) == 0 {
			// A Gaussian factor is not worth a look. Its expected cost is the constant.
			s.watch.note(0, outlook{upper: s.constant})
		}
		return nil
	}
	s.prepare(0)
	y := make([]float64, len(s.y))
	s.scaledMultipliers(y, s.settings.Start)
	for k, v := range y {
		// No optimal multiplier lies outside this range.
		y[k] = min(0, max(v, s.dual.y[k]))
	}
	value := s.value(y)
	least := s.certify(ctx, y, value, max(s.allowedShift(value), singleNoise))
	if len(s.settings.StartFactor) > 0 {
		return nil
	}
	_, high := s.bounder.Extent(outlineSteps)
	width := padded(high - least)
	for k := 0; k < warmExponentials && ctx.Err() == nil; k++ {
		if err := s.play(y, warmReach/width, least, least+width); err != nil {
			return err
		}
		s.prepare(0)
	}
	return nil
}
