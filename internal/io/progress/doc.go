// Package progress shows and records the course of a solve. Both jobs cost a
// comparison for most rounds, and bounded memory, however many rounds there are.
package progress
