// Package compare times scsolve against the exact solvers that are installed.
//
// Every solver runs as a whole process, alone, on the same unpacked file and at
// the same tolerance. Its answer is judged against a reference value, and its
// time counts only if the answer is right. The results become a Markdown table, a
// TSV file and a performance profile.
package compare
