package format

import (
	"strconv"
	"strings"
	"unicode"
)

// This file is the syntax of a line of call/return text.

// cutWord splits text at its first space, parenthesis or comment, and trims both parts.
func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	i := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '(' || r == '#' || r == '/' })
	if i < 0 {
		return text, ""
	}
	return text[:i], strings.TrimSpace(text[i:])
}

func isComment(text string) bool {
	return strings.HasPrefix(text, "#") || strings.HasPrefix(text, "//")
}

// outside yields the indexes of the bytes of text that are in no string and no brackets, and those of
// the outermost closing brackets.
func outside(text string) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		depth, quoted := 0, false
		for i := 0; i < len(text); i++ {
			switch c := text[i]; {
			case quoted && c == '\\':
				i++
			case c == '"':
				quoted = !quoted
			case quoted:
			case c == '(' || c == '[' || c == '{':
				depth++
			case depth > 1 && (c == ')' || c == ']' || c == '}'):
				depth--
			case depth == 0 || c == ')' || c == ']' || c == '}':
				if depth = 0; !yield(i) {
					return
				}
			}
		}
	}
}

// cutComment returns text without a comment that starts it, or that follows a space or a parenthesis.
func cutComment(text string) string {
	for i := range outside(text) {
		if isComment(text[i:]) {
			if before := strings.TrimRightFunc(text[:i], unicode.IsSpace); i == 0 || len(before) < i || text[i-1] == ')' {
				return before
			}
		}
	}
	return text
}

// inParentheses returns what is between the parentheses, if text is one pair of them.
func inParentheses(text string) (inside string, ok bool) {
	if strings.HasPrefix(text, "(") {
		for i := range outside(text) {
			return strings.TrimSpace(text[1:i]), i == len(text)-1 && text[i] == ')'
		}
	}
	return "", false
}

// isList reports whether text has a comma between values.
func isList(text string) bool {
	for i := range outside(text) {
		if text[i] == ',' {
			return true
		}
	}
	return false
}

// isPlain reports whether text can be nothing but one value: a word, a number or a quoted string.
func isPlain(text string) bool {
	if _, number := parseUint([]byte(text)); number {
		return true
	}
	if quoted, err := strconv.QuotedPrefix(text); err == nil {
		return quoted == text
	}
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("#,;=()<>\"'`", r) }) &&
		!strings.Contains(text, "//") && !strings.Contains(text, "/*") &&
		!strings.ContainsAny(text[:1], "[{:?") && !strings.ContainsAny(text[len(text)-1:], ".:") && text != "-"
}

// mayMeanEmpty reports whether text is what some language calls nothing.
func mayMeanEmpty(text string) bool {
	return isKeyword(text, "null") || isKeyword(text, "nil") || isKeyword(text, "none") || isKeyword(text, "undefined")
}
