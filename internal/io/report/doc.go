// Package report words an answer for a person at a terminal. Whatever comes from
// a file is shown as one line of text, so a name cannot move the cursor.
package report
