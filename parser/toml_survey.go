package parser

import (
	"cmp"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// The TOML decoder recurses on nested values, spells out the whole dotted path of
// every key and list, keeps no line numbers for arrays of tables, and misses a repeated
// key that an earlier table of the array had in dotted form. So one pass over the text
// comes first, to bound that work, to note where things stand and to find such keys.
const (
	tomlMaxDepth     = 16 // of lists, tables and dotted keys together; the format needs 10
	tomlPathsPerByte = 64 // bytes of spelled-out paths for each byte of the file
	tomlPathsSpare   = 1 << 20
)

// tomlLines lists the headers of a file, and the keys that start a line, in order.
type tomlLines []tomlMark

type tomlMark struct {
	key    string // as written
	line   int
	header bool
}

// find returns the line of a key in the k-th table of a section, or else of that
// table, or else 0. The section "" is the top of the file.
func (marks tomlLines) find(section string, k int, key string) int {
	line, top, inside := 0, true, section == ""
	for _, m := range marks {
		first, rest, _ := strings.Cut(m.key, ".")
		first = strings.Trim(first, " \t\"'")
		switch {
		case m.header && rest == "":
			top, inside = false, false
			if strings.EqualFold(first, section) {
				if inside = k == 0; inside {
					line = m.line
				}
				k--
			} else if section == "" && strings.EqualFold(first, key) {
				return m.line
			}
		case top && section != "" && strings.EqualFold(first, section):
			line = cmp.Or(line, m.line)
		case inside && !m.header && strings.EqualFold(first, key):
			return m.line
		}
	}
	return line
}

// tomlPath measures the way from the root of the document to a key or value.
type tomlPath struct {
	depth, length int
	start         int  // the offset of the innermost bracket; 0 directly under a header
	table         bool // the innermost bracket is a brace, so a comma leads to a key
}

// tomlKey is a key, as written, of the table that starts at an offset.
type tomlKey struct {
	table int
	key   string
}

type tomlSurvey struct {
	text     string
	at, line int
	marks    tomlLines

	base  tomlPath   // of the last header
	open  []tomlPath // of each open bracket
	path  tomlPath   // of the current key or value
	spent int

	inKey, inHeader bool
	keyStart        int

	seen     map[tomlKey]bool // since the last header
	repeated string
}

// surveyTOML refuses text that the decoder would not read in linear time, and
// repeated keys. It leaves every other fault to the decoder.
func surveyTOML(text, file string) (tomlLines, error) {
	s := tomlSurvey{text: text, line: 1, inKey: true, seen: make(map[tomlKey]bool)}
	for ; s.at < len(text); s.at++ {
		s.step()
		if s.path.depth > tomlMaxDepth {
			return nil, textio.Errorf(file, s.line, "lists, tables or dotted keys are nested more than %d deep", tomlMaxDepth)
		}
		if s.repeated != "" {
			return nil, textio.Errorf(file, s.line, "the key %s is given twice", textio.Quote([]byte(s.repeated)))
		}
		if s.spent > tomlPathsPerByte*len(text)+tomlPathsSpare {
			return nil, textio.Errorf(file, s.line, "a key is too long to hold so many items; shorten it")
		}
	}
	return s.marks, nil
}

func (s *tomlSurvey) step() {
	switch c := s.text[s.at]; c {
	case '#':
		for s.at+1 < len(s.text) && s.text[s.at+1] != '\n' {
			s.at++
		}
	case '"', '\'':
		s.skipString(c)
	case '\n':
		s.line++
		if len(s.open) == 0 {
			s.inHeader = false
			s.startKey(s.base)
		}
	case '.':
		if s.inKey {
			s.path.depth++
			s.spent += s.path.length + s.at - s.keyStart
		}
	case '=':
		if s.inKey {
			s.endKey()
		}
	case ',':
		if n := len(s.open); n > 0 && s.open[n-1].table {
			s.startKey(s.open[n-1])
		}
	case '[', '{':
		s.openBracket(c == '{')
	case ']', '}':
		if n := len(s.open); n > 0 {
			s.path, s.open, s.inKey = s.open[n-1], s.open[:n-1], false
			s.path.depth--
		} else if s.inHeader && s.inKey {
			s.endKey()
			s.base = s.path
		}
	}
}

func (s *tomlSurvey) openBracket(table bool) {
	if !table && s.inKey && len(s.open) == 0 {
		s.inHeader = true
		s.startKey(tomlPath{depth: 1})
		return
	}
	s.path.depth++
	s.path.table, s.path.start = table, s.at
	s.spent += s.path.length
	s.open = append(s.open, s.path)
	if table {
		s.startKey(s.path)
	}
}

func (s *tomlSurvey) startKey(parent tomlPath) {
	s.path, s.inKey, s.keyStart = parent, true, s.at+1
}

func (s *tomlSurvey) endKey() {
	key := strings.TrimSpace(s.text[s.keyStart:s.at])
	if k := (tomlKey{s.path.start, key}); s.inHeader {
		s.seen = make(map[tomlKey]bool) // clear would cost the size of the largest table every time
	} else if s.seen[k] {
		s.repeated = key
	} else {
		s.seen[k] = true
	}
	s.inKey = false
	s.path.length += len(key) + 1
	s.spent += s.path.length
	if len(s.open) == 0 {
		s.marks = append(s.marks, tomlMark{key: key, line: s.line, header: s.inHeader})
	}
}

// skipString moves to the last quote of a string of any of TOML's four kinds.
func (s *tomlSurvey) skipString(quote byte) {
	closing := s.text[s.at : s.at+1]
	if rest := s.text[s.at:]; len(rest) > 2 && rest[1] == quote && rest[2] == quote {
		closing = rest[:3]
	}
	escaped := false
	for s.at += len(closing); s.at < len(s.text); s.at++ {
		c := s.text[s.at]
		if c == quote && !escaped && strings.HasPrefix(s.text[s.at:], closing) {
			for len(closing) == 3 && s.at+1 < len(s.text) && s.text[s.at+1] == quote {
				s.at++ // up to two quotes of the content may stand before the closing three
			}
			return
		}
		if c == '\n' {
			s.line++
		}
		escaped = !escaped && c == '\\' && quote == '"'
	}
}
