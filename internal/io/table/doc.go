// Package table reads tables of numbers as people and spreadsheets save them.
//
// A Source yields the lines that are neither blank nor comments, and lets its
// user look at the first ones twice. Open infers from those the separator, the
// decimal mark, the header and which columns hold text. The caller may then
// change a column's Kind, and Load streams the rows.
//
// Only the first lines are ever guessed at. A later row that does not fit them
// is an error that names its line, and a guess that leaves part of the file
// unread is listed in Table.Notes.
package table
