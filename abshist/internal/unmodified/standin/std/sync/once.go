package sync

import (
	"sync"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

type once struct{ real sync.Once }

// doing has the Onces whose function a client is running. One that was cut short by the end of the
// run has not been done.
var doing = run.Table[*once, bool]{Undo: func(_ sched.Host, o *once, doing *bool) {
	if *doing {
		*o = once{}
	}
}}

func (o *once) Do(f func()) {
	h := sched.Hosting()
	if h == nil {
		o.real.Do(f)
		return
	}
	busy := doing.Of(h, o)
	step(h, "Do", o, func() bool { return !*busy })
	effect := sched.Read
	o.real.Do(func() {
		*busy, effect = true, sched.Wrote
		h.Hold(address(o))
		defer func() {
			step(h, "end of Do", o, nil)
			h.Release(address(o))
			*busy = h.Over()
		}()
		f()
	})
	h.After(effect)
}

// OnceFunc is sync.OnceFunc.
func OnceFunc(f func()) func() {
	var (
		o        once
		returned bool
		failure  any
	)
	return func() {
		o.Do(func() {
			defer func() {
				if !returned {
					failure = recover()
					panic(failure) // from here, so that the first caller has f's stack
				}
			}()
			f()
			f, returned = nil, true
		})
		if !returned {
			panic(failure)
		}
	}
}

// OnceValue is sync.OnceValue.
func OnceValue[T any](f func() T) func() T {
	var v T
	do := OnceFunc(func() { v = f() })
	return func() T {
		do()
		return v
	}
}

// OnceValues is sync.OnceValues.
func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	var (
		v1 T1
		v2 T2
	)
	do := OnceFunc(func() { v1, v2 = f() })
	return func() (T1, T2) {
		do()
		return v1, v2
	}
}
