package abshist

import (
	"cmp"
	"runtime"
	"slices"
	"strconv"
)

// A Site is the place of a call in the source. The zero Site is unknown.
type Site uintptr

// Caller returns the site of a call on the stack, with skip as for runtime.Caller: in an exported
// method, Caller(1) is the user's call of that method.
func Caller(skip int) Site {
	var pc [1]uintptr
	runtime.Callers(skip+2, pc[:])
	return Site(pc[0])
}

// String returns file:line, or "" if the site is unknown.
func (s Site) String() string {
	if s == 0 {
		return ""
	}
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return frame.File + ":" + strconv.Itoa(frame.Line)
}

// Snapshot returns a copy of the retained history: what is live, and the recent past. After a
// violation it returns the history as it stood then. The structure waits while it is copied.
func (m *Monitor) Snapshot() *Trace {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.violation == nil {
		return m.snapshot()
	}
	t := *m.violation.Trace
	t.Events, t.Edges = slices.Clone(t.Events), slices.Clone(t.Edges)
	return &t
}

func (m *Monitor) snapshot() *Trace {
	t := &Trace{Spec: m.spec, Abstract: true}
	t.Retired = uint64(m.stats.Events - m.stats.Withdrawn - int64(m.order.retained))
	t.Events = make([]TextEvent, 0, m.order.retained)
	for n := m.order.newest; n != nil; n = n.prev {
		if slices.ContainsFunc(n.preds, func(l link) bool { return l.from.retired() }) {
			m.order.compact(n)
		}
		t.Events = append(t.Events, n.text())
		for _, l := range n.preds {
			t.Edges = append(t.Edges, Edge{From: l.from.id, To: n.id, At: l.at})
		}
	}
	slices.Reverse(t.Events)
	slices.SortStableFunc(t.Edges, func(a, b Edge) int { return cmp.Compare(a.At, b.At) })
	packLanes(t.Events) // goroutines have no identity, so lanes stand in for clients
	return t
}

func (n *node) text() TextEvent {
	e := TextEvent{ID: n.id, Start: n.start, End: n.end, Site: n.site.String()}
	e.Op, e.Arg, e.Result = n.payload.describe()
	if !n.completed() {
		e.Result = ""
	}
	return e
}

func texts(nodes ...*node) []TextEvent {
	events := make([]TextEvent, len(nodes))
	for i, n := range nodes {
		events[i] = n.text()
	}
	return events
}

// describeText is the describer for a history that is text already.
func describeText(_ Op, arg, result string) (argText, resultText string) { return arg, result }
