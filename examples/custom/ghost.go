//go:build abshist

package main

import "github.com/commitpoint/commitpoint/abshist"

// ghost builds the stack's abstract history. Its state is guarded by the watcher's lock.
type ghost[T comparable] struct {
	w    *abshist.Watcher[T, abshist.Maybe[T]]
	last *abshist.Call[T, abshist.Maybe[T]] // the event that was served last
}

// event is a request's part of the history.
type event[T comparable] struct {
	call *abshist.Call[T, abshist.Maybe[T]]
}

func (g *ghost[T]) watch(m *abshist.Monitor) { g.w = abshist.Watch(m, abshist.StackSpec[T]()) }

func (g *ghost[T]) lock()   { g.w.Lock() }
func (g *ghost[T]) unlock() { g.w.Unlock() }

// start adds r's event, in a block of its own.
func (g *ghost[T]) start(r *request[T]) {
	site := abshist.Caller(3) // above start, call, and Push or Pop
	g.w.Lock()
	r.event.call = g.w.Start(site, r.op, r.arg)
	g.w.Unlock()
}

// served orders r's event after all that were served before, and completes it. The combiner calls
// it, whoever made the request.
func (g *ghost[T]) served(r *request[T], result abshist.Maybe[T]) {
	g.w.Order(g.last, r.event.call)
	g.w.Complete(r.event.call, result)
	g.last = r.event.call
}

// returns checks that r's caller gets the result that the combiner committed.
func (g *ghost[T]) returns(r *request[T], result abshist.Maybe[T]) {
	g.w.Return(r.event.call, result)
}
