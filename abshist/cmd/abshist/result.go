package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist"
)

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
	File         string            `json:"file"`
	Verdict      string            `json:"verdict"`
	Spec         string            `json:"spec,omitempty"`
	Events       int               `json:"events"`
	Uncompleted  int               `json:"uncompleted,omitempty"`
	Witness      []abshist.EventID `json:"witness,omitzero"`
	WitnessNames []string          `json:"witness_names,omitempty"`
	Assumptions  []string          `json:"assumptions,omitempty"`
	Violation    *resultViolation  `json:"violation,omitempty"`
	Reason       string            `json:"reason,omitempty"`
	Line         int               `json:"line,omitempty"`
	Warnings     []string          `json:"warnings,omitempty"`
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

	// These two are set where the file has a name for the number.
	Name       string `json:"name,omitempty"`
	ClientName string `json:"client_name,omitempty"`
}

func newResult(file string, o outcome) result {
	r := result{File: file, Verdict: verdicts[o.exitCode()], Witness: o.pass.Witness, Assumptions: o.pass.Assumptions}
	t := o.trace
	if t != nil {
		r.Spec, r.Events, r.Uncompleted, r.Warnings = t.Spec, len(t.Events), uncompleted(t), t.Warnings()
	}
	if slices.ContainsFunc(o.pass.Witness, func(id abshist.EventID) bool { return nameFor(id, t.EventName) != "" }) {
		for _, id := range o.pass.Witness {
			r.WitnessNames = append(r.WitnessNames, t.EventName(id))
		}
	}
	if v := o.violation(); v != nil {
		r.Violation = &resultViolation{v.Rule, v.Detail, resultEvents(t, v.Events), resultEvents(t, v.Cycle), resultEvents(t, v.Linearization), v.Expected, v.Actual}
	} else if o.err != nil {
		r.Reason = o.reason()
	}
	if bad, ok := errors.AsType[*abshist.ParseError](o.err); ok {
		r.Line = bad.Line
	}
	return r
}

func resultEvents(t *abshist.Trace, events []abshist.TextEvent) (list []resultEvent) {
	for _, e := range events {
		list = append(list, resultEvent{e.ID, e.Client, e.Op, e.Arg, e.Result, e.Start, e.End, e.Site, nameFor(e.ID, t.EventName), nameFor(e.Client, t.ClientName)})
	}
	return list
}

// nameFor returns the name of n, or "" if that is only the number.
func nameFor[N abshist.EventID | int](n N, nameOf func(N) string) string {
	if name := nameOf(n); name != fmt.Sprint(n) {
		return name
	}
	return ""
}
