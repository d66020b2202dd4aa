package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

type eventList []Event

func (l *eventList) Len() int           { return len(*l) }
func (l *eventList) At(i int) Event     { return (*l)[i] }
func (l *eventList) Set(i int, e Event) { (*l)[i] = e }
func (l *eventList) Append(e Event)     { *l = append(*l, e) }
func (l *eventList) Grow(int)           {}

func TestWhatIsReadAsTextSurvivesBeingWritten(t *testing.T) {
	want := &History{Spec: "stack", Events: &eventList{
		{ID: 7, Op: "push", Arg: "x", Start: 1},
		{ID: 9, Client: 1, Op: "pop", Result: "empty", Start: 2, End: 3},
	}}
	h, _, err := Read(strings.NewReader("[7] call push(x)\n[9] call pop\n[9] return EMPTY\n"), new(eventList), false)
	require.NoError(t, err)
	require.Equal(t, want, h)

	var file strings.Builder
	_, err = Write(&file, h)
	require.NoError(t, err)
	h, _, err = Read(strings.NewReader(file.String()), new(eventList), false)
	require.NoError(t, err)
	require.Equal(t, want, h)
}

func TestAnErrorComesWithItsLine(t *testing.T) {
	_, line, err := Read(strings.NewReader("[1] call pop\n\n[2] return 1"), new(eventList), false)
	require.ErrorContains(t, err, "a return without a call")
	require.Equal(t, 3, line)
}

// FuzzSyntax requires that the reader and encoding/json take the same lines for JSON, and for the
// same values, and that a canonical text is its own canonical text.
func FuzzSyntax(f *testing.F) {
	for _, seed := range []string{
		`{"b":[1,-2.5e3,true,null],"a":{"\u00e9\ud834\udd1e":"\"\\\/\b\f\n\r\t"}}`, `[ [ ] , { } ]`, `{"a":1,"\u0061":2}`, `["\ud800x"]`,
		`[01]`, `[1,]`, `{"a" 1}`, `{"a":1}}`, `["\u12g4"]`, "[\"\t\"]", `[tru]`, `[-]`, `[1"a"]`, `[1[]]`, `{1:2}`, `["\`,
	} {
		f.Add([]byte(seed))
	}
	decode := func(t *testing.T, text []byte) (value any) {
		d := json.NewDecoder(bytes.NewReader(text))
		d.UseNumber()
		require.NoError(t, d.Decode(&value))
		return value
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		if line = bytes.TrimSpace(line); !utf8.Valid(line) || at(line, 0) != '{' && at(line, 0) != '[' {
			return
		}
		err := members(line, func(_, _ []byte) {})
		if errors.Is(err, tooDeepError{}) {
			return
		}
		require.Equal(t, json.Valid(line), err == nil)
		if err != nil {
			return
		}
		if text, err := valueText(line); err == nil {
			require.Equal(t, decode(t, line), decode(t, text))
			again, err := valueText(text)
			require.NoError(t, err)
			require.Equal(t, string(text), string(again))
		}
	})
}
