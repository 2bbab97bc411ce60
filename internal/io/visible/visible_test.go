package visible

import (
	"math"
	"reflect"
	"testing"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

func data(numbers ...float64) judge.Value { return judge.Value{Data: numbers} }

func TestJoinUndoesSplit(t *testing.T) {
	p := &model.Problem{
		Variables:       []model.Variable{{Name: "h", Size: 2}, {Name: "x", Size: 1}, {Name: "g", Size: 1}},
		Rows:            make([]model.Row, 4),
		ConeConstraints: []model.ConeConstraint{{Cone: model.PSD, Size: 2}},
		Auxiliary:       model.Auxiliary{Variables: []int{0, 2}, Rows: []int{1, 2}, ConeConstraints: []int{0}},
	}
	whole := judge.Answer{X: []judge.Value{data(1, 2), data(3), data(4)}, Y: []float64{5, 6, 7, 8}, Z: []judge.Value{{Factor: []float64{9, 10}}}}
	shown, ray, share := Split(p, whole, nil)
	want := judge.Answer{X: []judge.Value{data(3)}, Y: []float64{5, 8}, Z: []judge.Value{}}
	if q := Problem(p); !reflect.DeepEqual(shown, want) || ray != nil || len(q.Variables) != 1 || len(q.Rows) != 2 {
		t.Fatalf("got %v and the ray %v", shown, ray)
	}
	if got, ray := Join(p, shown, nil, share); !reflect.DeepEqual(got, whole) || ray != nil {
		t.Errorf("got %v and the ray %v", got, ray)
	}
	zeros := judge.Answer{X: []judge.Value{data(0, 0), data(3), data(0)}, Y: []float64{5, 0, 0, 8}, Z: []judge.Value{data(0, 0, 0, 0)}}
	for _, damaged := range [][]float64{nil, {math.NaN(), 1}, {1e300}, {-2, 1, 1}, {5, 1}} {
		if got, _ := Join(p, shown, nil, damaged); !reflect.DeepEqual(got, zeros) {
			t.Errorf("with the share %v: got %v", damaged, got)
		}
	}
}
