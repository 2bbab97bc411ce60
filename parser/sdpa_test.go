package parser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

const sdpaSample = `" a title, in the old style
* another comment
3 = mDIM
3 blocks
(2, -2, -1) = bLOCKsTRUCT
{+1.0D+00, 0,
 -2.5}

0 1 1 2 +3
2 1 2 1 4
1 1 1 1 1.5 * a remark
{3,2,2,2,-1}
0 3 1 1 7
1 3 1 1 0
`

func TestSDPAIsReadAsMeant(t *testing.T) {
	wantProblem(t, mustRead(t, "a.dat-s", sdpaSample), &model.Problem{
		Variables: []model.Variable{{Name: "x", Size: 3}},
		ConeConstraints: []model.ConeConstraint{
			{
				Name: "block 1", Dual: "Y1", Cone: model.PSD, Size: 2,
				Terms:     []model.EntryTerm{entryOf(0, 0, 0, 1.5), entryOf(1, 0, 1, 4)},
				Constants: []model.EntryConstant{{Entry: 1, Value: -3}},
			},
			{Name: "block 2", Dual: "Y2", Cone: model.NonNeg, Size: 2, Terms: []model.EntryTerm{entryOf(1, 0, 2, -1)}},
			{Name: "block 3", Dual: "Y3", Cone: model.NonNeg, Size: 1, Constants: []model.EntryConstant{{Value: -7}}},
		},
		Objective: &model.Objective{Terms: []model.Term{termOf(0, 0, 1), termOf(0, 2, -2.5)}},
	})
}

func TestSDPAFaults(t *testing.T) {
	wantFaults(t, "a.dat-s", sdpaSample, []fault{
		{"1.5", "nan", `a.dat-s:11: "nan" is not a number`},
		{"1.5", "1,5", "a.dat-s:11: an entry is five numbers"},
		{"-2.5", "inf", "a.dat-s:7: cost 3"},
		{"-2.5", "", `:9: the costs should take 3 of the numbers up to here, but "1" is left over`},
		{"(2,", "(0,", ":5: the size is 0"},
		{"2 1 2 1 4", "2 1 3 1 4", ":10: row 3 is out of range 1 to 2"},
		{"2 1 2 1 4", "4 1 2 1 4", ":10: matrix 4 is out of range 0 to 3"},
		{"2 1 2 1 4", "2 0 2 1 4", ":10: block 0 is out of range 1 to 3"},
		{"2 1 2 1 4", "2 2 2 1 4", ":10: block 2 is diagonal"},
		{"0 3 1 1 7", "2 1 1 2 4", "twice, on line 10 and on line 13"},
		{"0 3 1 1 7", "*INTEGER", ":13: integer variables"},
		{sdpaSample[strings.Index(sdpaSample, "0 1 1 2"):], "", "ends before the first matrix entry"},
		{"(2,", "(1000000000,", ":5: the size 1000000000 is above the limit"},
		{"(2,", "(200000000,", ":5: the size 200000000 needs more than the memory limit"},
		{"(2,", "(5000000,", ":5: the declared sizes add up to 5000003"},
		{"3 = mDIM", "1000000000", ":3: the number of variables, 1000000000, needs more"},
		{"3 blocks", "1000000000", ":4: the number of blocks, 1000000000, needs more"},
	})
}

// diagonalSDPA states min Σ x_i with Diag(x) positive semidefinite.
func diagonalSDPA(variables, order int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d\n1\n%d\n%s\n", variables, order, strings.Repeat("1.0 ", variables))
	for i := 1; i <= variables; i++ {
		fmt.Fprintf(&b, "%d 1 %d %d 1.0\n", i, i, i)
	}
	return b.String()
}

func TestSDPALargeBlockWithDataInProportion(t *testing.T) {
	const variables, order = 50_000, 1_000_000
	block := mustRead(t, "a.dat-s", diagonalSDPA(variables, order)).ConeConstraints[0]
	if last := block.Terms[variables-1]; block.Size != order || last != entryOf((variables-1)*(order+1), 0, variables-1, 1) {
		t.Errorf("order %d, last term %v", block.Size, last)
	}
}

func BenchmarkReadSDPA(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		text := diagonalSDPA(n, n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				mustRead(b, "a.dat-s", text)
			}
		})
	}
}
