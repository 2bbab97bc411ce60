package sparse

import "slices"

// localWindow is the run of rows within which LocalOrder sorts by length.
const localWindow = 512

// LocalOrder returns the rows of a symmetric matrix in an order that speeds up
// products. It is breadth-first, so that neighbours share the cache; and nearby
// rows are sorted by length, so that the loop over a row is predictable.
func LocalOrder(s *Matrix) []int32 {
	order, seen := make([]int32, 0, s.Rows), make([]bool, s.Rows)
	for root := range s.Rows {
		if seen[root] {
			continue
		}
		seen[root], order = true, append(order, int32(root))
		for k := len(order) - 1; k < len(order); k++ {
			for _, j := range s.columns(int(order[k])) {
				if !seen[j] {
					seen[j], order = true, append(order, j)
				}
			}
		}
	}
	keys := make([]uint64, localWindow)
	for window := range slices.Chunk(order, localWindow) {
		for k, i := range window {
			keys[k] = uint64(len(s.columns(int(i))))<<32 | uint64(i)
		}
		slices.Sort(keys[:len(window)])
		for k := range window {
			window[k] = int32(uint32(keys[k]))
		}
	}
	return order
}
