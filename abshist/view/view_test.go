package view_test

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/view"
)

type drawer = func(io.Writer, *abshist.Trace) error

var drawers = map[string]drawer{"text": view.Text, "DOT": view.DOT, "HTML": view.HTML}

func draw(t *testing.T, d drawer, trace *abshist.Trace) string {
	t.Helper()
	var b strings.Builder
	require.NoError(t, d(&b, trace))
	return b.String()
}

func TestALongKeyDoesNotHideItsValue(t *testing.T) {
	key := strings.Repeat("k", 500)
	trace := &abshist.Trace{Spec: "orderedmap"}
	trace.Complete(trace.Start(0, abshist.Store, key+", stored"), "")
	trace.Complete(trace.Start(0, abshist.Min, ""), key+", fetched")
	for name, d := range drawers {
		picture := draw(t, d, trace)
		require.Regexp(t, `store\(k{1,40}[^k]+stored\)`, picture, name)
		require.Regexp(t, `min\(\): k{1,40}[^k]+fetched`, picture, name)
	}
}

func TestDOT(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue", Abstract: true}
	a, b, c := trace.Start(0, abshist.Enqueue, "1"), trace.Start(1, abshist.Enqueue, "2"), trace.Start(2, abshist.Enqueue, `"\N&lt;"`)
	trace.Complete(a, "")
	trace.Order(a, c)
	trace.Order(a, b)
	trace.Complete(b, "")
	trace.Order(b, c)
	trace.Complete(trace.Start(0, abshist.Dequeue, ""), "2")
	trace.Violation = &abshist.Violation{Rule: "mine", Detail: "wrong", Events: trace.Events[3:]}
	require.Equal(t, `digraph history {
	label="Abstract history: queue (4 events)\nmine: wrong";
	labelloc=t;
	rankdir=LR;
	fontname=Helvetica;
	node [shape=box, style=rounded, fontname=Helvetica];
	e0 [label="#1 enqueue(1)\nlane 0", style="rounded"];
	e1 [label="#2 enqueue(2)\nlane 1", style="rounded"];
	e2 [label="#3 enqueue(\"\\N&amp;lt;\")\nlane 2", style="rounded,dashed"];
	e3 [label="#4 dequeue(): 2\nlane 0", style="rounded,filled", color="#c62828", fillcolor="#fde3e1"];
	e0 -> e1 [penwidth=2];
	e1 -> e2 [penwidth=2];
	e1 -> e3 [color=gray60];
}
`, draw(t, view.DOT, trace))
}

func TestACycleKeepsAllItsEdges(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue", Abstract: true}
	ids := []abshist.EventID{trace.Start(0, abshist.Enqueue, "1"), trace.Start(1, abshist.Enqueue, "2"), trace.Start(2, abshist.Enqueue, "3")}
	for i, id := range ids {
		trace.Complete(id, "")
		trace.Order(id, ids[(i+1)%3])
	}
	require.ErrorAs(t, trace.WellFormed(), &trace.Violation)
	require.Equal(t, 3, strings.Count(draw(t, view.DOT, trace), `[penwidth=2, color="#c62828"]`))
}

func TestValuesStayText(t *testing.T) {
	const hostile = "</script><!--\x1b[2J\n\u202e{{script}}"
	trace := &abshist.Trace{Spec: hostile}
	trace.Complete(trace.Start(0, hostile, hostile), hostile)
	trace.Events[0].Site = hostile
	trace.Violation = &abshist.Violation{Rule: hostile, Detail: hostile, Expected: hostile, Actual: hostile, Linearization: trace.Events}
	for name, d := range drawers {
		picture := draw(t, d, trace)
		require.False(t, strings.ContainsAny(picture, "\x1b\u202e"), name)
		require.Contains(t, picture, `\x1b[2J`, name)
	}
	page := draw(t, view.HTML, trace)
	require.Equal(t, 2, strings.Count(page, "</script>"))
	require.Equal(t, 1, strings.Count(page, `"use strict"`))
	require.NotContains(t, page, "<!--")
}

