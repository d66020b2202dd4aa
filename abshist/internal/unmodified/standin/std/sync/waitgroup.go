package sync

import (
	"sync"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/lang"
	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// The real WaitGroup has the only counter, so any goroutine may call Done.
type waitGroup struct{ real sync.WaitGroup }

// A tally is what clients have done with a WaitGroup.
type tally struct {
	added int
	zeros int // how often they have brought the counter to 0
}

var tallies = run.Table[*waitGroup, tally]{Undo: func(h sched.Host, g *waitGroup, t *tally) {
	if n := min(t.added, counter(&g.real)); n > 0 && !h.Outlived() { // or else Done may yet be called
		g.real.Add(-n)
	}
}}

func (g *waitGroup) Add(delta int) {
	h := sched.Hosting()
	if h == nil {
		g.real.Add(delta)
		return
	}
	step(h, "Add", g, nil)
	g.real.Add(delta)
	t, left := tallies.Of(h, g), counter(&g.real)
	if t.added += delta; left == 0 && delta < 0 {
		t.zeros++
	}
	h.Show(nil, "%s, leaves %s", delta, left)
	h.After(sched.Wrote)
}

func (g *waitGroup) Done() { g.Add(-1) }

func (g *waitGroup) Wait() {
	h := sched.Hosting()
	if h == nil {
		g.real.Wait()
		return
	}
	t := tallies.Of(h, g)
	if counter(&g.real) > t.added {
		h.Expect()
	}
	zeros := t.zeros
	h.Before(sched.OpWait, address(g), func() bool { return t.zeros > zeros || counter(&g.real) == 0 })
	if sched.Hosting() == nil { // the caller has outlived its run
		g.real.Wait()
		return
	}
	if h.Show(g, ""); counter(&g.real) != 0 {
		panic("sync: WaitGroup is reused before previous Wait has returned")
	}
	g.real.Wait()
	h.After(sched.Read)
}

func (g *waitGroup) Go(f func()) {
	g.Add(1)
	lang.Go(func() {
		defer func() {
			if v := recover(); v != nil {
				panic(v) // like the real one, without letting Wait return first
			}
			g.Done()
		}()
		f()
	})
}
