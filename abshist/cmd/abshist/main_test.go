package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"
)

const good = "# @object atomic-queue\n[1] call add(7)\n[1] return\n[2] call remove\n[2] return 7\n"

// inFolder moves to a new folder with one file for each verdict.
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"good.log":    good,
		"wrong.log":   strings.Replace(good, "return 7", "return empty", 1),
		"broken.log":  good + "[3] return\n",
		"other.jsonl": `{"format":"abshist","version":1,"spec":"bag"}`,
		"bare.jsonl":  `{"format":"abshist","version":1}`,
		"open.log":    good + "[3] call remove",
		"cut.log":     good[:len(good)-3],
		"own.jsonl": `{"format":"abshist","version":2,"spec":"queue"}
{"id":"a","client":"ann","op":"dequeue","result":null,"start":1,"end":2,"host":"h"}`,
		"keys.log":  "# @object atomic-set\n[1] call add 9\n[1] return true\n[1] call add 10\n[1] return true\n[1] call min\n[1] return 10\n",
		"named.log": "[ann] call pop\n[ann] return\n[ann] call pop\n[ann] return 1\n",
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

// invoke runs the command with good on standard input, unless c has its own.
func invoke(c console, args string) (code int, stdout, stderr string) {
	var out, errs strings.Builder
	if c.stdout, c.stderr = &out, &errs; c.stdin == nil {
		c.stdin = strings.NewReader(good)
	}
	code = c.run(strings.Fields(args))
	return code, out.String(), errs.String()
}

func TestExitCodesAndMessages(t *testing.T) {
	inFolder(t)
	for _, c := range []struct {
		args           string
		code           int
		stdout, stderr string
	}{
		{"check good.log", 0, "good.log: linearizable (queue, 2 events)\n", ""},
		{"check -", 0, "standard input: linearizable", ""},
		{"check wrong.log", 1, "wrong.log: violation of linearizability: a dequeue finds the queue empty", ""},
		{"check broken.log", 2, "", "abshist: broken.log:6: a return without a call"},
		{"check other.jsonl", 3, `other.jsonl: unknown: the specification "bag"`, ""},
		{"check bare.jsonl", 2, "", `bare.jsonl: the header's field "spec" is missing`},
		{"view -format dot bare.jsonl", 0, "digraph", `"spec" is missing`},
		{"check open.log", 0, "(queue, 3 events, 1 uncompleted); the last line has no line end", ""},
		{"check cut.log", 1, "  the last line has no line end", ""},
		{"check -json cut.log", 1, `"warnings":["the last line has no line end`, ""},
		{"check own.jsonl", 2, "", `own.jsonl:2: unknown field "host"; correct it, or pass -ignore-unknown-fields`},
		{"check -ignore-unknown-fields own.jsonl", 0, `linearizable (queue, 1 event); unknown fields were ignored: "host"`, ""},
		{"check -ignore-unknown-fields -json own.jsonl", 0, `"witness":[1],"witness_names":["a"]`, ""},
		{"view -ignore-unknown-fields -format text own.jsonl", 0, "ann  [==]     #a dequeue(): empty", "ignored"},
		{"check -json named.log", 1, `"client_name":"ann"`, ""},
		{"check keys.log", 0, "(set, 3 events); keys were ordered by their bytes, since the history states no order\n", ""},
		{"check -json keys.log", 0, `"assumptions":["keys were ordered by their bytes`, ""},
		{"check other.jsonl good.log", 3, "good.log: linearizable", ""},
		{"check wrong.log other.jsonl", 1, "other.jsonl: unknown", ""},
		{"check missing.log wrong.log", 2, "wrong.log: violation", "missing.log"},
		{"check -- good.log -json", 2, "good.log: linearizable", "open -json"},
		{"check - -", 2, "", "only once"},
		{"check", 2, "", "needs a FILE"},
		{"check -timeout 5 good.log", 2, "", "such as 30s"},
		{"check -budget 0 good.log", 2, "", "1 or more"},
		{"check -fast good.log", 2, "", "see abshist check -h"},
		{"check -h", 0, "-timeout", ""},
		{"", 2, "", "abshist check [flags]"},
		{"help", 0, "abshist check [flags]", ""},
		{"version", 0, "abshist ", ""},
		{"good.log", 2, "", "unknown command"},
		{"view good.log", 0, "<!DOCTYPE html>", ""},
		{"view wrong.log -format text", 0, "! ", ""},
		{"view -format dot other.jsonl", 0, "digraph", "the verdict is unknown"},
		{"view broken.log", 2, "", "broken.log:6"},
		{"view -format png good.log", 2, "", "unknown format"},
		{"view good.log wrong.log", 2, "", "one FILE"},
		{"view good.log -o ./good.log", 2, "", "would replace the history"},
		{"view good.log -o missing/page.html", 2, "", "missing/page.html"},
	} {
		code, stdout, stderr := invoke(console{}, c.args)
		require.Equal(t, c.code, code, c.args)
		for _, stream := range [][2]string{{stdout, c.stdout}, {stderr, c.stderr}} {
			require.Contains(t, stream[0], stream[1], c.args)
			require.Equal(t, stream[1] == "", stream[0] == "", c.args)
		}
	}
}

