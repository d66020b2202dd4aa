package hunt

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file finds out how a structure behaves, with a few fixed plans, before the search begins.

// longWait is how long a call must stay in an empty or full queue to count as waiting.
const longWait = 100 * time.Millisecond

// probe returns what went wrong in those plans, if anything. It starts on a real goroutine, because
// the explorer cannot get out of a hang that it does not see.
func (h *hunter) probe() *failure {
	tour := h.tour()
	_, f := h.once(tour, 0)
	if f != nil && f.kind == hung {
		return f
	}
	if abshist.Enabled && !h.goroutines {
		h.watchSteps(tour)
	}
	if f == nil && h.kind == "queue" && len(h.ops) == 2 {
		f = h.findWaits()
	}
	return f
}

// once runs p on real goroutines.
func (h *hunter) once(p plan, late time.Duration) ([]event, *failure) {
	b := h.newBatch(p, 1)
	b.late = late
	if f := b.execute(h.patience); f != nil {
		return nil, f
	}
	history := b.runs[0].history(nil)
	return history, new(tally).judged(p, history, h.check(history))
}

// tour returns a plan in which one client makes a long run of inserts, and calls each other operation.
func (h *hunter) tour() plan {
	d := h.newGenerator().newDraft(true)
	d.hot = []int{0}
	var calls []call
	if ops := h.withRole(inserts); len(ops) > 0 && !h.modelled {
		calls = d.fillWith(ops[0], longestRun)
	}
	for op := range h.ops {
		if len(calls) == 0 || op != calls[0].op {
			calls = append(calls, d.call(op))
		}
	}
	return plan{clients: [][]call{calls}}
}

// watchSteps runs the tour under the explorer, to learn whether that sees the operations, and at
// which sizes an insert does much more than usual.
func (h *hunter) watchSteps(tour plan) {
	s := h.newSchedules()
	_, f := s.explore(tour, math.MaxInt64, explore.PCT(h.seed, 1), explore.WithMaxSteps(1_000_000))
	if s.err != nil {
		h.note("schedules were not explored: %v", s.err)
		return
	}
	slots := s.last.parts[1]
	unseen := h.names()
	var costs []int64
	for i := range slots {
		if slots[i].steps > 0 {
			unseen[slots[i].op], h.explorable = "", true
		}
		h.costliest = max(h.costliest, slots[i].steps)
		if slots[i].op == slots[0].op {
			costs = append(costs, slots[i].steps)
		}
	}
	if f != nil { // the tour was cut short
		h.explorable = h.explorable || f.finding != nil && slices.ContainsFunc(f.finding.Steps, func(s explore.Step) bool { return s.Op != "call" })
		return
	}
	unseen = slices.DeleteFunc(unseen, func(name string) bool { return name == "" })
	if len(unseen) > 0 {
		why := "no step of package step was taken there; abshist test also schedules sync, sync/atomic and channels"
		if sched.Rewritten != "" {
			why = "it met no lock, atomic or channel there"
		}
		h.partly = true
		h.note("the explorer cannot look inside %s: %s", strings.Join(unseen, ", "), why)
	}

	// The costliest inserts are those that grow the structure.
	usual := slices.Sorted(slices.Values(costs))[len(costs)/2]
	for size, cost := range costs {
		if cost > usual+usual/2+2 {
			h.growth = append(h.growth, size)
		}
	}
	slices.SortStableFunc(h.growth, func(a, b int) int { return int(costs[b] - costs[a]) })
	if len(h.growth) > 0 {
		top := costs[h.growth[0]]
		h.growth = slices.DeleteFunc(h.growth, func(size int) bool { return costs[size]-usual < (top-usual)/8 })
	}
}

// findWaits learns whether a queue's Dequeue waits for a value, and its Enqueue for room. It has a
// second client supply that, but only once the first has returned or waited for long.
func (h *hunter) findWaits() *failure {
	d := h.newGenerator().newDraft(true)
	enqueue, dequeue := h.withRole(inserts)[0], h.withRole(removes)[0]
	plans := []plan{{clients: [][]call{{d.call(dequeue)}, {d.call(enqueue)}}}}
	if h.capacity > mostFilled {
		h.note("no plan fills the queue; give it a Capacity of %d or less", mostFilled)
	} else if h.capacity > 0 {
		plans = append(plans, plan{before: d.fillWith(enqueue, h.capacity), clients: [][]call{{d.call(enqueue)}, {d.call(dequeue)}}})
	}
	for _, p := range plans {
		history, f := h.once(p, longWait)
		op := &h.ops[p.clients[0][0].op]
		if f != nil {
			op.waits = f.kind == hung
			return f
		}
		if op.waits = history[len(p.before)].ok; op.waits {
			h.waiting = append(h.waiting, p)
			h.note("%s waits, so plans were made in which every wait must end", op.name)
		}
	}
	return nil
}
