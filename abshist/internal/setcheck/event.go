package setcheck

import (
	"strconv"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// An Event is a call on one key, or an ordered call: one that reads a range of keys.
type Event[K any] struct {
	node order.Node
	key  K // the argument, if there is one
	op   string
	kind

	// state is that of the argument while the event is pending. From then on it is that of the key
	// which the event changed or found, and may be gone. An ordered call may have none.
	state *setKey[K]

	found     *Event[K] // of an ordered call: the insert that added the key which it returns
	removedBy *Event[K] // of a successful insert: the successful remove or pop that completed next
	result    bool      // of an ordered call: it returns a key
	shed      bool      // it left its key's window while a pending call still overlapped it
	logged    bool      // it is in the log
	late      bool      // it had to be a barrier when it completed
	barrier   bool      // it is known to follow every event that was logged before it
}

// A kind is what the check needs to know of an operation.
type kind struct {
	keyed         bool // it has an argument
	adds, removes bool // if its result is true

	// An ordered call goes from its argument, or else from an end of the set, to the first key in its direction.
	ordered   bool
	direction direction
}

func kindOf(op string) (k kind, known bool) {
	switch op {
	case model.Insert, model.Remove, model.Contains:
		return kind{keyed: true, adds: op == model.Insert, removes: op == model.Remove}, true
	case model.Min, model.Ceiling, model.PopMin:
		return kind{keyed: op == model.Ceiling, removes: op == model.PopMin, ordered: true, direction: up}, true
	case model.Max, model.Floor, model.PopMax:
		return kind{keyed: op == model.Floor, removes: op == model.PopMax, ordered: true, direction: down}, true
	}
	return kind{}, false
}

// Describe implements [order.Payload].
func (c *Event[K]) Describe() (op, arg, result string) {
	if c.keyed {
		arg = shallow.Text(&c.key)
	}
	switch {
	case !c.ordered:
		return c.op, arg, strconv.FormatBool(c.result)
	case c.found == nil:
		return c.op, arg, model.Empty
	default:
		return c.op, arg, shallow.Text(&c.found.key)
	}
}

// added reports whether c is a successful insert. It may be nil.
func (c *Event[K]) added() bool { return c != nil && c.adds && c.result }

// changes reports whether a completed c is an update of k. Any other event in k's window is a read.
func (c *Event[K]) changes(k *setKey[K]) bool {
	return c.state == k && c.result && (c.adds || c.removes)
}

// needs reports whether k must be present just before a completed c.
func (c *Event[K]) needs(k *setKey[K]) bool { return c.state == k && c.result != c.adds }

// on returns the call on k alone that a completed c amounts to.
func (c *Event[K]) on(k *setKey[K]) model.Event[struct{}, bool] {
	switch {
	case !c.ordered:
		return model.Event[struct{}, bool]{Op: c.op, Result: c.result}
	case c.changes(k):
		return model.Event[struct{}, bool]{Op: model.Remove, Result: true}
	default:
		return model.Event[struct{}, bool]{Op: model.Contains, Result: c.needs(k)}
	}
}
