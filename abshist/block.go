package abshist

import (
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A watcher is what the typed watchers share: the monitor, and its atomic blocks.
type watcher struct {
	m *Monitor

	// check examines what the open block has committed. It runs as the block ends.
	check func()
}

// attach claims m for one structure. A nil m stands for a monitor that panics with the report.
func attach(m *Monitor, spec string) watcher {
	if m == nil {
		m = NewMonitor(OnViolation(func(v *Violation) { panic(v) }))
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.history.Keep == 0 {
		panic("abshist: this Monitor was not made by NewMonitor; call abshist.NewMonitor")
	}
	if m.spec != "" {
		panic("abshist: this Monitor already watches a structure (" + m.spec + "); give each structure its own abshist.NewMonitor()")
	}
	if m.spec = spec; spec == "" {
		m.spec = "structure"
	}
	m.history.OnFinding = m.report
	if m.onCommit != nil {
		m.history.OnCommit = m.announce
	}
	return watcher{m: m}
}

// Lock opens an atomic block. Take one shared-memory step inside it, with that step's commitment
// points, and do not wait for another goroutine. A block around a whole operation would check a
// sequential program.
func (w *watcher) Lock() {
	if s := sched.Current(); s != nil {
		s.Enter()
	}
	w.m.mu.Lock()
	w.m.history.Open = true
}

// Unlock checks the history, ends the atomic block and then runs the monitor's hooks.
func (w *watcher) Unlock() {
	live := w.m.history.Live()
	defer w.leave() // a specification or comparator may panic
	if live {
		w.check()
	}
}

func (w *watcher) leave() {
	if s := sched.Current(); s != nil {
		s.Leave()
	}
	w.m.history.Open = false
	w.deliver()
}

// deliver unlocks the monitor, and runs the hooks that are due.
func (w *watcher) deliver() {
	m := w.m
	if m.commits == nil && !m.unreported {
		m.mu.Unlock()
		return
	}
	commits, unreported, v := m.commits, m.unreported, m.violation
	m.commits, m.unreported = nil, false
	m.mu.Unlock()
	for _, c := range commits {
		m.onCommit(c)
	}
	if !unreported {
		return
	}
	if s := sched.Current(); s != nil {
		s.Violation(v)
	}
	if m.onViolation != nil {
		m.onViolation(v)
	}
}

// announce keeps a commitment point for the hook.
func (m *Monitor) announce(kind string, n *order.Node, from uint64) {
	m.commits = append(m.commits, Commitment{Kind: CommitKind(kind), Tick: m.history.Order.Tick(), Event: nodeText(n), From: EventID(from)})
}

// report makes the monitor's violation of its first finding.
func (m *Monitor) report(f *online.Finding) {
	v := &Violation{
		Rule: Rule(f.Rule), Detail: f.Detail, Expected: f.Expected, Actual: f.Actual, cause: f.Cause,
		Events: mapped(f.Events, nodeText), Linearization: mapped(f.Linearization, nodeText), Trace: m.snapshot(),
	}
	if f.Note != "" {
		v.footers = append(v.footers, f.Note)
	}
	if f.Cycle {
		m.showCycle(v, f.Events[0], f.Events[1])
	}
	m.noteHelped(v)
	v.Trace.Violation = v
	v.save()
	m.violation, m.unreported = v, true
}

// noteHelped has v say which of the events that it lists were carried out by another goroutine.
func (m *Monitor) noteHelped(v *Violation) {
	listed := slices.Concat(v.Events, v.Cycle, v.Linearization)
	for n := range m.history.Order.Backward {
		if n.Helped && slices.ContainsFunc(listed, func(e TextEvent) bool { return e.ID == EventID(n.ID) }) {
			v.footers = append(v.footers, fmt.Sprintf("#%d was helped: another goroutine carried it out for its caller", n.ID))
		}
	}
}

// showCycle adds to v the edge a -> b that was refused, and the cycle that it closes.
func (m *Monitor) showCycle(v *Violation, a, b *order.Node) {
	v.Cycle = slices.Clone(v.Events)
	if a.Retired() || b.Retired() {
		return
	}
	v.Trace.Edges = append(v.Trace.Edges, Edge{From: EventID(a.ID), To: EventID(b.ID), At: m.history.Order.Tick() + 1})
	if whole := v.Trace.malformed(describeText); whole != nil && b.End > a.Start {
		v.Cycle = whole.Cycle // the way from b to a is not plain real time, so spell it out
	}
}
