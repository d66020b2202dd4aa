package queue

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"weak"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// A watcher spares a line's calls the select on their context, which costs as much as parking does.
// If one context keeps coming back, the line has it ring the sleepers when it is done, and calls
// with that context park on their bell alone.
type watcher struct {
	sample step.Pointer[<-chan struct{}] // the Done channel of a recent call
	watch  step.Pointer[watch]
}

// A watch is a line's registration with a context. The context holds the line only weakly, and the
// line's cleanup holds the watch only weakly, so neither keeps a queue alive.
type watch struct {
	done    <-chan struct{}
	stop    func() bool
	cleanup runtime.Cleanup
}

// sampleEvery is about how many selects it takes to cost what a watch does.
const sampleEvery = 8

// watches reports whether the line watches done.
func (l *watcher) watches(done <-chan struct{}) bool {
	if step.Exploring() {
		return false
	}
	w := l.watch.Load()
	return w != nil && w.done == done
}

// unwatched returns done, or nil if the line watches it.
func (l *watcher) unwatched(done <-chan struct{}) <-chan struct{} {
	if done == nil || l.watches(done) {
		return nil
	}
	return done
}

// considerWatching watches ctx once two samples in a row have been of it.
func (l *line[T]) considerWatching(ctx context.Context) {
	if step.Exploring() || rand.Uint32()%sampleEvery != 0 {
		return
	}
	done := ctx.Done()
	if sample := l.sample.Swap(&done); sample == nil || *sample != done || !l.letGo() {
		return
	}
	w, ref, probe := &watch{done: done}, weak.Make(l), &probe{Context: ctx}
	w.stop = context.AfterFunc(probe, func() {
		if l := ref.Value(); l != nil {
			l.unwatch(w)
		}
	})
	if probe.foreign {
		return
	}
	w.cleanup = runtime.AddCleanup(l, func(ref weak.Pointer[watch]) {
		if w := ref.Value(); w != nil {
			w.stop()
		}
	}, weak.Make(w))
	if !l.watch.CompareAndSwap(nil, w) {
		w.end()
	} else if ctx.Err() != nil {
		l.unwatch(w)
	}
}

// letGo ends the line's watch, unless calls may be relying on it. It reports whether there is none.
func (l *line[T]) letGo() bool {
	if step.Exploring() {
		return false
	}
	w := l.watch.Load()
	if w != nil && !l.occupied() {
		l.unwatch(w)
		return true
	}
	return w == nil
}

// dropWatch ends the line's watch, if it has one.
func (l *line[T]) dropWatch() {
	if !step.Exploring() {
		if w := l.watch.Load(); w != nil {
			l.unwatch(w)
		}
	}
}

// unwatch takes w from the line, and wakes the sleepers, who then select for themselves.
func (l *line[T]) unwatch(w *watch) {
	mine := l.watch.CompareAndSwap(w, nil)
	l.rouse(0, math.MaxInt)
	if mine {
		w.end()
	}
}

func (w *watch) end() {
	w.stop()
	w.cleanup.Stop()
}

// A probe finds out whether a context is of another package's making. To watch such a one,
// context.AfterFunc would start a goroutine, were it not offered this method.
type probe struct {
	context.Context
	foreign bool
}

func (p *probe) AfterFunc(func()) (stop func() bool) {
	p.foreign = true
	return func() bool { return false }
}
