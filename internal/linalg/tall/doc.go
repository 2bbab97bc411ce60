// Package tall multiplies sparse symmetric matrices with tall blocks in double
// precision, and samples the products of such blocks.
//
// A block is row-major, with a width that is a multiple of [Lanes]. Every kernel
// takes a range of rows, allocates nothing, and may run beside calls on ranges that
// do not meet its own.
package tall

//go:generate go run -C asm . -out ../kernel_amd64.s -stubs ../kernel_stubs_amd64.go -pkg tall
