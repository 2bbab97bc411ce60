package sparse

// Pivots returns the variables in the order in which they are eliminated, and for
// each the position of its parent in the elimination tree, or a negative number.
// Every subtree is a run that ends with its root. It must be called before Factor,
// and the slices must not be changed.
func (c *Cholesky) Pivots() (order, parent []int32) { return c.pending.order, c.pending.parent }
