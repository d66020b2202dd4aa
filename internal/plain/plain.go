// Package plain keeps users' text from acting on the terminal that shows it.
package plain

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text returns s with each control character, other unprintable rune and invalid byte written as
// a Go escape.
func Text(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if strconv.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(s[:size])
		} else {
			quoted := strconv.Quote(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		s = s[size:]
	}
	return b.String()
}
