package abshist

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/history/format"
	"github.com/commitpoint/commitpoint/internal/plain"
)

// A ParseError reports a history file that cannot be read.
type ParseError struct {
	File string
	Line int // from 1; 0 if the fault is in no one line
	Err  error
}

// Error returns "file:line: cause".
func (e *ParseError) Error() string {
	if e.Line == 0 {
		return plain.Text(fmt.Sprintf("%s: %v", e.File, e.Err))
	}
	return plain.Text(fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err))
}

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

// ReadFile is [ReadTrace] on the named file.
func ReadFile(path string) (*Trace, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return ReadTrace(path, f)
}

// ReadTrace reads a history in the JSON Lines format of [Trace.WriteTo], or in the call/return text
// format of Violin and LiMo, and tells them apart by content. An error is a [*ParseError] that
// calls the input name. The formats and their limits are described in docs/histories.md.
func ReadTrace(name string, r io.Reader) (*Trace, error) { return ReadOptions{}.ReadTrace(name, r) }

// ReadOptions change how a history file is read. The zero value reads as [ReadTrace] does.
type ReadOptions struct {
	// IgnoreUnknownFields passes over the fields that a record of JSON Lines does not have, and names
	// them in [Trace.Warnings]. They are otherwise an error, since a call with a misspelt "end" would
	// pass for one that never returned.
	IgnoreUnknownFields bool

	_ struct{} // so that options can be added
}

// ReadTrace is the function [ReadTrace], with these options.
func (o ReadOptions) ReadTrace(name string, r io.Reader) (*Trace, error) {
	t := new(Trace)
	h, line, err := format.Read(r, (*storedEvents)(&t.Events), o.IgnoreUnknownFields)
	if err != nil {
		return nil, &ParseError{File: name, Line: line, Err: err}
	}
	t.Spec, t.Abstract, t.Retired, t.terms, t.source = h.Spec, h.Abstract, h.Retired, h.Terms, h.Source
	if len(t.Events) == 0 {
		t.Events = nil
	}
	t.Edges = mapped(h.Edges, func(e format.Edge) Edge { return Edge{From: EventID(e.From), To: EventID(e.To), At: e.At} })
	if v := h.Violation; v != nil {
		t.Violation = &Violation{
			Rule: Rule(v.Rule), Detail: v.Detail, Expected: v.Expected, Actual: v.Actual, File: v.File,
			Events: mapped(v.Events, loadedEvent), Cycle: mapped(v.Cycle, loadedEvent), Linearization: mapped(v.Linearization, loadedEvent),
			Trace: t, cause: v.Cause, footers: v.Notes,
		}
	}
	return t, nil
}

// EventName returns what t's file calls an event. If the file has names such as "req-7" for
// identifiers, the events are numbered from 1 and this gives the names back. Otherwise it is the number.
func (t *Trace) EventName(id EventID) string {
	name, _ := t.source.IDName(uint64(id))
	return name
}

// ClientName is [Trace.EventName] for a client. Clients with names are numbered from 0.
func (t *Trace) ClientName(client int) string {
	name, _ := t.source.ClientName(client)
	return name
}

// Warnings returns what was passed over or left in doubt when t was read, such as a last line that
// may be cut short. The report of a violation that [Trace.Check] finds ends with them.
func (t *Trace) Warnings() []string { return slices.Clone(t.source.Warnings) }

// WriteTo writes t, with its violation, as JSON Lines that [ReadTrace] reads back, in the oldest
// version of the format that can hold it. Bytes that are not UTF-8 become escapes such as \xff. It
// fails rather than write a file that is past the limits.
func (t *Trace) WriteTo(w io.Writer) (n int64, err error) {
	h := &format.History{Spec: t.Spec, Terms: t.terms, Abstract: t.Abstract, Retired: t.Retired, Source: t.source, Events: (*storedEvents)(&t.Events)}
	h.Edges = mapped(t.Edges, func(e Edge) format.Edge { return format.Edge{From: uint64(e.From), To: uint64(e.To), At: e.At} })
	if v := t.Violation; v != nil {
		h.Violation = &format.Violation{
			Rule: string(v.Rule), Detail: v.Detail, Expected: v.Expected, Actual: v.Actual, File: v.File,
			Events: mapped(v.Events, storedEvent), Cycle: mapped(v.Cycle, storedEvent), Linearization: mapped(v.Linearization, storedEvent),
			Cause: v.cause, Notes: v.footers,
		}
	}
	return format.Write(w, h)
}

// WriteFile writes t to the named file, as [Trace.WriteTo] does.
func (t *Trace) WriteFile(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return t.writeAndClose(f)
}

func (t *Trace) writeAndClose(f *os.File) error {
	_, err := t.WriteTo(f)
	return errors.Join(err, f.Close())
}

// storedEvents lets package format read and write a trace's events in place.
type storedEvents []TextEvent

func (s *storedEvents) Len() int                  { return len(*s) }
func (s *storedEvents) At(i int) format.Event     { return storedEvent((*s)[i]) }
func (s *storedEvents) Set(i int, e format.Event) { (*s)[i] = loadedEvent(e) }
func (s *storedEvents) Append(e format.Event)     { *s = append(*s, loadedEvent(e)) }

// Grow leaves the new memory untouched, so that room for which no event comes costs nothing.
func (s *storedEvents) Grow(n int) {
	*s = append(make([]TextEvent, 0, len(*s)+n), *s...)
}

func storedEvent(e TextEvent) format.Event {
	return format.Event{ID: uint64(e.ID), Client: e.Client, Op: string(e.Op), Arg: e.Arg, Result: e.Result, Start: e.Start, End: e.End, Site: e.Site}
}

func loadedEvent(e format.Event) TextEvent {
	return TextEvent{ID: EventID(e.ID), Client: e.Client, Op: Op(e.Op), Arg: e.Arg, Result: e.Result, Start: e.Start, End: e.End, Site: e.Site}
}
