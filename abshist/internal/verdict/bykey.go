package verdict

import (
	"cmp"
	"iter"
	"slices"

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

// ByKey decides a history whose parts are independent objects, each with the whole budget. The parts
// take turns, so that one that is hard does not hide a plain violation in another. Once together they
// have spent the budget they run one by one, which bounds their memory.
func ByKey(limit *Allowance, parts [][]int, start func(i int) uint64, decide func(limit *Allowance, part []int) (Ruling, error)) (Ruling, error) {
	checks := make([]keyCheck, len(parts))
	defer func() {
		for k := range checks {
			if checks[k].stop != nil {
				checks[k].stop()
			}
		}
	}()
	var unknown error
	var held, lost int64 // the steps spent by the checks under way, and by those that gave up
	for running := where(len(parts), func(int) bool { return true }); len(running) > 0; {
		for _, k := range running {
			c := &checks[k]
			if c.limit == nil {
				if err := limit.spend(0); err != nil {
					return Ruling{}, err
				}
				c.limit = NewAllowance(limit.ctx, limit.budget, len(parts[k]))
				c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
					c.limit.pause = func() bool { return yield(struct{}{}) }
					c.found, c.err = decide(c.limit, parts[k])
				})
			}
			held -= c.limit.spent
			_, paused := c.resume()
			for paused && (held+c.limit.spent > limit.most || c.limit.spent == 0) {
				_, paused = c.resume()
			}
			if paused {
				held += c.limit.spent
				continue
			}
			if c.resume, c.stop = nil, nil; c.err != nil {
				unknown = cmp.Or(unknown, c.err)
				if limit.spend(0) != nil || lost >= hardKeys*limit.most {
					return Ruling{}, unknown
				}
				lost += c.limit.spent
			} else if c.found.Fault != nil {
				return c.found.within(parts[k]), nil
			}
		}
		running = slices.DeleteFunc(running, func(k int) bool { return checks[k].stop == nil })
	}
	if unknown != nil {
		return Ruling{}, unknown
	}

	// Each event takes effect at the latest start so far in its own witness.
	var order []int
	var instants []uint64
	for k, part := range parts {
		var now uint64
		for _, i := range checks[k].found.Order {
			now = max(now, start(part[i]))
			order, instants = append(order, part[i]), append(instants, now)
		}
	}
	return Ruling{Order: pick(order, ticks.Indexes(ticks.Sort(len(order), func(k int) uint64 { return instants[k] })))}, nil
}
