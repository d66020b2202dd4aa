package verdict

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// A Reply is the result of an operation of a [FullQueue]. For Drained, OK is the answer.
type Reply[V any] struct {
	model.Maybe[V]
	Refusal string // model.Full, model.Closed or ""
}

// A FullQueue is the machine of a queue with all that one can have: a capacity, Close and Drained. If
// its terms are loose it allows every refusal for want of room, and leaves those to Decide.
type FullQueue[V comparable] struct {
	model.Terms
	// Horizon, unless it is 0, is how many values can reach the front: one more than a history dequeues.
	// The later ones are kept as the zero value, so that their orders are one state.
	Horizon int
}

// A QueueState is a state of a [FullQueue].
type QueueState[V any] struct {
	values listState[V]
	closed bool
}

func (FullQueue[V]) list() sharedList[V] { return sharedList[V]{} }

// Init returns the empty queue.
func (q FullQueue[V]) Init() QueueState[V] { return QueueState[V]{values: q.list().Init()} }

// Hash returns the same number for equal states.
func (FullQueue[V]) Hash(s QueueState[V]) uint64 { return s.values.hash }

// Equal reports whether two states are the same.
func (q FullQueue[V]) Equal(a, b QueueState[V]) bool {
	return a.closed == b.closed && q.list().Equal(a.values, b.values)
}

// Apply performs an operation.
func (q FullQueue[V]) Apply(s QueueState[V], op string, arg V) (QueueState[V], Reply[V], error) {
	var r Reply[V]
	switch drained := s.closed && s.values.size == 0; {
	case op == model.Close:
		s.closed = true
	case op == model.Drained:
		r.OK = drained
	case op == model.Enqueue && s.closed, op == model.Dequeue && drained:
		r.Refusal = model.Closed
	case op == model.Enqueue && q.Capacity > 0 && s.values.size >= q.Capacity:
		r.Refusal = model.Full
	case op == model.Enqueue:
		if q.Horizon > 0 && s.values.newest.position >= q.Horizon {
			arg = *new(V)
		}
		s.values = q.list().add(s.values, arg)
	default:
		s.values, r.Maybe = q.list().take(s.values)
	}
	return s, r, nil
}

// Judge also allows a dequeue to find a drained queue empty, since not all tell the two apart.
func (q FullQueue[V]) Judge(s QueueState[V], op string, arg V, result Reply[V]) (QueueState[V], bool) {
	switch {
	case op == model.Enqueue && result.Refusal == model.Full && q.Loose:
		return s, !s.closed
	case op == model.Dequeue && result == Reply[V]{}:
		return s, s.values.size == 0
	}
	next, due, _ := q.Apply(s, op, arg)
	return next, model.Equal(due, result)
}

// moves reports whether e adds or removes a value, or may have.
func moves[V any](e *model.Event[V, Reply[V]]) bool {
	return e.Op == model.Enqueue && e.Result.Refusal == "" || e.Op == model.Dequeue && (e.Result.OK || !e.Completed())
}

// Reads reports whether e changes no state in which it is legal.
func (FullQueue[V]) Reads(e *model.Event[V, Reply[V]]) bool {
	return e.Completed() && !moves(e) && e.Op != model.Close
}

// Alike reports whether two events can change places from s on, without making an order more or less legal.
// The value of an enqueue does not matter once all that are dequeued have gone in.
func (q FullQueue[V]) Alike(s QueueState[V], a, b *model.Event[V, Reply[V]]) bool {
	stays := q.Horizon > 0 && s.values.newest.position >= q.Horizon-1
	return a.Op == b.Op && a.Result == b.Result && (stays || a.Arg == b.Arg)
}
