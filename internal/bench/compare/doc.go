// Package compare times scsolve against the other solvers that are installed.
//
// Every solver runs alone, on the same problem and at the same tolerance. A peer is
// a program, which reads the file and is timed whole, or a library, which is handed
// the problem's arrays inside Python and is timed from its set-up to its answer.
// Answers are measured against a reference value. The results become Markdown
// tables, a performance profile, and a TSV file from which a later run can go on.
package compare
