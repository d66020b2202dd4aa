package format

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// A History is what a file holds.
type History struct {
	Spec      string
	Terms     model.Terms
	Abstract  bool
	Retired   uint64
	Events    Events
	Edges     []Edge
	Violation *Violation // or nil
	Source    Source
}

// An Event is an operation as text, with "" for no argument or result.
type Event struct {
	ID              uint64
	Client          int
	Op, Arg, Result string
	Start, End      uint64 // End is 0 if the event is uncompleted
	Site            string
}

// Completed reports whether e has its result.
func (e *Event) Completed() bool { return e.End != 0 }

// Events is a list that the caller keeps in a type of its own, so that a long history is in memory
// only once.
type Events interface {
	Len() int
	At(i int) Event
	Set(i int, e Event)
	Append(e Event)
	Grow(n int)
}

// An Edge orders two events, which it names by identifier, from the tick At.
type Edge struct{ From, To, At uint64 }

// A Violation is a stored report.
type Violation struct {
	Rule, Detail, Expected, Actual, File string
	Events, Cycle, Linearization         []Event
	Notes                                []string
	Cause                                error // a file keeps its text, and whether it is model.ErrBudget
}
