// Package expr reads and writes the linear expressions of a TOML problem:
//
//	relation = side { ("<=" | ">=" | "==") side }
//	side     = "norm" "(" argument { "," argument } ")" | sum
//	argument = name | sum
//	sum      = product { ("+" | "-") product }
//	product  = factor { ("*" | "/") factor }
//	factor   = { "+" | "-" } ( number | entry | ("sum" | "tr") "(" name ")" | "(" sum ")" )
//	entry    = name [ "[" index { "," index } "]" ]
//
// The work and the memory are proportional to the text, whatever the sizes of the
// variables: sum(w) and tr(X) each stay one term, whose index is [Whole].
package expr
