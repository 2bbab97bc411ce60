package system

import "slices"

// union appends the union of two ascending lists to dst.
func union(dst, a, b []int32) []int32 {
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		if dst = append(dst, least); a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}

// distinct fills the empty dst with the members of list, ascending. It sets their
// marks, which must be zero, to one.
func distinct(dst, list, mark []int32) []int32 {
	for _, i := range list {
		if mark[i] == 0 {
			mark[i], dst = 1, append(dst, i)
		}
	}
	slices.Sort(dst)
	return dst
}

// triangle is the place of row a in a packed lower triangle.
func triangle(a int) int { return a * (a + 1) / 2 }
