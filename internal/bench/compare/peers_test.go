package compare

import (
	"io"
	"math"
	"slices"
	"testing"
	"time"
)

// Each installed peer must reach answers known by construction, which checks its
// command, the reading of its output, and the generators.
func TestInstalledPeers(t *testing.T) {
	text := func(k kind, content string, a answer) instance {
		return instance{name: content, kind: k, reference: reference{answer: a}, write: func(w io.Writer, _ *reference) error {
			_, err := io.WriteString(w, content)
			return err
		}}
	}
	instances := []instance{
		text(pointsFile, "0,0\n6,8\n3,3\n", answer{optimal, 5}),
		text(sdpaFile, "1\n1\n-2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n", answer{status: infeasible}),
		text(mpsFile, "NAME m FREE\nOBJSENSE\n MAX\nROWS\n N c\n L r\nCOLUMNS\n x c 2 r 1\nRHS\n b r 4\nENDATA\n", answer{optimal, 8}),
		text(mpsFile, "NAME m FREE\nROWS\n N c\n G r\nCOLUMNS\n x c -2 r 1\nRHS\n b r 4\nENDATA\n", answer{status: unbounded}),
		text(cbfFile, "VER\n1\nOBJSENSE\nMAX\nVAR\n4 1\nQR 4\nCON\n2 2\nL= 1\nL- 1\nOBJACOORD\n2\n2 1\n3 1\nACOORD\n2\n0 0 1\n1 1 1\nBCOORD\n2\n0 -2\n1 -1\n",
			answer{optimal, 2 * math.Sqrt2}),
		// The smallest eigenvalue of a path of three nodes.
		text(cbfFile, "VER\n1\nOBJSENSE\nMIN\nPSDVAR\n1\n3\nCON\n1 1\nL= 1\nOBJFCOORD\n2\n0 1 0 1\n0 2 1 1\nFCOORD\n3\n0 0 0 0 1\n0 0 1 1 1\n0 0 2 2 1\nBCOORD\n1\n0 -1\n",
			answer{optimal, -math.Sqrt2}),
		text(lpFile, "max\n 4 x + 5 y - [ 2 x ^ 2 + 2 x * y + 2 y ^ 2 ] / 2 + 1\nst\n -3 <= x - y <= 3\nbounds\n y <= 1\nend", answer{optimal, 7.25}),
	}
	for _, family := range []string{"lp:12,5", "socp:3,3,4", "sdp:5,4", "maxcut:5,4"} {
		in, err := generate(family, 1)
		if err != nil {
			t.Fatal(err)
		}
		in.reference.answer = answer{optimal, 25.0 / 4} // n²/4 on a complete graph; the others plant their own
		instances = append(instances, in)
	}
	s := &settings{python: "python3", eps: 1e-6, timeLimit: time.Minute, peerLimit: time.Minute, memoryGiB: 8, repeats: 1, threads: 1, strict: true}
	b := &bench{settings: s, progress: io.Discard}
	s.scsolve = mock(t, `{"status":"undecided"}`)
	defer b.close()
	if err := b.findSolvers(t.Context(), instances); err != nil {
		t.Fatal(err)
	}
	if len(b.rivals) == 0 {
		t.Skip("no peer is installed")
	}
	idle := slices.Clone(b.rivals)
	for _, in := range instances {
		r, err := b.race(t.Context(), in, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range r.peers() {
			// SDPLR proves nothing, and the script for CVXOPT knows no matrices.
			if o := r.runs[name]; !r.finished(name) && (name != "sdplr" || r.reference.hasValue()) && o.status != "unsupported" {
				t.Errorf("%s on %q: got %+v, want %+v", name, in.name, o, r.reference)
			}
			idle = slices.DeleteFunc(idle, func(s *solver) bool { return s.name == name })
		}
	}
	for _, s := range idle {
		t.Errorf("%s was given no problem", s.name)
	}
}
