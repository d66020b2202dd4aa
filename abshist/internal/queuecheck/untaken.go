package queuecheck

import "github.com/commitpoint/commitpoint/abshist/internal/order"

// untaken holds the started enqueues whose value no dequeue has taken.
//
// Completed ones sit in lanes: chains in which each precedes the next. To precede them all is to
// precede the first of each lane, and there are only about as many lanes as enqueues overlap.
type untaken[T any] struct {
	loose []*Event[T] // uncompleted, or completed in the open block; index is the place here
	lanes []lane[T]   // index is the lane; a lane may be empty, but not the last one
}

type lane[T any] struct {
	first, last *Event[T]
}

func (u *untaken[T]) add(e *Event[T]) {
	e.index = int32(len(u.loose))
	u.loose = append(u.loose, e)
}

// file moves a completed enqueue to the first lane that it can extend.
func (u *untaken[T]) file(e *Event[T]) {
	u.remove(e)
	i := 0
	for i < len(u.lanes) && u.lanes[i].last != nil && !order.PlainlyPrecedes(&u.lanes[i].last.node, &e.node) {
		i++
	}
	if i == len(u.lanes) {
		u.lanes = append(u.lanes, lane[T]{})
	}
	l := &u.lanes[i]
	e.index, e.inLane, e.ahead = int32(i), true, l.last
	if l.last == nil {
		l.first = e
	} else {
		l.last.behind = e
	}
	l.last = e
}

func (u *untaken[T]) remove(e *Event[T]) {
	if !e.inLane {
		last := len(u.loose) - 1
		u.loose[last].index = e.index
		u.loose[e.index] = u.loose[last]
		u.loose[last] = nil
		u.loose = u.loose[:last]
		return
	}
	l := &u.lanes[e.index]
	if e.ahead == nil {
		l.first = e.behind
	} else {
		e.ahead.behind = e.behind
	}
	if e.behind == nil {
		l.last = e.ahead
	} else {
		e.behind.ahead = e.ahead
	}
	e.ahead, e.behind, e.inLane = nil, nil, false
	for len(u.lanes) > 0 && u.lanes[len(u.lanes)-1].first == nil {
		u.lanes = u.lanes[:len(u.lanes)-1]
	}
}
