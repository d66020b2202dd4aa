package hunt

import (
	"errors"
	"fmt"
	"runtime"
	"time"
)

const (
	defaultTime = 2 * time.Second
	busyTime    = 10 * time.Second
	shrinkTime  = 8 * time.Second
	planTime    = 10 * time.Millisecond // that one plan gets in the search
	batchCalls  = 2048                  // in all runs of a batch

	// fewOverlaps is how many runs with overlapping calls a default search waits for, on a busy
	// machine, until busyTime.
	fewOverlaps = 5000

	// mostLeaked is how many goroutines the structures may leave behind before the search ends.
	mostLeaked = 50_000
)

// goroutines is the mode that runs plans on real goroutines.
type goroutines struct {
	*hunter
	began time.Time
	crowd int           // how many goroutines there were then
	took  time.Duration // from the start of the last plan that failed to the batch in which it did
	tally
	untimed, overlapped int // runs
}

func (h *hunter) newGoroutines() *goroutines {
	return &goroutines{hunter: h, began: time.Now(), crowd: runtime.NumGoroutine()}
}

func (g *goroutines) leaks() bool { return runtime.NumGoroutine() > g.crowd+mostLeaked }

func (g *goroutines) enough() bool {
	spent := time.Since(g.began)
	byDefault := spent >= defaultTime && g.overlapped >= fewOverlaps || spent >= busyTime
	if !g.leaks() && !g.reached(g.tally, spent, byDefault) {
		return false
	}
	if g.overlapped < fewOverlaps {
		g.note("calls overlapped in fewer than %d runs, so a rare fault may have gone unseen; allow more time, or use an idle machine", fewOverlaps)
	}
	return true
}

func (g *goroutines) try(p plan) (*failure, int64) {
	g.plans++
	return g.repeat(p, planTime, g.patience), planCost
}

func (g *goroutines) replay(p plan, _ string) *failure {
	g.plans++
	return g.repeat(p, max(g.time, 2*defaultTime), g.patience)
}

func (g *goroutines) shrink(f *failure) *failure {
	if f.kind == raced || f.spins {
		return f // the detector reports a race once, and each hang would leave a processor busy
	}
	patience := g.patience
	if f.kind == hung {
		patience /= 20
	}
	var spent time.Duration
	least, stop := f, func() bool { return spent > shrinkTime }
	// First get rid of what goes easily. Then take the more time, the rarer the failure is.
	for _, floor := range []time.Duration{planTime / 2, 3 * planTime} {
		least = g.smallest(least, stop, func(p plan) *failure {
			// One long stall of the machine is not to end the shrinking.
			defer func(began time.Time) { spent += min(time.Since(began), shrinkTime/8) }(time.Now())
			if len(p.clients) < 2 {
				return g.repeat(p, 0, patience)
			}
			return g.repeat(p, min(max(floor, 10*g.took), 10*floor), patience)
		})
	}
	if least != f && f.kind == hung { // it may only have been slow
		if least = g.repeat(least.plan, defaultTime, g.patience); least == nil {
			return f
		}
	}
	return least
}

// repeat runs p until it fails, for about as long as d. Batches start small, in case calls are slow.
func (g *goroutines) repeat(p plan, d, patience time.Duration) (f *failure) {
	judge, began, overlapped := g.newJudge(), time.Now(), g.overlapped
	var spent time.Duration
	defer func() {
		if f != nil {
			g.took = spent
		}
	}()
	var history []event
	for size := 2; ; size = max(2, min(2*size, batchCalls/p.size())) {
		b := g.newBatch(p, size)
		for i, r := range b.runs {
			r.untimed = raceDetector && i%2 == 1 && !g.waits()
		}
		if f := b.execute(patience); f != nil {
			g.runs++
			return f
		}
		for _, r := range b.runs {
			if g.runs++; r.untimed {
				g.untimed++
				continue
			}
			if history = r.history(history[:0]); overlaps(history) {
				g.overlapped++
			}
			if f := g.judged(p, history, judge.verdict(history)); f != nil {
				return f
			}
		}
		if raceDetector && !g.failedBefore && g.t.Failed() {
			g.failedBefore = true
			return &failure{kind: raced, plan: p, err: errors.New("the test failed while this plan ran; see the race detector's report")}
		}
		// On a busy machine the clients may not have had a processor each.
		if spent = time.Since(began); spent >= d && g.overlapped > overlapped+2 || spent >= 4*d || g.leaks() {
			return nil
		}
	}
}

func (g *goroutines) summary() string {
	text := fmt.Sprintf("ran %s on real goroutines: %s, %d with calls that overlapped", count(g.plans, "plan"), count(g.runs, "run"), g.overlapped)
	if g.untimed > 0 {
		text += fmt.Sprintf(", %d for the race detector alone", g.untimed)
	}
	if g.leaks() {
		text += "; it ended early, because each structure leaves goroutines behind"
	}
	return text + g.caveat()
}

func (g *goroutines) sawConcurrency() bool { return g.overlapped > 0 }
