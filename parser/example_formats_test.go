package parser_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/scsolve/scsolve/parser"
)

// The file states min x with [x 1; 1 x] positive semidefinite.
func ExampleRead_sdpa() {
	const file = `1 = variables
1 = blocks
2
1.0
0 1 1 2 -1
1 1 1 1 1
1 1 2 2 1
`
	p, err := parser.Read(strings.NewReader(file), "small.dat-s", parser.Options{})
	if err != nil {
		log.Fatal(err)
	}
	block := p.ConeConstraints[0]
	fmt.Printf("%s: %s is %v, of order %d\n", p.Name, block.Name, block.Cone, block.Size)

	_, err = parser.Read(strings.NewReader(file+"0 1 2 1 -1\n"), "small.dat-s", parser.Options{})
	fmt.Println(err)
	// Output:
	// small: block 1 is psd, of order 2
	// small.dat-s:8: this position is given twice, on line 5 and on line 8
}

// Reading and then writing converts a linear program, here from MPS to SDPA.
func ExampleWrite_sdpa() {
	const file = `NAME diet
ROWS
 N cost
 G protein
COLUMNS
 beans cost 2 protein 7
 rice  cost 1 protein 3
RHS
 protein 50
ENDATA
`
	p, err := parser.Read(strings.NewReader(file), "diet", parser.Options{Format: parser.MPS})
	if err != nil {
		log.Fatal(err)
	}
	if err := parser.Write(os.Stdout, p, parser.SDPA); err != nil {
		log.Fatal(err)
	}
	// Output:
	// * diet
	// 2
	// 1
	// -3
	// 2 1
	// 0 1 1 1 50
	// 1 1 1 1 7
	// 1 1 2 2 1
	// 2 1 1 1 3
	// 2 1 3 3 1
}
