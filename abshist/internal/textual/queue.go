package textual

import (
	"strconv"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A Queue is the state of a queue that can be closed.
type Queue struct {
	Values []string
	Closed bool
}

// A QueueArg is what a call brings to a queue.
type QueueArg struct {
	Value string
	// NoRoom grants that the queue is full, for a refusal that no state can account for: the
	// capacity is loose, or not known.
	NoRoom bool
	// Tells is true for a dequeue that tells a closed queue from an empty one, as not all do.
	Tells bool
}

// Apply performs an operation on a queue of this capacity, or 0 for no bound, and returns the text of
// its result.
func (q *Queue) Apply(capacity int, op string, arg QueueArg) string {
	switch {
	case op == model.Close:
		q.Closed = true
	case op == model.Drained:
		return strconv.FormatBool(q.Closed && len(q.Values) == 0)
	case op == model.Enqueue && q.Closed:
		return model.Closed
	case op == model.Enqueue && (arg.NoRoom || capacity > 0 && len(q.Values) >= capacity):
		return model.Full
	case op == model.Enqueue:
		q.Values = append(q.Values, arg.Value)
	case len(q.Values) > 0:
		first := q.Values[0]
		q.Values = q.Values[1:]
		return first
	case q.Closed && arg.Tells:
		return model.Closed
	default:
		return model.Empty
	}
	return ""
}
