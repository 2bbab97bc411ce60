package standard

// reducedCost returns that of the scalar columns, under the multipliers of the rows
// and of the curved cone constraints. cost is the objective's gradient, and nil for a ray.
func (g *program) reducedCost(rows []float64, z [][]float64, cost []float64) []float64 {
	s := make([]float64, g.scalars)
	copy(s, cost)
	for k, data := range z {
		if data == nil {
			continue
		}
		c := &g.ConeConstraints[k]
		for _, t := range c.Terms {
			if j := g.col(t.Term); j < g.scalars {
				s[j] -= multiplicity(c.Cone, c.Size, t.Entry) * t.Coef * data[t.Entry]
			}
		}
	}
	for i, y := range rows {
		if y != 0 {
			g.priceRow(s, i, y)
		}
	}
	return s
}

// priceRow takes y times row i from the reduced cost s.
func (g *program) priceRow(s []float64, i int, y float64) {
	index, value := g.a.Row(i)
	for k, j := range index {
		if int(j) < g.scalars {
			s[j] -= y * value[k]
		}
	}
}
