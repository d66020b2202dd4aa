package explore

import (
	"iter"
	"runtime/debug"
	"sync"
)

// A worker is a coroutine that runs one client after another, so that its stack grows
// only once.
type worker struct {
	x      *execution
	client *client

	next   func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
	query  func() // for a client that is paused to run on its stack
	exited bool   // its client called runtime.Goexit, so it can run no other
}

// hire returns a worker that has no client.
func (s *search) hire() *worker {
	if len(s.workers) == 0 {
		return newWorker()
	}
	w := s.workers[len(s.workers)-1]
	s.workers = s.workers[:len(s.workers)-1]
	return w
}

// release takes back a worker whose client has ended.
func (s *search) release(w *worker) {
	const batch = 64 // since each call of dismiss waits for another thread
	if !w.exited {
		s.workers = append(s.workers, w)
	} else if s.exited = append(s.exited, w); len(s.exited) == batch {
		dismiss(s.exited)
		s.exited = nil
	}
}

func newWorker() *worker {
	w := &worker{}
	w.next, w.stop = iter.Pull(w.loop)
	return w
}

func (w *worker) resume() { w.next() }

func (w *worker) pause() {
	for w.yield(struct{}{}); w.query != nil; w.yield(struct{}{}) {
		w.query()
	}
}

// ask runs f on the stack of a client that is paused, and leaves it so.
func (w *worker) ask(f func()) {
	w.query = f
	w.resume()
	w.query = nil
}

// dismiss ends workers whose clients have ended. It does so from goroutines of their own, because
// iter.Pull passes a Goexit on to its caller.
func dismiss(workers []*worker) {
	var stopping sync.WaitGroup
	for _, w := range workers {
		stopping.Go(w.stop)
	}
	stopping.Wait()
}

func (w *worker) loop(yield func(struct{}) bool) {
	w.yield = yield
	defer func() {
		if w.exited {
			w.pause() // hold the Goexit here until dismiss
		}
	}()
	for more := true; more; more = yield(struct{}{}) {
		w.exited = true
		w.runClient()
		w.exited = false
	}
}

func (w *worker) runClient() {
	debug.SetPanicOnFault(true) // the mark that onWorker reads
	returned := false
	defer func() {
		if value := recover(); w.client.released {
			endReleased(value)
		} else {
			w.x.finish(w.client, returned, value)
		}
	}()
	w.client.body()
	returned = true
}

// onWorker reports whether the calling goroutine is a worker. Searches take turns, and so do the
// workers of one, so it is then the running client.
//
// Goroutines have no identity, and looking for runClient on the stack would cost several times what
// the rest of a step does. The panic-on-fault flag is one bit of goroutine-local state that can be
// read back, and that new goroutines do not inherit. It also turns a client's fault into a finding.
func onWorker() bool {
	marked := debug.SetPanicOnFault(false)
	debug.SetPanicOnFault(marked)
	return marked
}