func TestPicturesOfVersion2(t *testing.T) {
	for spec, labels := range map[string][]string{
		"map":      {"#1 loadorstore(k, 1): empty", "#3 cas(k, 2, 3): true"},
		"queue":    {"queue, loose capacity 1", "#2 enqueue(2): full", "#3 close()", "#6 dequeue(): closed", "#7 drained(): true"},
		"register": {"register, initial value 5", "#req-b cas(5, ", "n2"},
		"set":      {"#3 max(): 9", "#5 floor(8): empty", "#8 popmin(): 9"},
	} {
		trace, err := abshist.ReadFile("../testdata/files/version2-" + spec + ".jsonl")
		require.NoError(t, err)
		for name, d := range drawers {
			for _, label := range labels {
				require.Contains(t, draw(t, d, trace), label, name)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	trace, err := abshist.ReadTrace("h", strings.NewReader(strings.ReplaceAll(`{"format":"abshist","version":2,"spec":"register","initial":X}
{"id":X,"client":X,"op":"cas","arg":[X,X],"result":false,"start":1,"end":2}`, "X", `"</title></script>\u001b[2J\u202e"`)))
	require.NoError(t, err)
	_, err = trace.Check(t.Context(), 0)
	require.ErrorAs(t, err, &trace.Violation)
	for name, d := range drawers {
		require.False(t, strings.ContainsAny(draw(t, d, trace), "\x1b\u202e"), name)
	}
	page := draw(t, view.HTML, trace)
	require.Equal(t, 2, strings.Count(page, "</script>"))
	require.Equal(t, 1, strings.Count(page, "</title>"))
}

func TestALongHistoryIsCutAroundItsViolation(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue"}
	for range 1000 {
		trace.Complete(trace.Start(0, abshist.Dequeue, ""), "empty")
	}
	require.Contains(t, draw(t, view.Text, trace), "#1000 ")

	trace.Violation = &abshist.Violation{Events: []abshist.TextEvent{trace.Events[0], trace.Events[499]}}
	for extent, d := range map[string]drawer{"32 of 1000 events": view.Text, "200 of 1000 events": view.DOT} {
		picture := draw(t, d, trace)
		for _, want := range []string{extent, "#1 ", "#490 ", "#500 ", "#510 "} {
			require.Contains(t, picture, want)
		}
		require.NotContains(t, picture, "#1000 ")
	}
}

func TestErrors(t *testing.T) {
	_, closed := io.Pipe()
	require.NoError(t, closed.Close())
	for name, d := range drawers {
		require.ErrorContains(t, d(io.Discard, nil), "the trace is nil", name)
		require.ErrorIs(t, d(closed, &abshist.Trace{}), io.ErrClosedPipe, name)
	}
}

// FuzzPictures requires that whatever can be read can be drawn.
func FuzzPictures(f *testing.F) {
	golden, err := os.ReadFile("../testdata/files/version1.jsonl")
	require.NoError(f, err)
	f.Add(string(golden))
	for _, spec := range []string{"map", "queue", "register", "set"} {
		sample, err := os.ReadFile("../testdata/files/version2-" + spec + ".jsonl")
		require.NoError(f, err)
		f.Add(string(sample))
	}
	f.Add(`{"format":"abshist","version":1}
{"id":1,"op":"a","start":18446744073709551615}
{"id":1,"op":"a","start":9,"end":2}
{"id":2,"op":"a","start":2,"end":2}
{"type":"edge","from":1,"to":1}
{"type":"edge","from":2,"to":5}
{"type":"violation"}`)
	f.Fuzz(func(t *testing.T, text string) {
		trace, err := abshist.ReadTrace("h", strings.NewReader(text))
		if errors.As(err, new(*abshist.ParseError)) {
			return
		}
		for _, d := range drawers {
			require.NotContains(t, draw(t, d, trace), "\x1b")
		}
	})
}
