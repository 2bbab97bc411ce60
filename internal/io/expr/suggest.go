package expr

import (
	"fmt"
	"strings"
)

// Unknown returns the error for a word that is none of the known ones. It
// suggests the nearest, or lists them if none is near and they are few.
func Unknown(kind, word string, known []string) error {
	const listed = 12
	folded := []rune(strings.ToLower(Shorten(word)))
	nearest, least := "", len(folded)/3+2
	for _, k := range known {
		if d := distance(folded, []rune(strings.ToLower(Shorten(k)))); d < least && d < len(folded) {
			nearest, least = k, d
		}
	}
	message := fmt.Sprintf("unknown %s %q", kind, Shorten(word))
	switch {
	case nearest != "":
		return fmt.Errorf("%s; did you mean %q?", message, Shorten(nearest))
	case len(known) > listed:
		return fmt.Errorf("%s", message)
	}
	quoted := make([]string, len(known))
	for i, k := range known {
		quoted[i] = fmt.Sprintf("%q", Shorten(k))
	}
	return fmt.Errorf("%s; the choices are %s", message, strings.Join(quoted, ", "))
}

// Shorten cuts text from a file to a length that suits a message.
func Shorten(text string) string {
	const most = 60
	count := 0
	for i := range text {
		if count++; count > most {
			return text[:i] + "..."
		}
	}
	return text
}

// distance is the least number of insertions, deletions and replacements that turn a into b.
func distance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i, r := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, s := range b {
			if r != s {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
