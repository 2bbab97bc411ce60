// Asm generates the assembly kernels of package dense, and the Go files that
// choose between them. Run it with go generate in that package.
//
// Each kernel is described once, over an instruction set given as a parameter,
// and emitted for both AVX2 and AVX-512; package neon has those for arm64.
// A kernel named k has a portable twin
// kGo in package dense, whose comment says what it computes.
package main
