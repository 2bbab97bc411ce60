package standard

import "math"

// mergeMirrors substitutes each free column that is only in two rows of one pattern,
// but for their slacks. So modelling tools state t ≥ |v|. Where v is zero, the two rows
// differ by less than their rounding. It returns f and nil if there are few.
func mergeMirrors(f *Form) (*Form, *substitution) {
	const fewShare = 20
	if fewShare*min(f.Free, f.Orthant/2) <= len(f.B) {
		return f, nil
	}
	s := newSubstituter(f)
	for j, rows := range s.has {
		if len(rows) == 2 && mirrored(s.lines[rows[0]].index, s.lines[rows[1]].index) {
			s.try(int32(j), math.MaxInt)
		}
	}
	if fewShare*len(s.pivots) <= len(f.B) {
		return f, nil
	}
	return s.rest(), s.substitution
}

func mirrored(a, b []int32) bool {
	if len(a) != len(b) || len(a) < 3 {
		return false
	}
	unlike := 0
	for k, j := range a {
		if j != b[k] {
			unlike++
		}
	}
	return unlike == 1
}
