package abshist

import (
	"cmp"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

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
	h := &m.history
	t := &Trace{Spec: m.spec, Abstract: true}
	t.terms.Capacity = m.capacity
	t.Retired = uint64(h.Started - h.Withdrawn - int64(h.Order.Retained()))
	t.Events = make([]TextEvent, 0, h.Order.Retained())
	for n := range h.Order.Backward {
		t.Events = append(t.Events, nodeText(n))
		for from, at := range n.Edges {
			t.Edges = append(t.Edges, Edge{From: EventID(from.ID), To: EventID(n.ID), At: at})
		}
	}
	slices.Reverse(t.Events)
	slices.SortStableFunc(t.Edges, func(a, b Edge) int { return cmp.Compare(a.At, b.At) })
	var lanes ticks.Lanes // goroutines have no identity, so lanes stand in for clients
	for i, e := range t.Events {
		t.Events[i].Client = lanes.Place(e.Start, e.End)
	}
	return t
}

func nodeText(n *order.Node) TextEvent {
	op, arg, result := n.Payload.Describe()
	if !n.Completed() {
		result = ""
	}
	return TextEvent{ID: EventID(n.ID), Op: Op(op), Arg: arg, Result: result, Start: n.Start, End: n.End, Site: Site(n.Site).String()}
}
