package explore

import (
	"iter"
	"runtime/debug"
)

// A worker is a coroutine that runs one client in each run of a search, so that its stack grows
// only once.
type worker struct {
	x      *execution
	client *client

	next   func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
	exited bool // its client called runtime.Goexit, so it can run no other
}

// worker returns the search's i-th worker. Ask for them in order.
func (s *search) worker(i int) *worker {
	if i == len(s.workers) {
		s.workers = append(s.workers, newWorker())
	} else if s.workers[i].exited {
		s.workers[i].dismiss()
		s.workers[i] = newWorker()
	}
	return s.workers[i]
}

func newWorker() *worker {
	w := &worker{}
	w.next, w.stop = iter.Pull(w.loop)
	return w
}

func (w *worker) resume() { w.next() }
func (w *worker) pause()  { w.yield(struct{}{}) }

// dismiss ends a worker whose client has ended. It does so from a goroutine of its own, because
// iter.Pull passes a Goexit on to its caller.
func (w *worker) dismiss() {
	done := make(chan struct{})
	go func() {
		defer close(done)
		w.stop()
	}()
	<-done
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
	defer func() { w.x.finish(w.client, returned, recover()) }()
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
