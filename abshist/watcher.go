package abshist

import (
	"fmt"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A watcher is what the typed watchers share: atomic blocks, and the commitment points on untyped
// nodes. After a violation every commitment point does nothing.
type watcher struct {
	m *Monitor

	// check examines what the open block has committed. It runs as the block ends.
	check func()
}

// attach claims m for one structure. A nil m stands for a monitor that panics with the report.
func attach(m *Monitor, spec string, check func()) watcher {
	if m == nil {
		m = NewMonitor(OnViolation(func(v *Violation) { panic(v) }))
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.keep == 0 {
		panic("abshist: this Monitor was not made by NewMonitor; call abshist.NewMonitor")
	}
	if m.spec != "" {
		panic("abshist: this Monitor already watches a " + m.spec + "; give each structure its own abshist.NewMonitor()")
	}
	if m.spec = spec; spec == "" {
		m.spec = "structure"
	}
	return watcher{m: m, check: check}
}

// Lock opens an atomic block. Take one shared-memory step inside it, with that step's commitment
// points, and do not wait for another goroutine. A block around a whole operation would check a
// sequential program.
func (w *watcher) Lock() {
	if s := sched.Current(); s != nil {
		s.Enter()
	}
	w.m.lock()
	w.m.open = true
}

// Unlock checks the history, ends the atomic block and then runs the monitor's hooks.
func (w *watcher) Unlock() {
	live := w.live()
	defer w.leave() // a specification or comparator may panic
	if live {
		w.check()
	}
}

func (w *watcher) leave() {
	if s := sched.Current(); s != nil {
		s.Leave()
	}
	w.m.open = false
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

// live reports whether the monitor is still checking. It panics outside a block.
func (w *watcher) live() bool {
	if !w.m.open {
		panic("abshist: no atomic block is open; put commitment points between the watcher's Lock and Unlock")
	}
	return w.m.violation == nil
}

// start adds n, and reports whether the monitor is still checking.
func (w *watcher) start(n *node, p payload, site Site) bool {
	if !w.live() {
		return false
	}
	w.m.stats.Events++
	n.id, n.payload, n.site = EventID(w.m.stats.Events), p, site
	w.m.order.start(n)
	w.announce(CommitStart, n, 0)
	return true
}

// pending reports whether n may still be completed or withdrawn, and blames the caller if not.
func (w *watcher) pending(n *node) bool {
	if w.live() && (n.completed() || n.withdrawn) {
		w.fail(RuleWellFormed, "an event is completed or withdrawn for the second time", n)
	}
	return w.live()
}

// complete completes a pending n whose payload has its result. The hold that n had as a pending
// event passes to the ring of recent events, so take any other hold first.
func (w *watcher) complete(n *node) {
	m := w.m
	m.order.complete(n)
	m.stats.Completed++
	w.announce(CommitComplete, n, 0)
	if len(m.recent) < m.keep {
		m.recent = append(m.recent, n)
		return
	}
	m.order.release(m.recent[m.oldest])
	m.recent[m.oldest] = n
	if m.oldest++; m.oldest == m.keep {
		m.oldest = 0
	}
}

// withdraw removes a pending n. It is maximal, so nothing else is ordered through it.
func (w *watcher) withdraw(n *node) {
	n.withdrawn = true
	w.m.stats.Withdrawn++
	w.m.order.tick++
	w.announce(CommitWithdraw, n, 0)
	w.release(n)
}

// hold keeps a retained n from retiring until the matching release.
func (w *watcher) hold(n *node)    { n.holds++ }
func (w *watcher) release(n *node) { w.m.order.release(n) }

func (w *watcher) precedes(a, b *node) bool { return w.m.order.precedes(a, b) }

// edge commits to a -> b.
func (w *watcher) edge(a, b *node) {
	switch {
	case !w.live() || plainlyPrecedes(a, b) || b.withdrawn:
	case !a.completed():
		w.fail(RuleWellFormed, detailUncompleted, a, b)
	case a == b || w.precedes(b, a):
		w.failCycle(a, b)
	case b.retired():
		if !w.precedes(a, b) {
			w.failRetired(a, b)
		}
	default:
		w.m.order.link(a, b)
		w.m.stats.Edges++
		w.announce(CommitEdge, b, a.id)
	}
}

func (w *watcher) announce(kind CommitKind, n *node, from EventID) {
	if m := w.m; m.onCommit != nil {
		m.commits = append(m.commits, Commitment{Kind: kind, Tick: m.order.tick, Event: n.text(), From: from})
	}
}

// returned checks the result of n's call as it returns. It is called outside any block, and is no
// step: it reads only what n's commitment points have fixed. verify runs under the lock, unless n
// is uncompleted; it returns whether the result is the committed one and, if not, its text.
func (w *watcher) returned(n *node, verify func() (same bool, actual string)) {
	w.m.lock()
	defer w.deliver()
	if w.m.violation != nil {
		return
	}
	if !n.completed() {
		w.fail(RuleResult, "a call returns before its event is completed", n)
	} else if same, actual := verify(); !same {
		w.report(&Violation{
			Rule: RuleResult, Detail: "a call returns another result than the one it committed",
			Events: texts(n), Expected: n.text().Result, Actual: actual,
		})
	}
}

func (w *watcher) fail(rule Rule, detail string, nodes ...*node) {
	w.report(&Violation{Rule: rule, Detail: detail, Events: texts(nodes...)})
}

func (w *watcher) failRetired(nodes ...*node) {
	w.fail(RuleRetired, fmt.Sprintf("an event is placed among events that have retired; commit sooner, or keep more than %d with WithRecent", w.m.keep), nodes...)
}

// failCycle reports that b already precedes a, so that the edge a -> b cannot be added.
func (w *watcher) failCycle(a, b *node) {
	trace := w.m.snapshot()
	trace.Edges = append(trace.Edges, Edge{From: a.id, To: b.id, At: w.m.order.tick + 1})
	v := &Violation{
		Rule:   RuleAcyclic,
		Detail: fmt.Sprintf("the edge #%d -> #%d closes a cycle: #%[2]d already precedes #%[1]d", a.id, b.id),
		Events: texts(a, b), Cycle: texts(a, b), Trace: trace,
	}
	if a.retired() || b.retired() {
		trace.Edges = trace.Edges[:len(trace.Edges)-1]
	} else if whole := trace.malformed(describeText); whole != nil && b.end > a.start {
		v.Cycle = whole.Cycle // the way from b to a is not plain real time, so spell it out
	}
	w.report(v)
}

// report records v, unless it is not the first violation.
func (w *watcher) report(v *Violation) {
	m := w.m
	if m.violation != nil {
		return
	}
	if v.Trace == nil {
		v.Trace = m.snapshot()
	}
	v.Trace.Violation = v
	v.save()
	m.violation, m.unreported = v, true
}
