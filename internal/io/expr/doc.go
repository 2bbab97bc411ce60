// Package expr reads and writes the expressions of a TOML problem:
//
//	relation  = sum { ("<=" | ">=" | "==") sum }
//	sum       = product { ("+" | "-") product }
//	product   = factor { ("*" | "/" | ".*") factor }
//	factor    = { "+" | "-" } primary { "'" | "^" number | subscripts }
//	primary   = number | name | name "(" list ")" | "[" list "]" | "(" sum ")"
//	list      = sum { "," sum }
//	subscripts = "[" range { "," range } "]"
//	range     = index | [ index ] ":" [ index ]
//
// A linear expression in single entries becomes terms as it is written, with work and
// memory in proportion to the text: sum(w) and tr(X) each stay one term, whose index
// is [Whole]. Anything else is built by package model, and its size is charged
// against a limit before it is made.
package expr
