package main

import (
	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// A Stack is a flat-combining stack. A call publishes a request, and whichever caller holds the
// lock, the combiner, serves all that are published. So one goroutine completes another's operation.
type Stack[T comparable] struct {
	ghost     ghost[T]
	published step.Pointer[request[T]] // the requests that no combiner has taken, newest first
	combiner  step.Mutex
	items     []T // guarded by combiner

	// doneTooSoon plants a bug: the combiner marks a request done before it writes the result.
	doneTooSoon bool
}

// A request is one call of Push or Pop.
type request[T comparable] struct {
	event  event[T]
	op     abshist.Op
	arg    T
	next   *request[T]
	result step.Pointer[T] // what a pop removed, or nil
	done   step.Bool       // the caller may read result
}

// NewStack returns an empty stack. Under -tags abshist m checks it; a nil m panics at a violation.
func NewStack[T comparable](m *abshist.Monitor) *Stack[T] {
	s := &Stack[T]{}
	s.ghost.watch(m)
	return s
}

// Push adds v.
func (s *Stack[T]) Push(v T) { s.call(&request[T]{op: abshist.Push, arg: v}) }

// Pop removes the newest value, and reports whether there was one.
func (s *Stack[T]) Pop() (T, bool) {
	result := s.call(&request[T]{op: abshist.Pop})
	return result.Value, result.OK
}

func (s *Stack[T]) call(r *request[T]) abshist.Maybe[T] {
	s.ghost.start(r)
	for {
		r.next = s.published.Load()
		if s.published.CompareAndSwap(r.next, r) {
			break
		}
	}
	for !r.done.Load() {
		if s.combiner.TryLock() {
			s.combine()
			s.combiner.Unlock()
		} else {
			step.Spin()
		}
	}
	result := maybe(r.result.Load())
	s.ghost.returns(r, result)
	return result
}

// combine serves every published request. The caller holds s.combiner.
func (s *Stack[T]) combine() {
	for r := s.published.Swap(nil); r != nil; r = r.next {
		result := s.apply(r)
		if s.doneTooSoon {
			r.done.Store(true)
		}
		s.ghost.lock()
		r.result.Store(result)
		s.ghost.served(r, maybe(result))
		s.ghost.unlock()
		r.done.Store(true)
	}
}

// apply is the sequential stack.
func (s *Stack[T]) apply(r *request[T]) *T {
	if r.op == abshist.Push {
		s.items = append(s.items, r.arg)
		return nil
	}
	last := len(s.items) - 1
	if last < 0 {
		return nil
	}
	top := s.items[last]
	clear(s.items[last:])
	s.items = s.items[:last]
	return &top
}

func maybe[T any](p *T) abshist.Maybe[T] {
	if p == nil {
		return abshist.Maybe[T]{}
	}
	return abshist.Some(*p)
}
