package sync

import (
	"sync"

	"github.com/commitpoint/commitpoint/abshist/internal/standin/lang"
	"github.com/commitpoint/commitpoint/abshist/internal/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

type cond sync.Cond

// waiting has, for each Cond, a flag for each client that waits on it, in order of arrival.
var waiting run.Table[*cond, []*bool]

// NewCond is sync.NewCond.
func NewCond(l sync.Locker) *Cond { return &Cond{L: l} }

func (c *cond) Wait() {
	h := sched.Hosting()
	if h == nil {
		(*sync.Cond)(c).Wait()
		return
	}
	step(h, "Cond.Wait", c, nil)
	list, woken := waiting.Of(h, c), false
	*list = append(*list, &woken)
	h.After(sched.Acquired)
	c.L.Unlock()
	step(h, sched.OpWait, c, func() bool { return woken })
	c.L.Lock()
}

func (c *cond) Signal() {
	if !c.wake("Signal", false) {
		(*sync.Cond)(c).Signal()
	}
}

func (c *cond) Broadcast() {
	c.wake("Broadcast", true)
	(*sync.Cond)(c).Broadcast()
}

// wake wakes the first client that waits, or all, and reports whether there was one.
func (c *cond) wake(op string, all bool) (woke bool) {
	h := sched.Hosting()
	if h == nil {
		return false
	}
	step(h, op, c, nil)
	for list := waiting.Of(h, c); len(*list) > 0 && (all || !woke); woke = true {
		*(*list)[0], *list = true, (*list)[1:]
	}
	h.After(run.Changed(woke))
	return woke
}

type waitGroup struct{ real sync.WaitGroup }

// counts has what clients have added to each WaitGroup.
var counts = run.Table[*waitGroup, int]{Undo: func(g *waitGroup, n *int) {
	if *n > 0 {
		*g = waitGroup{}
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
	n := counts.Of(h, g)
	*n = max(*n+delta, 0) // some may have been added before the run
	h.Show(nil, "%s, leaves %s", delta, *n)
	h.After(sched.Wrote)
}

func (g *waitGroup) Done() { g.Add(-1) }

func (g *waitGroup) Wait() {
	h := sched.Hosting()
	if h == nil {
		g.real.Wait()
		return
	}
	n := counts.Of(h, g)
	step(h, sched.OpWait, g, func() bool { return *n == 0 })
	g.real.Wait()
	h.After(sched.Read)
}

func (g *waitGroup) Go(f func()) {
	if !lang.Exploring() {
		g.real.Go(f)
		return
	}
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
