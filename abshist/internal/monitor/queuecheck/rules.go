package queuecheck

// This file has the usual commitment points of a queue. The check reads only the order that results.

// Take commits the step at which the dequeue d removes the value of the enqueue e.
func (w *Checker[T]) Take(d, e *Event[T]) {
	if !w.is(enqueue, e) {
		return
	}
	previous := w.now.before
	w.CompleteDequeue(d, e)
	w.Order(e, d)
	w.Order(previous, d)
	for _, f := range w.refusals {
		w.Order(f, d)
	}
	w.h.EdgeToAll(&e.node)
}

// Mark notes the instant at which the dequeue z may turn out to have found the queue empty: in a
// two-pass check, the instant between the passes.
func (w *Checker[T]) Mark(z *Event[T]) {
	if w.isPending(dequeue, z) {
		z.unmark()
		z.mark = w.now
		z.mark.use(1)
	}
}

// Empty commits the dequeue z to the result "empty" at its mark, or now if it has none.
func (w *Checker[T]) Empty(z *Event[T]) {
	if !w.isPending(dequeue, z) {
		return
	}
	at := z.mark
	if at == nil {
		at = w.now
	}
	w.emptyAt(at, z)
}

func (w *Checker[T]) emptyAt(at *mark[T], z *Event[T]) {
	z.unmark()
	w.finish(z)
	w.Order(at.before, z)
	if at.after != nil {
		w.Order(z, at.after.partner) // which precedes the others, by its Take
	} else {
		w.h.EdgeToAll(&z.node)
	}
}

// Close adds a close that starts and completes now.
func (w *Checker[T]) Close(site uintptr) *Event[T] {
	c := w.start(site, &Event[T]{kind: closing})
	if w.h.Live() {
		if w.close == nil {
			w.close = c
			c.node.Hold()
		}
		w.finish(c)
	}
	return c
}

// Closed commits the enqueue or dequeue e to the result "closed".
func (w *Checker[T]) Closed(e *Event[T]) {
	if e != nil && e.kind == dequeue {
		w.exhausted(e)
	} else if w.isPending(enqueue, e) {
		w.refuse(e, closed)
		w.Order(w.close, e)
	}
}

// Drained adds a call that finds the queue closed and empty, and starts and completes now.
func (w *Checker[T]) Drained(site uintptr) *Event[T] {
	z := w.start(site, &Event[T]{kind: drained})
	w.exhausted(z)
	return z
}

func (w *Checker[T]) exhausted(z *Event[T]) {
	if w.h.Pending(&z.node) {
		z.refusal = closed
		w.emptyAt(w.now, z)
		w.Order(w.close, z)
	}
}
