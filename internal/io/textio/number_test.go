package textio

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestParseFloatSpellings(t *testing.T) {
	for text, want := range map[string]float64{
		"1.0D+00": 1, "+2.5d-1": 0.25, ".5": 0.5, "-3.": -3, "−4e−1": -0.4, "1E3": 1000,
		"1.000000000000000000e+00": 1, "1.5D300": 1.5e300, "1e-999": 0, "9007199254740993": 1 << 53,
	} {
		if got, err := ParseFloat([]byte(text)); got != want || err != nil {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "+", ".", "nan", "NaN", "inf", "1e999", "1e", "1e+", "1.2.3", "1,5", "0x10", "1_0", "--1", "1 ", "e5"} {
		if got, err := ParseFloat([]byte(text)); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
	if got, err := ParseLimit([]byte("-Infinity")); !math.IsInf(got, -1) || err != nil {
		t.Errorf("-Infinity gives %v, %v", got, err)
	}
	if _, err := ParseLimit([]byte("nan")); err == nil {
		t.Error("nan is a limit")
	}
}

func TestParseFloatAgreesWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100000 {
		text := strconv.FormatFloat(rng.NormFloat64()*math.Pow10(rng.IntN(60)-30), "efg"[rng.IntN(3)], rng.IntN(22)-1, 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, err := ParseFloat([]byte(text)); math.Float64bits(got) != math.Float64bits(want) || err != nil {
			t.Fatalf("%s gives %v, %v", text, got, err)
		}
	}
}

func TestParseInt(t *testing.T) {
	for text, want := range map[string]int{"0": 0, "+7": 7, "-12": -12, "3.0": 3, "1e9": 1e9} {
		if got, err := ParseInt([]byte(text)); got != want || err != nil {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-", "1.5", "x", "18446744073709551617"} {
		if got, err := ParseInt([]byte(text)); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func FuzzParseFloat(f *testing.F) {
	f.Add("-12.5e+3")
	f.Fuzz(func(t *testing.T, text string) {
		if got, ok := parseShort([]byte(text)); ok {
			if want, err := parseLong([]byte(text)); math.Float64bits(got) != math.Float64bits(want) || err != nil {
				t.Errorf("%q gives %v, want %v, %v", text, got, want, err)
			}
		}
	})
}