func TestJSON(t *testing.T) {
	inFolder(t)
	code, stdout, stderr := invoke(console{}, "check good.log -json wrong.log broken.log other.jsonl")
	require.Equal(t, 2, code)
	require.Empty(t, stderr)
	const events = `[{"id":1,"client":0,"op":"enqueue","arg":"7","start":1,"end":2},{"id":2,"client":0,"op":"dequeue","result":"empty","start":3,"end":4}]`
	require.Equal(t, `{"file":"good.log","verdict":"linearizable","spec":"queue","events":2,"witness":[1,2]}
{"file":"wrong.log","verdict":"violation","spec":"queue","events":2,"violation":{"rule":"linearizability","detail":"a dequeue finds the queue empty while a value is in it for the whole call","events":`+events+`,"linearization":`+events+`,"expected":"7","actual":"empty"}}
{"file":"broken.log","verdict":"error","events":0,"reason":"broken.log:6: a return without a call: id \"3\" has no call under way","line":6}
{"file":"other.jsonl","verdict":"unknown","spec":"bag","events":0,"reason":"the specification \"bag\" is not the provided queue, stack, set, register, map (from version 2 of the format) or orderedmap (from version 3); check it in Go, with its Spec"}
`, stdout)
}

func TestViewChoosesItsOutput(t *testing.T) {
	inFolder(t)
	for _, c := range []struct{ args, file, starts string }{
		{"view wrong.log", "wrong.html", "<!DOCTYPE html>"},
		{"view -", "history.html", "<!DOCTYPE html>"},
		{"view -o graph.DOT good.log", "graph.DOT", "digraph"},
	} {
		code, stdout, stderr := invoke(console{stdoutTerminal: true}, c.args)
		require.Equal(t, []any{0, "", "wrote " + c.file + "\n"}, []any{code, stdout, stderr})
		picture, err := os.ReadFile(c.file)
		require.NoError(t, err)
		require.True(t, strings.HasPrefix(string(picture), c.starts), c.args)
	}
}

func TestViewSparesAHistoryBehindAStandardStream(t *testing.T) {
	inFolder(t)
	history, err := os.OpenFile("good.log", os.O_RDWR|os.O_APPEND, 0)
	require.NoError(t, err)
	defer history.Close()
	for _, args := range []string{"view - -o good.log", "view good.log", "view -o - -"} {
		var stderr strings.Builder
		require.Equal(t, exitBadInput, console{stdin: history, stdout: history, stderr: &stderr}.run(strings.Fields(args)), args)
		require.Contains(t, stderr.String(), "would replace the history", args)
	}
	text, err := os.ReadFile("good.log")
	require.NoError(t, err)
	require.Equal(t, good, string(text))
}

func TestOutputIsSafeForATerminal(t *testing.T) {
	const hostile = "a\x1b[2J\u009b\x7f\u202e\U000e0041z"
	history := strings.Replace(good, "return 7", "return "+hostile, 1)
	for _, args := range []string{"check - " + hostile, "check -json - " + hostile, "view -format text -", "view -format dot -", "check -" + hostile} {
		_, stdout, stderr := invoke(console{stdin: strings.NewReader(history)}, args)
		require.Contains(t, stdout+stderr, "[2J", args)
		require.NotRegexp(t, `[^ -~\n\t]`, stdout+stderr, args)
	}
	_, stdout, _ := invoke(console{stdin: strings.NewReader(history)}, "check -json -")
	var r result
	require.NoError(t, json.Unmarshal([]byte(stdout), &r))
	require.Equal(t, hostile, r.Violation.Actual)
}

func TestASmallBudgetGivesUnknown(t *testing.T) {
	var calls, returns strings.Builder
	for i := range 6 {
		fmt.Fprintf(&calls, "[%d] call add(%d)\n", i, i)
		fmt.Fprintf(&returns, "[%d] return true\n", i)
	}
	history := "# @object atomic-set\n" + calls.String() + returns.String() + "[9] call min\n[9] return empty\n" // an ordered call needs a search
	code, stdout, _ := invoke(console{stdin: strings.NewReader(history)}, "check -budget 10 -")
	require.Equal(t, exitUnknown, code)
	require.Contains(t, stdout, "budget of 10 states")
	code, _, _ = invoke(console{stdin: strings.NewReader(history)}, "check -")
	require.Equal(t, exitViolation, code)
}

func TestASilentPipeShowsProgressAndTimesOut(t *testing.T) {
	for _, terminal := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			silent, writer := io.Pipe()
			defer writer.Close()
			code, stdout, stderr := invoke(console{stdin: silent, stderrTerminal: terminal}, "check -timeout 1100ms -")
			require.Equal(t, exitUnknown, code)
			require.Equal(t, "standard input: unknown: the time ran out; raise -timeout\n", stdout)
			want := ""
			if line := "standard input: reading, 1s"; terminal {
				want = "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r"
			}
			require.Equal(t, want, stderr)
		})
	}
}
