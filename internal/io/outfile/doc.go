// Package outfile writes a command's output files safely.
//
// A destination is checked by [Prepare] before the work that fills it, and
// written by [File.Write] afterwards. A regular file is replaced in one step, so
// that a reader sees the old contents or the new and never a part. A pipe, a
// device or a standard stream is written in place.
package outfile
