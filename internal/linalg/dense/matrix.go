package dense

// Matrix is a row-major view: element (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// Op says whether an operand is used as it is or transposed.
type Op bool

// The two forms of an operand.
const (
	N Op = false // as stored
	T Op = true  // transposed
)

const badShape = "dense: shapes do not fit"

// View returns the rows×cols matrix stored in the first elements of data.
func View(rows, cols int, data []float64) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: data[:rows*cols]}
}

// New returns a zero rows×cols matrix, with no gaps between its rows.
func New(rows, cols int) Matrix {
	return View(rows, cols, MakeLarge[float64](rows*cols))
}

// Row returns row i, sharing a's storage.
func (a Matrix) Row(i int) []float64 {
	if a.Cols == 0 {
		return nil
	}
	return a.Data[i*a.Stride:][:a.Cols]
}

// Slice returns rows [i0, i1) and columns [j0, j1), sharing a's storage.
func (a Matrix) Slice(i0, i1, j0, j1 int) Matrix {
	if i0 < 0 || i0 > i1 || i1 > a.Rows || j0 < 0 || j0 > j1 || j1 > a.Cols {
		panic(badShape)
	}
	s := Matrix{Rows: i1 - i0, Cols: j1 - j0, Stride: a.Stride}
	if i0 < i1 && j0 < j1 {
		s.Data = a.Data[i0*a.Stride+j0 : (i1-1)*a.Stride+j1]
	}
	return s
}

// shape returns the size of op(a). It panics if Data is too short for a, which
// the assembly kernels would not notice.
func (a Matrix) shape(op Op) (rows, cols int) {
	if a.Rows > 0 && a.Cols > 0 && (a.Stride < a.Cols || len(a.Data) < (a.Rows-1)*a.Stride+a.Cols) {
		panic(badShape)
	}
	if op == T {
		return a.Cols, a.Rows
	}
	return a.Rows, a.Cols
}

// from returns the storage from element (i, j) on.
func (a Matrix) from(i, j int) []float64 { return a.Data[i*a.Stride+j:] }

// order returns the order of a, and panics unless a is square.
func (a Matrix) order() int {
	rows, cols := a.shape(N)
	if rows != cols {
		panic(badShape)
	}
	return rows
}
