package abshist

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/turns"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// Enabled is true under -tags abshist. Guard ghost code with it, and a release build drops it.
const Enabled = sched.Enabled

// A Monitor holds the abstract history of one structure, and checks it at every commitment point.
// It stops checking at the first violation. Its methods are safe for concurrent use.
//
// Hand it to a structure's WithMonitor option, or to [Watch], [WatchQueue] or [WatchSet] to
// instrument a structure of your own.
type Monitor struct {
	// Fixed by NewMonitor.
	onViolation func(*Violation)
	onCommit    func(Commitment)

	mu        turns.Lock // held for one atomic block; guards the rest
	spec      string     // "" until a structure is watched
	capacity  int        // of a bounded queue
	history   online.History
	violation *Violation

	// What the open block owes to the hooks, which run once it has ended.
	commits    []Commitment
	unreported bool
}

// A MonitorOption configures [NewMonitor].
type MonitorOption func(*Monitor)

// defaultRecent is the default for WithRecent.
const defaultRecent = 128

// NewMonitor returns a monitor that records the first violation for [Monitor.Err].
func NewMonitor(opts ...MonitorOption) *Monitor {
	m := &Monitor{history: online.History{Budget: DefaultBudget, Keep: defaultRecent}}
	for _, opt := range opts {
		opt(m)
	}
	return m
}

// OnViolation has f called once, with the first violation, on the goroutine that found it. The
// monitor is not locked, so f may call its methods or panic.
func OnViolation(f func(*Violation)) MonitorOption {
	return func(m *Monitor) { m.onViolation = f }
}

// OnCommit has f called for each commitment point, on the goroutine that reached it, just after
// its atomic block. The monitor is not locked: calls may overlap, their Tick gives their order,
// and while f blocks the others go on, unless they need a lock of the structure that it holds.
func OnCommit(f func(Commitment)) MonitorOption {
	return func(m *Monitor) { m.onCommit = f }
}

// WithBudget sets how many states [Watch] may visit in one check. The default is [DefaultBudget].
func WithBudget(states int) MonitorOption {
	mustBePositive("WithBudget", states)
	return func(m *Monitor) { m.history.Budget = states }
}

// WithRecent sets how many completed events stay in memory for reports and snapshots after the
// check is done with them. The default is 128.
func WithRecent(events int) MonitorOption {
	mustBePositive("WithRecent", events)
	return func(m *Monitor) { m.history.Keep = events }
}

func mustBePositive(option string, n int) {
	if n < 1 {
		panic(fmt.Sprintf("abshist: %s(%d): pass 1 or more", option, n))
	}
}

// Err returns the first violation as a [*Violation], or nil.
func (m *Monitor) Err() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.violation == nil {
		return nil
	}
	return m.violation
}

// Stats counts what a monitor has seen.
type Stats struct {
	Events    int64 // events started so far
	Completed int64 // of those, how many have their result
	Withdrawn int64 // of those, how many ended without taking effect
	Edges     int64 // edges committed that were not plainly implied; those to all untaken enqueues count as one
	Retained  int   // events in memory now
}

// Stats returns the current counts. Without the build tag the structures leave them at zero.
func (m *Monitor) Stats() Stats {
	m.mu.Lock()
	defer m.mu.Unlock()
	h := &m.history
	return Stats{Events: h.Started, Completed: h.Completed, Withdrawn: h.Withdrawn, Edges: h.Edges, Retained: h.Order.Retained()}
}

// A CommitKind is a kind of commitment point.
type CommitKind string

// The paper's three kinds of commitment point, and the end of a call that took no effect.
const (
	CommitStart    CommitKind = "start"
	CommitEdge     CommitKind = "edge"
	CommitComplete CommitKind = "complete"
	CommitWithdraw CommitKind = "withdraw"
)

// A Commitment describes one commitment point to an [OnCommit] hook.
type Commitment struct {
	Kind  CommitKind
	Tick  uint64
	Event TextEvent // for an edge, its target
	From  EventID   // for an edge, its source
}
