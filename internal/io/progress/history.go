package progress

import "slices"

// historyLimit is even, and gives a chart about a sample for each pixel.
const historyLimit = 1024

// History keeps evenly spaced samples, the first and the last among them. Its zero value is empty.
type History struct {
	kept     []Sample
	halvings uint // every 2^halvings-th sample is kept
	seen     int
	last     Sample
}

// Observe takes the next sample.
func (h *History) Observe(s Sample) {
	if h.keeps(h.seen) {
		if len(h.kept) == historyLimit {
			for i := range historyLimit / 2 {
				h.kept[i] = h.kept[2*i]
			}
			h.kept = h.kept[:historyLimit/2]
			h.halvings++
		}
		h.kept = append(h.kept, s)
	}
	h.seen++
	h.last = s
}

func (h *History) keeps(position int) bool { return position&(1<<h.halvings-1) == 0 }

// Samples returns the kept samples in order.
func (h *History) Samples() []Sample {
	samples := slices.Clone(h.kept)
	if h.seen > 0 && !h.keeps(h.seen-1) {
		samples = append(samples, h.last)
	}
	return samples
}
