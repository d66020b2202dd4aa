package textual

import (
	"slices"
	"strings"
)

var zeros = []string{"0", "0.0", `""`, "''", "false", "(0+0i)", "nil", "<nil>", "null", "none", "nothing", "undefined"}

// IsZero reports whether text is what some language calls nothing or zero, or a struct or an array of
// such. A register whose first value is not declared may start at it.
func IsZero(text string) bool {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("{}[], ", r) }) {
		if !slices.ContainsFunc(zeros, func(zero string) bool { return strings.EqualFold(zero, part) }) {
			return false
		}
	}
	return text != ""
}
