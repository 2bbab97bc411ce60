package solution

import (
	"reflect"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

var complexBlock = &model.Problem{Variables: []model.Variable{{Name: "H", Cone: model.Hermitian, Size: 2}}}

func TestFileComesBackWhole(t *testing.T) {
	want := &File{
		Status: "optimal", Reason: "why", Rule: Rule, Eps: 1e-6, Objective: 0.1, Bound: 1.0 / 3, Estimated: true, Method: "factored",
		Variables: []Value{{Name: "H", Cone: model.Hermitian, Size: 2, Factor: []float64{1, 2, 3, 4}}},
	}
	var text strings.Builder
	if err := want.Write(&text, complexBlock); err != nil {
		t.Fatal(err)
	}
	got, err := Read(strings.NewReader(text.String()), "s.json", complexBlock, 0)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v from\n%s", got, err, &text)
	}
}

func TestRead(t *testing.T) {
	for value, want := range map[string]string{
		`{"factor": {"parts": [[[1], [2]], [[3], [4]]]}}`:       "",
		`{"factor": {"parts": [[[1], [2]], [[3, 5], [4, 6]]]}}`: "s.json:2: variables: \"H\": there are 2 numbers where 1 belong",
		`{"factor": [[1], [2]]}`:                                "expected a list of 2 parts",
	} {
		f, err := Read(strings.NewReader("{\"status\": \"Optimal\",\n\"variables\": {\"H\": "+value+"}}"), "s.json", complexBlock, 0)
		switch {
		case want == "" && (err != nil || f.Rule != FirstRule || f.Status != "optimal"):
			t.Errorf("%s: got %+v, %v", value, f, err)
		case want != "" && (err == nil || !strings.Contains(err.Error(), want)):
			t.Errorf("%s: got %v, want %s", value, err, want)
		}
	}
}
