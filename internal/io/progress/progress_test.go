package progress

import (
	"math"
	"strings"
	"testing"
	"time"
)

// feed plays that many rounds of a microsecond each.
func feed(rounds int, observe func(Sample)) {
	for round := 1; round <= rounds; round++ {
		observe(Sample{Round: round, Residual: 1 / float64(round), Gap: math.NaN(), Elapsed: time.Duration(round) * time.Microsecond})
	}
}

func TestLogIsThrottledAndEndsWithTheLastRound(t *testing.T) {
	var out strings.Builder
	m := Log(&out)
	feed(2_000_000, m.Observe)
	m.Finish()
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	if len(lines) != loggedInFull+3+1 {
		t.Errorf("got %d lines", len(lines))
	}
	if last, want := lines[len(lines)-1], "round 2000000  residual 5.00e-07  time 2.00 s"; last != want {
		t.Errorf("the last line is %q, want %q", last, want)
	}
}

func TestLiveLineFitsAndIsErased(t *testing.T) {
	var out strings.Builder
	m := Live(&out, 20)
	feed(1_000_000, m.Observe)
	m.Finish()
	frames := strings.Split(strings.Trim(out.String(), "\r"), "\r")
	if len(frames) != 11 || strings.TrimSpace(frames[10]) != "" {
		t.Fatalf("got the frames %q", frames)
	}
	for _, frame := range frames {
		if len(frame) != 19 || strings.ContainsAny(frame, "\n\x1b") {
			t.Errorf("got the frame %q", frame)
		}
	}
}

func TestQuickSolveDrawsNothing(t *testing.T) {
	var out strings.Builder
	m := Live(&out, 80)
	feed(1000, m.Observe)
	if m.Finish(); out.Len() > 0 {
		t.Errorf("drew %q", out.String())
	}
}

func TestHistoryIsBoundedAndEven(t *testing.T) {
	for _, rounds := range []int{3, historyLimit, historyLimit + 1, historyLimit + 2, 1_000_003} {
		var h History
		feed(rounds, h.Observe)
		s := h.Samples()
		if len(s) > historyLimit+1 || len(s) < min(rounds, historyLimit/2) || s[0].Round != 1 || s[len(s)-1].Round != rounds {
			t.Fatalf("%d rounds: kept %d samples, from %v to %v", rounds, len(s), s[0], s[len(s)-1])
		}
		for i := 1; i < len(s)-1; i++ {
			if s[i].Round-s[i-1].Round != s[1].Round-1 {
				t.Fatalf("%d rounds: uneven at %v", rounds, s[i])
			}
		}
	}
}
