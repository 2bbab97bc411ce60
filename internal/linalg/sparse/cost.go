package sparse

// The costs are in about nanoseconds, for one factorisation and the sweeps of
// the solves that usually follow it. Only their ratios matter.
const (
	sweeps      = 12
	vectorCost  = 0.06 // of a multiply-add in a matrix product
	scatterCost = 0.5  // of one that goes through an index
	streamCost  = 0.2  // of an entry of a panel in a sweep
)

func thinCost(below int32) float64 {
	b := float64(below)
	return b*b/2*(1.4*scatterCost) + 4*b + sweeps*(1.2*scatterCost*b+1.5)
}

func panelCost(width, below int32) float64 {
	w, b := float64(width), float64(below)
	return overhead(below) + vectorCost*w*(b*b+w*b+w*w/3)/2 + sweeps*streamCost*w*(b+w/2) + (30+2.5*sweeps)*w
}

// overhead is the part of a panel's cost that does not grow with its width.
func overhead(below int32) float64 {
	b := float64(below)
	return scatterCost*b*b/2 + 8*b + 60 + sweeps*(1.2*scatterCost*b+15)
}

// bundled returns the width of a bundle with so many rows, and its cost for each column.
func bundled(rows int32) (width int32, cost float64) {
	width = min(max(rows/16*4, 8), 64)
	return width, panelCost(width, rows) / float64(width)
}

func (s supernode) cost() float64 {
	if s.thin {
		return thinCost(s.below)
	}
	return panelCost(s.width, s.below)
}
