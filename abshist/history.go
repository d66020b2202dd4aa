package abshist

import (
	"fmt"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/internal/history/format"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
)

// An Op names an operation of a specification.
type Op string

// The operations of the provided specifications.
const (
	Enqueue  Op = "enqueue"
	Dequeue  Op = "dequeue"
	Insert   Op = "insert"
	Remove   Op = "remove"
	Contains Op = "contains"
	Push     Op = "push"
	Pop      Op = "pop"
	Read     Op = "read"
	Write    Op = "write"
)

// The operations of [MapSpec]. [CASRegisterSpec] has CompareAndSwap too.
const (
	Load             Op = "load"
	Store            Op = "store"
	Delete           Op = "delete"
	Swap             Op = "swap"
	LoadOrStore      Op = "loadorstore"
	LoadAndDelete    Op = "loadanddelete"
	CompareAndSwap   Op = "cas"
	CompareAndDelete Op = "compareanddelete"
)

// Further operations of a queue and of a set, which a [Monitor] records and [Trace.Check] judges.
const (
	Close   Op = "close"
	Drained Op = "drained"

	Min     Op = "min"
	Max     Op = "max"
	Floor   Op = "floor"
	Ceiling Op = "ceiling"
	PopMin  Op = "popmin"
	PopMax  Op = "popmax"
)

// An EventID identifies an event within its history.
type EventID uint64

// An Event records one operation, with an argument of type A and a result of type R.
type Event[A, R any] struct {
	ID     EventID
	Client int // the thread that called, or for a Monitor a lane on which no two events overlap
	Op     Op
	Arg    A
	Result R // meaningful once the event is completed

	// Start and End are ticks of the history's logical clock, which starts at 1. End is 0 while
	// the event is uncompleted.
	Start, End uint64

	Site string // file:line of the call, if known
}

// Completed reports whether e has its result.
func (e Event[A, R]) Completed() bool { return e.End != 0 }

// modelEvents returns events as the engines take them.
func modelEvents[A, R any](events []Event[A, R]) []model.Event[A, R] {
	list := make([]model.Event[A, R], len(events))
	for i := range events {
		e := &events[i]
		list[i] = model.Event[A, R]{Op: string(e.Op), Arg: e.Arg, Result: e.Result, Start: e.Start, End: e.End}
	}
	return list
}

// An Edge commits to ordering one event before another.
type Edge struct {
	From, To EventID
	At       uint64 // the tick at which it was committed
}

// A History is a partially ordered set of events. The order is the transitive closure of Edges and
// of real time: a completed event precedes each event that starts after its End.
//
// The zero value is an empty history. Grow it with the paper's three kinds of commitment point
// (Start, Order and Complete) or fill in its fields, but do not mix the two. It is not safe for
// concurrent use; a [Monitor] is.
type History[A, R any] struct {
	Events []Event[A, R]
	Edges  []Edge

	tick   uint64
	terms  model.Terms   // only in a Trace
	source format.Source // only in a Trace that was read
}

// Start adds an uncompleted event, ordered after every completed one.
func (h *History[A, R]) Start(client int, op Op, arg A) EventID {
	h.tick++
	id := EventID(len(h.Events) + 1)
	h.Events = append(h.Events, Event[A, R]{ID: id, Client: client, Op: op, Arg: arg, Start: h.tick})
	return id
}

// Order adds an edge.
func (h *History[A, R]) Order(from, to EventID) {
	h.tick++
	h.Edges = append(h.Edges, Edge{From: from, To: to, At: h.tick})
}

// Complete gives an event its result. It panics unless Start returned id and the event is
// uncompleted.
func (h *History[A, R]) Complete(id EventID, result R) {
	if id < 1 || id > EventID(len(h.Events)) || h.Events[id-1].ID != id || h.Events[id-1].Completed() {
		panic(fmt.Sprintf("abshist: Complete(%d): no such uncompleted event; pass an ID from Start, once", id))
	}
	h.tick++
	h.Events[id-1].Result, h.Events[id-1].End = result, h.tick
}

// WellFormed returns a [*Violation] unless identifiers are distinct, the order is acyclic and only
// maximal events are uncompleted.
func (h *History[A, R]) WellFormed() error {
	if v := h.malformed(describeAny[A, R]); v != nil {
		return v
	}
	return nil
}

// Linearizations returns every total order of the completed events that contains the history's
// order. There can be factorially many. The error is WellFormed's, or wraps [ErrBudget] for a
// history of more than 16,384 events.
func (h *History[A, R]) Linearizations() (iter.Seq[[]Event[A, R]], error) {
	events, order, err := h.completed(describeAny[A, R])
	if err != nil {
		return nil, err
	}
	return func(yield func([]Event[A, R]) bool) {
		for indexes := range order.Linearizations {
			if !yield(pickEvents(events, indexes)) {
				return
			}
		}
	}, nil
}

func (h *History[A, R]) graph() *every.Graph {
	g := &every.Graph{Events: make([]every.Span, len(h.Events)), Edges: make([]every.Edge, len(h.Edges))}
	for i, e := range h.Events {
		g.Events[i] = every.Span{ID: uint64(e.ID), Start: e.Start, End: e.End}
	}
	for i, edge := range h.Edges {
		g.Edges[i] = every.Edge{From: uint64(edge.From), To: uint64(edge.To)}
	}
	return g
}

// malformed returns what makes h ill-formed, or nil.
func (h *History[A, R]) malformed(describe describer[A, R]) *Violation {
	flaw := h.graph().Flaw()
	if flaw == nil {
		return nil
	}
	v := &Violation{Rule: RuleWellFormed, Detail: flaw.Detail}
	for _, i := range flaw.Events {
		v.Events = append(v.Events, describe.event(h.Events[i]))
	}
	if flaw.Cycle {
		v.Rule, v.Cycle = RuleAcyclic, v.Events
	}
	return v
}

// completed returns the completed events of a well-formed history, and their order.
func (h *History[A, R]) completed(describe describer[A, R]) ([]Event[A, R], every.Poset, error) {
	if v := h.malformed(describe); v != nil {
		return nil, nil, v
	}
	indexes, order, err := h.graph().Completed()
	return pickEvents(h.Events, indexes), order, err
}
