package expr

import (
	"fmt"
	"maps"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// Scope is the variables and data that expressions may name.
type Scope struct {
	problem   *model.Problem
	charge    func(terms float64) error
	variables []*variable
	named     map[string]*variable
	data      map[string]value
}

// variable is one of the problem's, with its expressions.
type variable struct {
	model.Variable
	position int
	parts    []model.Matrix // a vector has one
	whole    *array         // the first of them
}

// NewScope returns an empty scope for a problem that has no variables yet. Before an
// expression makes many terms it calls charge, and ends with any error of that.
func NewScope(p *model.Problem, charge func(terms float64) error) *Scope {
	return &Scope{problem: p, charge: charge, named: map[string]*variable{}, data: map[string]value{}}
}

// Declare adds a variable of a valid size to the problem. Expressions see a vector as a
// matrix of that many columns, which it fills row by row.
func (s *Scope) Declare(v model.Variable, cols int) error {
	if earlier := s.named[v.Name]; earlier != nil {
		return fmt.Errorf("variable %d has it already", earlier.position+1)
	}
	p, d := s.problem, &variable{Variable: v, position: len(s.variables)}
	switch v.Cone {
	case model.PSD:
		d.parts = []model.Matrix{p.PSD(v.Name, v.Size)}
	case model.Hermitian:
		re, im := p.Hermitian(v.Name, v.Size)
		d.parts = []model.Matrix{re, im}
	case model.Quaternion:
		d.parts = new(p.Quaternion(v.Name, v.Size))[:]
	case model.Octonion:
		d.parts = new(p.Octonion(v.Name, v.Size))[:]
	default:
		d.parts = []model.Matrix{p.Free(v.Name, v.Size).Reshape(v.Size/cols, cols)}
	}
	p.Variables[d.position], d.whole = v, d.array(0)
	s.variables, s.named[v.Name] = append(s.variables, d), d
	return nil
}

func (v *variable) array(part int) *array { return dense(v.parts[part], true, 1, 1) }

// entry returns the expression for an index of the layout, or for Whole.
func (v *variable) entry(index int) model.Expr {
	switch n := v.Size; {
	case v.Cone.Parts() == 0 && index == Whole:
		return v.whole.Sum()
	case v.Cone.Parts() == 0:
		return v.whole.Flatten().At(index)
	case index == Whole:
		return v.whole.Trace()
	default:
		return v.parts[index/n/n].At(index/n%n, index%n)
	}
}

// Define names the data that have values[k] in row i[k] and column j[k].
func (s *Scope) Define(name string, rows, cols int, i, j []int, values []float64) error {
	if v := s.named[name]; v != nil {
		return fmt.Errorf("variable %d has the same name", v.position+1)
	}
	if err := s.charge(float64(rows + cols + len(values))); err != nil {
		return err
	}
	s.data[name] = valueOf(sparseArray(rows, cols, i, j, values))
	return nil
}

func sparseArray(rows, cols int, i, j []int, values []float64) *array {
	counts := make([]float64, rows+cols+1)
	for k := range values {
		counts[i[k]]++
		counts[rows+j[k]]++
	}
	return &array{
		Matrix: model.SparseMatrix(rows, cols, i, j, values), sparse: true,
		total: float64(len(values) + max(rows, cols)), each: 1, line: max(1, slices.Max(counts)),
	}
}

// Find returns the position of a variable. Its error suggests the nearest name.
func (s *Scope) Find(name string) (int, error) {
	if v := s.named[name]; v != nil {
		return v.position, nil
	}
	return 0, Unknown("variable", name, s.variableNames())
}

func (s *Scope) variableNames() []string {
	names := make([]string, len(s.variables))
	for k, v := range s.variables {
		names[k] = v.Name
	}
	return names
}

func (s *Scope) lookUp(name string) (value, error) {
	if v := s.named[name]; v != nil && v.Size == 1 {
		return value{Linear: Linear{Terms: []model.Term{{Variable: v.position, Coef: 1}}}, name: v}, nil
	} else if v != nil {
		return value{array: v.whole, name: v}, nil
	}
	if v, ok := s.data[name]; ok {
		return v, nil
	}
	if len(s.data) == 0 {
		return value{}, Unknown("variable", name, s.variableNames())
	}
	return value{}, Unknown("name", name, append(s.variableNames(), slices.Sorted(maps.Keys(s.data))...))
}
