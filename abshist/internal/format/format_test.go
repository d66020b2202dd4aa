package format

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

type eventList []Event

func (l *eventList) Len() int           { return len(*l) }
func (l *eventList) At(i int) Event     { return (*l)[i] }
func (l *eventList) Set(i int, e Event) { (*l)[i] = e }
func (l *eventList) Append(e Event)     { *l = append(*l, e) }

func TestWhatIsReadAsTextSurvivesBeingWritten(t *testing.T) {
	want := &History{Spec: "stack", Events: &eventList{
		{ID: 7, Op: "push", Arg: "x", Start: 1},
		{ID: 9, Client: 1, Op: "pop", Result: "empty", Start: 2, End: 3},
	}}
	h, _, err := Read(strings.NewReader("[7] call push(x)\n[9] call pop\n[9] return EMPTY"), new(eventList))
	require.NoError(t, err)
	require.Equal(t, want, h)

	var file strings.Builder
	_, err = Write(&file, h)
	require.NoError(t, err)
	h, _, err = Read(strings.NewReader(file.String()), new(eventList))
	require.NoError(t, err)
	require.Equal(t, want, h)
}

func TestAnErrorComesWithItsLine(t *testing.T) {
	_, line, err := Read(strings.NewReader("[1] call pop\n\n[2] return 1"), new(eventList))
	require.ErrorContains(t, err, "a return without a call")
	require.Equal(t, 3, line)
}
