package main

import (
	"bytes"
	"fmt"
	"go/format"
	"log"
	"os"
	"strings"

	. "github.com/mmcloughlin/avo/build" //nolint:staticcheck // mnemonics read best bare

	"github.com/scsolve/scsolve/internal/linalg/dense/asm/neon"
)

// kernel is one routine. Its parameters are written without types shared across
// semicolons, as in "dst, x []float64; alpha float64".
type kernel struct {
	name, params, results string
	emit                  func(isa)
}

var kernels = []kernel{
	{"dot", "x, y []float64", "float64", dot},
	{"axpy", "dst, x []float64; alpha float64", "", axpy},
	{"scale", "dst, x []float64; alpha float64", "", scale},
	{"mulElem", "dst, x, y []float64", "", mulElem},
	{"exp", "dst, x []float64; shift float64", "", exp},
	{"topExponent", "x []float64", "int", topExponent},
	{"dotRows", "dst, a []float64; lda int; x []float64", "", dotRows},
	{"combineRows", "dst, a []float64; lda, rows int; x []float64; incx int; alpha, beta float64", "", combineRows},
	{"reflectRows", "a []float64; lda, rows int; v []float64; tau float64", "", reflectRows},
	{"rotateRows", "a []float64; lda, cols int; cos, sin []float64", "", rotateRows},
	{"symvRows", "y, a []float64; lda, first int; x []float64", "", symvRows},
	{"copyBlock", "dst []float64; ldd int; a []float64; lda, rows, cols int", "", copyBlock},
	{"transposeBlock", "dst []float64; ldd int; a []float64; lda, rows, cols int", "", transposeBlock},
	{"poleSums", "d, weight []float64; split int; origin, tau float64", "(left, leftSlope, right, rightSlope float64)", poleSums},
	{"gapProduct", "d, origin, tau []float64; j int", "float64", gapProduct},
	{"poleVector", "dst, d, z []float64; origin, tau float64", "float64", poleVector},
	{"mulStrip", "c []float64; ldc int; a []float64; rowStep, colStep int; b []float64; ldb, panelStep, ahead, m, n, k int; alpha float64; add bool", "", mulStrip},
	{"scaleStrip", "dst, a []float64; lda, cols int; d []float64", "", scaleStrip},
	{"scatterRows", "c []float64; ldc int; rows []int32; t []float64; ldt int; cols []int32", "", scatterRows},
	{"forwardRows", "t, u []float64; ldu, rows int", "", forwardRows},
	{"backwardRows", "t, u []float64; ldu, rows int", "", backwardRows},
	{"pushOne", "y, own []float64; start, rows []int32; values []float64", "", single.push},
	{"pushFour", "y, own []float64; start, rows []int32; values []float64", "", fourfold.push},
	{"pullOne", "y, own []float64; start, rows []int32; values, inverse []float64", "", single.pull},
	{"pullFour", "y, own []float64; start, rows []int32; values, inverse []float64", "", fourfold.pull},
	{"gather", "sum []float64; row []Crossing; start, rows []int32; values, d []float64", "float64", gather(false)},
	{"gatherAt", "sum []float64; place []int32; row []Crossing; start, rows []int32; values, d []float64", "float64", gather(true)},
	{"dotCompressed", "dst []float64; start []int; index []int32; value, x []float64", "", dotCompressed},
	{"addCompressed", "dst []float64; start []int; index []int32; value, x []float64", "", addCompressed},
}

func (k kernel) signature() string {
	return "(" + strings.ReplaceAll(k.params, ";", ",") + ") " + k.results
}

// call returns the statement that passes k's arguments to its given variant.
func (k kernel) call(variant string) string {
	var args []string
	for group := range strings.SplitSeq(k.params, "; ") {
		args = append(args, group[:strings.LastIndex(group, " ")])
	}
	call := k.name + variant + "(" + strings.Join(args, ", ") + ")"
	if k.results != "" {
		return "return " + call
	}
	return call
}

func main() {
	ConstraintExpr("!noasm")
	declareTables()
	native, portable := header("!noasm"), header("(!amd64 && !arm64) || noasm")
	for _, k := range kernels {
		fmt.Fprintf(portable, "\nfunc %s%s {\n%s\n}\n", k.name, k.signature(), k.call("Go"))
		fmt.Fprintf(native, "\nfunc %s%s {\nswitch level {\ncase avx512:\n%s\ncase vector:\n%s\ndefault:\n%s\n}\n}\n",
			k.name, k.signature(), k.call(avx512.name), k.call(avx2.name), k.call("Go"))
		for _, v := range []isa{avx2, avx512} {
			fmt.Fprintf(native, "\n//go:noescape\nfunc %s%s%s\n", k.name, v.name, k.signature())
			TEXT(k.name+v.name, NOSPLIT, "func"+strings.ReplaceAll(k.signature(), "Crossing", "struct{ At, Column int32 }"))
			labels = 0
			k.emit(v)
			VZEROUPPER()
			RET()
		}
	}
	Generate()
	write("../kernels_amd64.go", native)
	write("../kernels_other.go", portable)
	writeNEON()
}

// writeNEON writes the kernels for arm64. Those without an emitter stay in Go.
func writeNEON() {
	native, text := header("!noasm"), new(neon.Text)
	text.WriteString(generated + "//go:build !noasm\n\n#include \"textflag.h\"\n")
	for _, k := range kernels {
		emit := neon.Kernels[k.name]
		if emit == nil {
			fmt.Fprintf(native, "\nfunc %s%s {\n%s\n}\n", k.name, k.signature(), k.call("Go"))
			continue
		}
		fmt.Fprintf(native, "\nfunc %s%s {\nswitch level {\ncase vector:\n%s\ndefault:\n%s\n}\n}\n",
			k.name, k.signature(), k.call("NEON"), k.call("Go"))
		fmt.Fprintf(native, "\n//go:noescape\nfunc %sNEON%s\n", k.name, k.signature())
		text.Function(k.name+"NEON", k.params, k.results != "", emit)
	}
	write("../kernels_arm64.go", native)
	if err := os.WriteFile("../kernels_arm64.s", []byte(text.String()), 0o644); err != nil {
		log.Fatal(err)
	}
}

const generated = "// Code generated by the program in asm. DO NOT EDIT.\n\n"

func header(constraint string) *bytes.Buffer {
	return bytes.NewBufferString(generated + "//go:build " + constraint + "\n\npackage dense\n")
}

func write(path string, source *bytes.Buffer) {
	text, err := format.Source(source.Bytes())
	if err == nil {
		err = os.WriteFile(path, text, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}
