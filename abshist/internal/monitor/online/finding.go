package online

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
)

// The rules that the online checks name. Package abshist says what each means.
const (
	WellFormed = "well-formed"
	Acyclic    = "acyclic"
	Legal      = "INV_LIN"
	Ordered    = "INV_ORD"
	Capacity   = "capacity"
	Result     = "result"
	Retired    = "retired"
	Undecided  = "undecided"
)

// A Finding is a broken rule.
type Finding struct {
	Rule, Detail string
	Events       []*order.Node // at fault
	Cycle        bool          // Events are the source and the target of an edge that would close a cycle

	// Linearization, if there is one, ends with the event that gave Actual where Expected was due.
	Linearization    []*order.Node
	Expected, Actual string

	Note  string // a further line for the report
	Cause error  // why the check could not finish
}

// Illegal returns the finding for a linearization whose last event should have given expected.
func Illegal(spec string, linearization []*order.Node, expected string) *Finding {
	last := linearization[len(linearization)-1]
	_, _, actual := last.Payload.Describe()
	return &Finding{
		Rule: Legal, Detail: every.Forbidden(spec), Events: []*order.Node{last},
		Linearization: linearization, Expected: expected, Actual: actual,
	}
}

// Report passes f on, unless it is not the first finding.
func (h *History) Report(f *Finding) {
	if !h.failed {
		h.OnFinding(f)
		h.failed = true
	}
}

// Fail reports that a rule is broken, and which events are at fault.
func (h *History) Fail(rule, detail string, nodes ...*order.Node) {
	h.Report(&Finding{Rule: rule, Detail: detail, Events: nodes})
}

// FailRetired reports that a commitment reaches back to events that were let go.
func (h *History) FailRetired(nodes ...*order.Node) {
	h.Fail(Retired, fmt.Sprintf("an event is placed among events that have retired; commit sooner, or keep more than %d with WithRecent", h.Keep), nodes...)
}

// GiveUp reports that a check could not finish.
func (h *History) GiveUp(cause error) {
	h.Report(&Finding{Rule: Undecided, Detail: cause.Error(), Cause: cause})
}

// failCycle reports that b already precedes a, so that the edge a -> b cannot be added.
func (h *History) failCycle(a, b *order.Node) {
	h.Report(&Finding{
		Rule: Acyclic, Events: []*order.Node{a, b}, Cycle: true,
		Detail: fmt.Sprintf("the edge #%d -> #%d closes a cycle: #%[2]d already precedes #%[1]d", a.ID, b.ID),
	})
}

// NodesOf returns the nodes of the events that are not nil.
func NodesOf[E any](events []*E, nodeOf func(*E) *order.Node) []*order.Node {
	var nodes []*order.Node
	for _, e := range events {
		if e != nil {
			nodes = append(nodes, nodeOf(e))
		}
	}
	return nodes
}
