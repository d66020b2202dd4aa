package queuecheck

// A mark is a place between two successful dequeues, at which pending dequeues may turn out to have
// found the queue empty. They share it, and pin the dequeues on either side.
type mark[T any] struct {
	before, after *Event[T] // nil where there is none, or none yet
	users         int32
}

// pass notes that the successful dequeue d comes next, and returns the place after it.
func (m *mark[T]) pass(d *Event[T]) *mark[T] {
	if m.users == 0 {
		m.before = d
		return m
	}
	m.after, d.pins = d, m.users
	return &mark[T]{before: d}
}

func (m *mark[T]) use(n int32) {
	m.users += n
	for _, d := range [...]*Event[T]{m.before, m.after} {
		if d != nil {
			d.pins += n
		}
	}
}

func (z *Event[T]) unmark() {
	if z.mark != nil {
		z.mark.use(-1)
		z.mark = nil
	}
}
