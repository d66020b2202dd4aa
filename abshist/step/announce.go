package step

import "github.com/commitpoint/commitpoint/internal/sched"

// announce offers a step to the scheduler, and returns when the caller may take it. If the run is
// to be reported, it returns the explorer. Nobody else runs until the caller's next step, so the
// caller can then look at a variable to tell what the step will do.
func announce(op string) sched.Explorer {
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			s.Step(op)
			return sched.Reporting(s)
		}
	}
	return nil
}

// show tells what the step that was just announced to s does, if the run is to be reported.
func show(s sched.Scheduler, variable any, text string) {
	if sched.Enabled {
		if e := sched.Reporting(s); e != nil {
			e.Show(variable, text)
		}
	}
}

// A variable is one of the atomic types.
type variable[T any] interface{ Peek() T }

func announceLoad[T any](x variable[T]) {
	if e := announce("Load"); e != nil {
		e.Show(x, "is %s", x.Peek())
	}
}

func announceStore[T any](x variable[T], v T) {
	if e := announce("Store"); e != nil {
		e.Show(x, "= %s", v)
	}
}

func announceSwap[T any](x variable[T], v T) {
	if e := announce("Swap"); e != nil {
		e.Show(x, "= %s, was %s", v, x.Peek())
	}
}

func announceCompareAndSwap[T comparable](x variable[T], old, v T) {
	switch e := announce("CompareAndSwap"); {
	case e == nil:
	case x.Peek() == old:
		e.Show(x, "from %s to %s: won", old, v)
	default:
		e.Show(x, "from %s to %s: lost, is %s", old, v, x.Peek())
	}
}

func announceAdd[T int64 | uint64](x variable[T], delta T) {
	if e := announce("Add"); e != nil {
		e.Show(x, "+ %s = %s", int64(delta), x.Peek()+delta)
	}
}
