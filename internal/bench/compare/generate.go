package compare

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/parser"
)

// maxGenerated limits the count of numbers in a generated problem.
const maxGenerated = 2e8

// generate returns the instance that a text such as "ball:20000,20" names.
func generate(text string, seed uint64) (instance, error) {
	family, list, _ := strings.Cut(text, ":")
	var n []int
	numbers := 1.0
	for field := range strings.SplitSeq(list, ",") {
		size, err := textio.ParseInt([]byte(field))
		if err != nil || size < 1 {
			return instance{}, errors.New("a family is followed by a colon and positive sizes")
		}
		n, numbers = append(n, size), numbers*float64(size)
	}
	in := instance{name: text}
	rng := rand.New(rand.NewPCG(seed, 0))
	plant := func(format parser.Format, cone model.Cone, count, size, rows int) {
		in.write = func(w io.Writer, ref *reference) error {
			spec := planted.Spec{Seed: seed, Kind: planted.Optimum, Rows: rows}
			for k := range count {
				spec.Variables = append(spec.Variables, model.Variable{Name: "x" + strconv.Itoa(k), Cone: cone, Size: size})
			}
			return writePlanted(w, ref, planted.New(spec), format)
		}
	}
	switch {
	case family == "ball" && len(n) == 2:
		in.kind, in.write = pointsFile, func(w io.Writer, _ *reference) error { return writePoints(w, rng, n[0], n[1]) }
	case family == "maxcut" && len(n) == 2:
		if n[1] >= n[0] {
			return in, errors.New("the degree must be less than the number of nodes")
		}
		in.kind, in.write = sdpaFile, func(w io.Writer, _ *reference) error { return writeMaxCut(w, rng, n[0], n[1]) }
	case family == "lp" && len(n) == 2:
		in.kind = mpsFile
		plant(parser.MPS, model.NonNeg, 1, n[0], n[1])
	case family == "socp" && len(n) == 3:
		in.kind = cbfFile
		plant(parser.CBF, model.SOC, n[0], n[1], n[2])
	case family == "sdp" && len(n) == 2:
		in.kind, numbers = sdpaFile, numbers*float64(n[0])
		plant(parser.SDPA, model.PSD, 1, n[0], n[1])
	default:
		return in, errors.New("the families are ball:N,D, maxcut:N,D, lp:N,M, socp:K,S,M and sdp:N,M")
	}
	if numbers > maxGenerated {
		return in, fmt.Errorf("it would hold over %g numbers", maxGenerated)
	}
	return in, nil
}

// writePlanted writes a planted problem in the sense that suits the format: an
// SDPA file holds a maximisation over matrices in its natural form, and not every
// reader of MPS can maximise.
func writePlanted(w io.Writer, ref *reference, in planted.Instance, format parser.Format) error {
	sense := model.Min
	if format == parser.SDPA {
		sense = model.Max
	}
	if o := in.Problem.Objective; o.Sense != sense {
		o.Sense, o.Constant, in.Objective = sense, -o.Constant, -in.Objective
		o.Terms = slices.Clone(o.Terms)
		for k := range o.Terms {
			o.Terms[k].Coef *= -1
		}
	}
	*ref = reference{answer: answer{optimal, in.Objective}}
	return parser.Write(w, in.Problem, format)
}

// writePoints writes Gaussian points as CSV.
func writePoints(w io.Writer, rng *rand.Rand, count, dimension int) error {
	var line []byte
	for range count {
		line = line[:0]
		for range dimension {
			line = append(strconv.AppendFloat(line, rng.NormFloat64(), 'f', 6, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// writeMaxCut writes min Σ x_i with Diag(x) - L/4 positive semidefinite, for the
// Laplacian L of a random graph in which node i picks its later neighbours. It
// holds only the degrees in memory.
func writeMaxCut(w io.Writer, rng *rand.Rand, nodes, meanDegree int) (err error) {
	printf := func(format string, args ...any) {
		if err == nil {
			_, err = fmt.Fprintf(w, format, args...)
		}
	}
	printf("%d\n1\n%d\n%s\n", nodes, nodes, strings.Repeat("1 ", nodes))
	degrees := make([]int32, nodes+1)
	skip := geometric(rng, float64(meanDegree)/float64(nodes-1))
	for i := 1; i <= nodes; i++ {
		for j := i + skip(); j <= nodes; j += skip() {
			printf("0 1 %d %d -0.25\n", i, j)
			degrees[i]++
			degrees[j]++
		}
		if degrees[i] > 0 {
			printf("0 1 %d %d %g\n", i, i, float64(degrees[i])/4)
		}
	}
	for i := 1; i <= nodes; i++ {
		printf("%d 1 %d %d 1\n", i, i, i)
	}
	return err
}

// geometric returns a source of the gaps between successes of probability p.
func geometric(rng *rand.Rand, p float64) func() int {
	rate := -math.Log1p(-p)
	return func() int { return 1 + int(rng.ExpFloat64()/rate) }
}
