package summary

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestAnApplicationsFieldsStandBesideTheCommonOnes(t *testing.T) {
	var out strings.Builder
	if err := Write(&out, struct {
		Head
		Radius float64 `json:"radius"`
	}{}); err != nil {
		t.Fatal(err)
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal([]byte(out.String()), &fields); err != nil {
		t.Fatal(err)
	}
	const want = "bound eps exponentials max_violation radius reason rounds seconds status"
	if got := strings.Join(slices.Sorted(maps.Keys(fields)), " "); got != want {
		t.Errorf("the fields are %s, want %s", got, want)
	}
}
