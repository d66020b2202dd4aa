package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// A testRun is what one go test command did.
type testRun struct {
	output string
	passed bool
}

// These match the first line of a report. A check that could not finish ("undecided") and a bad
// atomic block are left out: they fault the instrumentation, and say nothing of the bug.
var (
	violationLine = regexp.MustCompile(`abshist: (well-formed|acyclic|result|retired|capacity|turns|parked|INV_\w+): `)
	findingLine   = regexp.MustCompile(`explore: found a (failure|panic|deadlock|lost wake-up|livelock)\b`)
)

// catch returns what caught m, or why the run is not a catch.
func (r testRun) catch(m mutant) (string, error) {
	has := func(s string) bool { return strings.Contains(r.output, s) }
	by := ""
	if match := violationLine.FindStringSubmatch(r.output); match != nil {
		by = "violation of " + match[1]
	} else if match := findingLine.FindStringSubmatch(r.output); match != nil {
		by = match[1]
	}
	switch {
	case r.passed:
		return "", errors.New("it survives: the test passes")
	case has("[build failed]") || has("[setup failed]"):
		return "", errors.New("it does not build")
	case has("panic: test timed out"):
		return "", errors.New("the test times out")
	case has("explore: the scenario is not deterministic"):
		return "", errors.New("the scenario is not deterministic")
	case by == "":
		return "", errors.New("the test fails without a violation or a finding")
	case !has(m.want):
		return "", fmt.Errorf("the report lacks %q", m.want)
	}
	return by, nil
}

// control returns why a run without a mutant is no ground for judging one, or nil.
func (r testRun) control() error {
	switch {
	case !r.passed:
		return errors.New("the test fails without the mutant")
	case strings.Contains(r.output, "no tests to run") || strings.Contains(r.output, "[no test files]"):
		return errors.New("the run pattern selects no test")
	}
	return nil
}
