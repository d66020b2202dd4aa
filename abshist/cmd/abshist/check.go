package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/plain"
)

// bySeverity lists the exit codes, each outranking those before it.
var bySeverity = []int{exitOK, exitUnknown, exitViolation, exitBadInput}

var verdicts = map[int]string{exitOK: "linearizable", exitViolation: "violation", exitBadInput: "error", exitUnknown: "unknown"}

func (c console) check(args []string) int {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	limits := limitFlags(flags)
	asJSON := flags.Bool("json", false, "print a line of JSON for each file, with the witness or the violation")
	files, err := c.parse(flags, "FILE...", args)
	if err != nil {
		return c.fail(err)
	}
	if i := slices.Index(files, "-"); i >= 0 && slices.Contains(files[i+1:], "-") {
		return c.fail(errors.New("standard input can be read only once"))
	}
	worst := 0
	for _, file := range files {
		o := c.judge(file, limits)
		worst = max(worst, slices.Index(bySeverity, o.exitCode()))
		if *asJSON {
			err = c.printJSON(newResult(file, o))
		} else {
			err = c.print(file, o)
		}
		if err != nil {
			return c.fail(err)
		}
	}
	return bySeverity[worst]
}

func (c console) print(file string, o outcome) error {
	var rest string
	switch o.exitCode() {
	case exitBadInput:
		c.fail(o.err)
		return nil
	case exitUnknown:
		rest = ": " + o.reason()
	case exitViolation:
		rest = " of " + strings.TrimPrefix(o.violation().Error(), "abshist: ")
	default:
		rest = fmt.Sprintf(" (%s, %s)", o.trace.Spec, count(len(o.trace.Events)))
	}
	_, err := fmt.Fprintf(c.stdout, "%s: %s%s\n", plain.Text(displayName(file)), verdicts[o.exitCode()], rest)
	return err
}

// printJSON also escapes what encoding/json leaves, and a terminal may act on, such as U+009B.
func (c console) printJSON(r result) error {
	encoded, err := json.Marshal(r)
	if err != nil {
		return err
	}
	var line []byte
	for _, char := range string(encoded) {
		if strconv.IsPrint(char) {
			line = utf8.AppendRune(line, char)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, char) {
			line = fmt.Appendf(line, `\u%04x`, unit)
		}
	}
	_, err = c.stdout.Write(append(line, '\n'))
	return err
}

// A result is a line of the output of -json.
type result struct {
	File      string            `json:"file"`
	Verdict   string            `json:"verdict"`
	Spec      string            `json:"spec,omitempty"`
	Events    int               `json:"events"`
	Witness   []abshist.EventID `json:"witness,omitzero"`
	Violation *resultViolation  `json:"violation,omitempty"`
	Reason    string            `json:"reason,omitempty"`
	Line      int               `json:"line,omitempty"`
}

type resultViolation struct {
	Rule          abshist.Rule  `json:"rule"`
	Detail        string        `json:"detail"`
	Events        []resultEvent `json:"events,omitempty"`
	Cycle         []resultEvent `json:"cycle,omitempty"`
	Linearization []resultEvent `json:"linearization,omitempty"`
	Expected      string        `json:"expected,omitempty"`
	Actual        string        `json:"actual,omitempty"`
}

type resultEvent struct {
	ID     abshist.EventID `json:"id"`
	Client int             `json:"client"`
	Op     abshist.Op      `json:"op"`
	Arg    string          `json:"arg,omitempty"`
	Result string          `json:"result,omitempty"`
	Start  uint64          `json:"start"`
	End    uint64          `json:"end,omitempty"`
	Site   string          `json:"site,omitempty"`
}

func newResult(file string, o outcome) result {
	r := result{File: file, Verdict: verdicts[o.exitCode()], Witness: o.witness}
	if o.trace != nil {
		r.Spec, r.Events = o.trace.Spec, len(o.trace.Events)
	}
	if v := o.violation(); v != nil {
		r.Violation = &resultViolation{v.Rule, v.Detail, resultEvents(v.Events), resultEvents(v.Cycle), resultEvents(v.Linearization), v.Expected, v.Actual}
	} else if o.err != nil {
		r.Reason = o.reason()
	}
	if bad, ok := errors.AsType[*abshist.ParseError](o.err); ok {
		r.Line = bad.Line
	}
	return r
}

func resultEvents(events []abshist.TextEvent) (list []resultEvent) {
	for _, e := range events {
		list = append(list, resultEvent(e))
	}
	return list
}
