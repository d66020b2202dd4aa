package model

import (
	"strconv"
	"strings"
)

// The results that are words. A Go string is quoted in its text, so it differs from them.
const (
	Empty  = "empty"  // a removal or a lookup found nothing
	Full   = "full"   // an enqueue was refused for want of room
	Closed = "closed" // an enqueue or a dequeue was refused because the queue is closed
)

const separator = ", "

// Join returns the text of an argument that has several parts, such as a key and a value: the parts
// with commas between them. A part that could be misread is quoted, after a backslash.
func Join(parts ...string) string {
	var b strings.Builder
	for i, part := range parts {
		if i > 0 {
			b.WriteString(separator)
		}
		if quoted, _ := strconv.QuotedPrefix(part); part == "" || quoted != part && strings.ContainsAny(part, ",\\\"'`") {
			part = `\` + strconv.Quote(part)
		}
		b.WriteString(part)
	}
	return b.String()
}

// Split appends to parts the parts that [Join] made text of. It reports false for any other text.
func Split(parts []string, text string) ([]string, bool) {
	for more := true; more; {
		rest, escaped := strings.CutPrefix(text, `\`)
		part, err := strconv.QuotedPrefix(rest)
		if err != nil {
			part, _, _ = strings.Cut(rest, ",")
		}
		if text, more = strings.CutPrefix(rest[len(part):], separator); part == "" || !more && text != "" || escaped && err != nil {
			return nil, false
		}
		if escaped {
			part, _ = strconv.Unquote(part)
		}
		parts = append(parts, part)
	}
	return parts, true
}
