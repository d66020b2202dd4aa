package verdict

import (
	"cmp"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// Split returns the indexes below n that have each key.
func Split[K comparable](n int, key func(i int) K) (parts [][]int) {
	var keys numbering[K]
	for i := range n {
		k := keys.of(key(i))
		if k == len(parts) {
			parts = append(parts, nil)
		}
		parts[k] = append(parts[k], i)
	}
	return parts
}

// hardKeys is how many budgets may go on parts that end unknown, in the hope of a violation in another.
const hardKeys = 2

// A keyCheck is the check of one part, as a coroutine that pauses now and then.
type keyCheck struct {
	limit  *Allowance
	resume func() (struct{}, bool)
	stop   func()
	found  Ruling
	err    error
}

func newKeyCheck(limit *Allowance, decide func(limit *Allowance) (Ruling, error)) *keyCheck {
	c := &keyCheck{limit: limit}
	c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
		limit.pause = func() bool { return yield(struct{}{}) }
		c.found, c.err = decide(limit)
	})
	return c
}

// backlogSteps is how many spent steps count as much against a check's turn as one node of its backlog.
const backlogSteps = 16 * stateSteps

// rank is least for the check that goes next. A search ends when its backlog does, so one that keeps
// it short is likely to end first. Since spent steps count too, none waits for ever.
func (c *keyCheck) rank() uint64 {
	return uint64(c.limit.spent) + backlogSteps*uint64(c.limit.backlog)
}

// ByKey decides a history whose parts are independent objects, each with the whole budget. The parts
// take turns, so that one that is hard does not hide a plain violation in another. Once together they
// have spent the budget they run one by one, which bounds their memory.
func ByKey(limit *Allowance, parts [][]int, start func(i int) uint64, decide func(limit *Allowance, part []int) (Ruling, error)) (Ruling, error) {
	checks := make([]*keyCheck, len(parts)) // those under way
	defer func() {
		for _, c := range checks {
			if c != nil {
				c.stop()
			}
		}
	}()
	var (
		waiting    ticks.Heap // of parts, by rank
		held, lost int64      // the steps spent by the checks under way, and by those that gave up
		unknown    error
		order      []int
		instants   []uint64 // of order: each event takes effect at the latest start so far in its own witness
	)
	for k := 0; k < len(parts) || len(waiting) > 0; k++ {
		turn := k
		if k >= len(parts) {
			turn = waiting.Pop().Index
		} else if err := limit.spend(0); err != nil {
			return Ruling{}, err
		}
		part := parts[turn]
		if checks[turn] == nil {
			checks[turn] = newKeyCheck(NewAllowance(limit.ctx, limit.budget, len(part)), func(own *Allowance) (Ruling, error) { return decide(own, part) })
		}
		c := checks[turn]
		held -= c.limit.spent
		_, paused := c.resume()
		for paused && (held+c.limit.spent > limit.most || c.limit.spent == 0) {
			_, paused = c.resume()
		}
		if paused {
			held += c.limit.spent
			waiting.Push(ticks.Item{Tick: c.rank(), Index: turn})
			continue
		}
		if checks[turn] = nil; c.err != nil {
			unknown = cmp.Or(unknown, c.err)
			if limit.spend(0) != nil || lost >= hardKeys*limit.most {
				return Ruling{}, unknown
			}
			lost += c.limit.spent
		} else if c.found.Fault != nil {
			return c.found.within(part), nil
		}
		var now uint64
		for _, i := range c.found.Order {
			now = max(now, start(part[i]))
			order, instants = append(order, part[i]), append(instants, now)
		}
	}
	if unknown != nil {
		return Ruling{}, unknown
	}
	return Ruling{Order: pick(order, ticks.Indexes(ticks.Sort(len(order), func(k int) uint64 { return instants[k] })))}, nil
}
