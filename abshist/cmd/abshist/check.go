package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/plain"
)

// bySeverity lists the exit codes, each outranking those before it.
var bySeverity = []int{exitOK, exitUnknown, exitViolation, exitBadInput}

var verdicts = map[int]string{exitOK: "linearizable", exitViolation: "violation", exitBadInput: "error", exitUnknown: "unknown"}

func (c console) check(args []string) int {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	set := judgeFlags(flags)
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
		o := c.judge(file, set)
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
		if n := uncompleted(o.trace); n > 0 {
			rest = fmt.Sprintf("%s, %d uncompleted)", strings.TrimSuffix(rest, ")"), n)
		}
		for _, warning := range slices.Concat(o.pass.Assumptions, o.trace.Warnings()) { // a pass says what it did not see
			rest += "; " + plain.Text(warning)
		}
	}
	_, err := fmt.Fprintf(c.stdout, "%s: %s%s\n", plain.Text(displayName(file)), verdicts[o.exitCode()], rest)
	c.warn(file, o.trace, rest)
	return err
}

func uncompleted(t *abshist.Trace) (n int) {
	for i := range t.Events {
		if !t.Events[i].Completed() {
			n++
		}
	}
	return n
}
