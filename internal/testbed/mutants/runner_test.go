package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
)

func TestCatalogueFitsTheSource(t *testing.T) {
	const root = "../../.."
	names := map[string]bool{}
	for _, m := range catalogue {
		_, err := m.apply(root)
		assert.NoError(t, err, m.name)
		assert.False(t, names[m.name], "two mutants are named %q", m.name)
		names[m.name] = true
	}
}

func TestChooseRejectsPatternsThatSelectNothing(t *testing.T) {
	_, err := choose("(")
	assert.ErrorContains(t, err, "missing closing )")
	_, err = choose("^$")
	assert.ErrorContains(t, err, "no mutant's name matches")
}

func TestOnlyAReportIsACatch(t *testing.T) {
	violation := func(rule abshist.Rule) error { return &abshist.Violation{Rule: rule} }
	finding := func(kind explore.Kind, err error) string { return (&explore.Finding{Kind: kind, Err: err}).Error() }
	for output, want := range map[string]string{
		violation(abshist.RuleWellFormed).Error():                    "violation of well-formed",
		violation(abshist.RuleAcyclic).Error():                       "violation of acyclic",
		violation(abshist.RuleResult).Error():                        "violation of result",
		violation(abshist.RuleRetired).Error():                       "violation of retired",
		finding(explore.Violation, violation(abshist.RuleLegal)):     "violation of INV_LIN",
		finding(explore.Failure, nil):                                "failure",
		finding(explore.Panic, nil):                                  "panic",
		finding(explore.Deadlock, nil):                               "deadlock",
		finding(explore.LostWakeUp, nil):                             "lost wake-up",
		finding(explore.Livelock, nil):                               "livelock",
		finding(explore.BadBlock, nil):                               "",
		finding(explore.Violation, violation(abshist.RuleUndecided)): "",
		finding(explore.Panic, nil) + "\npanic: test timed out":      "",
		explore.ErrNondeterministic.Error() + "abshist: INV_LIN: x":  "",
		explore.ErrStuck.Error():                                     "",
		"panic: abshist: Watch: the specification is nil":            "",
	} {
		by, err := testRun{output: output}.catch(mutant{})
		assert.Equal(t, want, by, output)
		assert.Equal(t, want == "", err != nil, output)
	}
	_, err := testRun{output: finding(explore.Panic, nil)}.catch(mutant{want: "INV_LIN"})
	assert.ErrorContains(t, err, `lacks "INV_LIN"`)
}

const toyTest = `package toy

import "testing"

const fault = ""

func TestFault(t *testing.T) {
	if fault != "" {
		t.Fatal(fault)
	}
}

func TestBroken(t *testing.T) { t.Fatal("abshist: INV_LIN: always") }
`

func TestRunnerOnAToyModule(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	root, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	file := filepath.Join(root, "toy_test.go")
	require.NoError(t, os.WriteFile(filepath.Join(root, "go.mod"), []byte("module toy\n"), 0o600))
	require.NoError(t, os.WriteFile(file, []byte(toyTest), 0o600))
	toy := func(name, run, old, replacement string) mutant {
		return mutant{name: name, pkg: ".", run: run, edits: []edit{{"toy_test.go", old, replacement}}}
	}
	const fault = `fault = ""`
	twice := toy("reported", "Fault", fault, `fault = "abshist: RULE: x"`)
	twice.edits = append(twice.edits, edit{"toy_test.go", "RULE", "INV_ORD"})

	var out strings.Builder
	r := runner{root: root, timeout: time.Minute, parallel: 2, out: &out}
	require.True(t, r.runAll(t.Context(), []mutant{twice}), out.String())
	assert.Equal(t, "caught  reported (violation of INV_ORD)\n1 of 1 caught\n", out.String())

	out.Reset()
	assert.False(t, r.runAll(t.Context(), []mutant{
		toy("harmless", "Fault", fault, fault+` + ""`),
		toy("unrelated", "Fault", fault, `fault = "oops"`),
		toy("typo", "Fault", fault, `fault = `),
		toy("stale", "Fault", "gone", "x"),
		toy("ambiguous", "Fault", "fault", "x"),
		toy("idle", "Fault", fault, fault),
		toy("broken", "Broken", fault, `fault = "oops"`),
		toy("untested", "Nothing", fault, `fault = "oops"`),
		{name: "blank"},
	}))
	for _, line := range []string{
		"harmless: it survives", "unrelated: the test fails without a violation", "typo: it does not build",
		`stale: toy_test.go holds "gone" 0 times`, `ambiguous: toy_test.go holds "fault" 3 times`, "idle: the edit",
		"broken: the test fails without the mutant", "untested: the run pattern selects no test", "blank: a mutant needs",
	} {
		assert.Contains(t, out.String(), "MISSED  "+line)
	}
	assert.True(t, strings.HasSuffix(out.String(), "\n0 of 9 caught\n"), out.String())

	after, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Equal(t, toyTest, string(after))
}
