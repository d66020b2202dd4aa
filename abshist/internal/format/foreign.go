package format

import (
	"bytes"
	"errors"
	"regexp"
	"sync"
)

// fromJepsen says how a history of Jepsen's becomes one of ours.
const fromJepsen = `; convert it to JSON Lines under a header such as {"format":"abshist","version":2,"spec":"register"}. ` +
	`Make one event of each :invoke and the next line of its :process, with :process as "client", :f as "op", :value as "arg" or "result", ` +
	`and the two :index or :time as "start" and "end". Leave out an event that ends in :fail, and the "end" of one that ends in :info`

// A foreignFormat is one that people take for a history file. No file of ours starts as it does.
type foreignFormat struct {
	start   *regexp.Regexp
	message string
}

var foreignFormats = sync.OnceValue(func() []foreignFormat {
	starts := func(pattern string) *regexp.Regexp { return regexp.MustCompile(`\A(?:` + pattern + `)`) }
	return []foreignFormat{
		{starts(`(;.*\s*)*[\[(]?\s*(#[\w./]+\.Op ?)?\{\s*:\w`), "the file is Jepsen's EDN" + fromJepsen},
		{starts(`(\w.*\s)?\d+\s+:invoke\s+:\w`), "the file is Jepsen's log" + fromJepsen},
		{starts(`\[?\s*\{[^{}]*"type"\s*:\s*":?invoke"`), "the file is Jepsen's JSON" + fromJepsen},
		{starts(`\[\s*(\{\s*"|\]\s*\z|\z)`), "the file is a JSON array; write one object to a line, as jq -c '.[]' does"},
		{starts(`\{[ \t]*[\r\n]\s*"`), "the file is JSON spread over lines; write one object to a line, as jq -c . does"},
		{starts(`(?i)<!doctype html|digraph\b`), "the file is a picture; pass the history that it was drawn from"},
		{starts(`PK\x03\x04|BZh\d|\x{FFFD}7zXZ|\(\x{FFFD}/\x{FFFD}`), "the file is compressed; unpack it"},
	}
})

// foreign returns an error that says what a file is, if its start is that of a format known not to
// be ours.
func foreign(head []byte) error {
	head = bytes.TrimLeftFunc(head, isPadding)
	for _, f := range foreignFormats() {
		if f.start.Match(head) {
			return errors.New(f.message)
		}
	}
	return nil
}
