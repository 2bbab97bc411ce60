package sparse

// Root returns F = L'P, so that F'F is the matrix last factored, which must have
// come from Analyze. F has no row for a pivot that was dropped.
func (c *Cholesky) Root() *Matrix {
	f := &Matrix{Cols: len(c.order), Start: []int{0}}
	for k := range c.supernodes {
		s := &c.supernodes[k]
		for j := range s.width {
			if s.panel[j*s.width+j] >= hugePivot {
				continue
			}
			for i := j; i < s.height; i++ {
				if v := s.panel[i*s.width+j]; v != 0 {
					f.Index, f.Value = append(f.Index, c.order[s.rows[i]]), append(f.Value, v)
				}
			}
			f.Rows, f.Start = f.Rows+1, append(f.Start, len(f.Index))
		}
	}
	return f
}
