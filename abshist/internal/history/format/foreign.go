package format

import (
	"bytes"
	"errors"
	"slices"
	"strings"
)

// fromJepsen says how a history of Jepsen's becomes one of ours.
const fromJepsen = `; convert it to JSON Lines under a header such as {"format":"abshist","version":2,"spec":"register"}. ` +
	`Make one event of each :invoke and the next line of its :process, with :process as "client", :f as "op", :value as "arg" or "result", ` +
	`and the two :index or :time as "start" and "end". Leave out an event that ends in :fail, and the "end" of one that ends in :info`

// foreign returns an error that says what a file is, if its start is that of a format that people take
// for a history file. No file of ours starts as these do.
func foreign(head []byte) error {
	text := string(bytes.TrimLeftFunc(head, isPadding))
	inArray, isArray := cutToken(text, "[")
	afterBrace, isObject := strings.CutPrefix(text, "{")
	var what string
	switch {
	case isEDN(text):
		what = "Jepsen's EDN" + fromJepsen
	case isJepsenLog(text):
		what = "Jepsen's log" + fromJepsen
	case isInvocation(inArray):
		what = "Jepsen's JSON" + fromJepsen
	case isArray && (inArray == "" || strings.TrimSpace(inArray) == "]" || startsWith(inArray, "{", `"`)):
		what = "a JSON array; write one object to a line, as jq -c '.[]' does"
	case isObject && startsWith(text, "{", `"`) && strings.ContainsAny(afterBrace[:strings.Index(afterBrace, `"`)], "\r\n"):
		what = "JSON spread over lines; write one object to a line, as jq -c . does"
	case startsWith(strings.ToLower(text), "<!doctype html"), startsWith(strings.ToLower(text), "digraph"):
		what = "a picture; pass the history that it was drawn from"
	case slices.ContainsFunc([]string{"PK\x03\x04", "BZh", "\xfd7zXZ", "(\xb5/\xfd"}, func(magic string) bool { return startsWith(text, magic) }):
		what = "compressed; unpack it"
	default:
		return nil
	}
	return errors.New("the file is " + what)
}

// cutToken returns text without a token that starts it, and the space after that.
func cutToken(text, token string) (rest string, found bool) {
	rest, found = strings.CutPrefix(text, token)
	return strings.TrimLeft(rest, " \t\r\n"), found
}

// startsWith reports whether text starts with the tokens, which may have space between them.
func startsWith(text string, tokens ...string) (found bool) {
	for _, token := range tokens {
		if text, found = cutToken(text, token); !found {
			return false
		}
	}
	return true
}

// isEDN reports whether text starts with a map of keywords, which may follow comments, be in a list and
// have the tag of an operation.
func isEDN(text string) bool {
	for strings.HasPrefix(text, ";") {
		_, text, _ = strings.Cut(text, "\n")
		text = strings.TrimSpace(text)
	}
	text = strings.TrimLeft(text, "[( \t\r\n")
	if tag, rest, tagged := strings.Cut(text, ".Op"); tagged && strings.HasPrefix(tag, "#") && !strings.ContainsAny(tag, " \t\r\n") {
		text = strings.TrimSpace(rest)
	}
	return startsWith(text, "{", ":")
}

// isJepsenLog reports whether the first line of text has a process, :invoke and a keyword, after any words.
func isJepsenLog(text string) bool {
	line, _, _ := strings.Cut(text, "\n")
	words := strings.Fields(line)
	k := slices.Index(words, ":invoke")
	if k < 1 || k+1 == len(words) || isComment(line) || line[0] == '[' || line[0] == '{' {
		return false
	}
	_, numbered := parseUint([]byte(words[k-1]))
	return numbered && words[k+1][0] == ':'
}

// isInvocation reports whether text starts with a JSON object whose type is invoke.
func isInvocation(text string) bool {
	fields, isObject := strings.CutPrefix(text, "{")
	if end := strings.IndexAny(fields, "{}"); end >= 0 {
		fields = fields[:end]
	}
	_, value, _ := strings.Cut(fields, `"type"`)
	value = strings.TrimSpace(value)
	return isObject && (startsWith(value, ":", `"invoke"`) || startsWith(value, ":", `":invoke"`))
}
