package hunt

import (
	"fmt"
	"slices"
	"time"
)

// An Option configures a hunt.
type Option func(*config)

type config struct {
	seed          uint64
	time          time.Duration // 0 if not set
	plans         int           // 0 if not set
	patience      time.Duration
	goroutines    bool
	strict        bool
	leakCheck     bool
	noEarlyTimers bool
	confined      [][]string
	model         func() Ops
}

func newConfig(opts []Option) config {
	c := config{seed: 1, patience: 3 * time.Second}
	for _, opt := range opts {
		opt(&c)
	}
	return c
}

// WithSeed chooses the plans, and the schedules that are sampled. The default is 1.
func WithSeed(seed uint64) Option { return func(c *config) { c.seed = seed } }

// WithTime has the search go on for d. By default goroutines run for 2 seconds, or up to 10 while
// few calls have overlapped. The explorer takes a fixed number of steps, or 15 seconds if that is
// less. Shrinking a failure comes on top.
func WithTime(d time.Duration) Option {
	mustBePositive("WithTime", d)
	return func(c *config) { c.time = d }
}

// WithPlans has the search end after n plans, however long they take unless [WithTime] is given too.
// Under the explorer the verdict then does not depend on the machine's speed.
func WithPlans(n int) Option {
	mustBePositive("WithPlans", n)
	return func(c *config) { c.plans = n }
}

// WithPatience sets how long no call may return, on real goroutines, before that is a hang. The
// default is 3 seconds.
func WithPatience(d time.Duration) Option {
	mustBePositive("WithPatience", d)
	return func(c *config) { c.patience = d }
}

// WithGoroutines uses real goroutines even where schedules could be explored.
func WithGoroutines() Option { return func(c *config) { c.goroutines = true } }

// WithLeakCheck makes a failure of each goroutine that the structure has started and that is still
// there, though time has passed, once all calls have returned. Nothing closes the structure, so it is for
// one whose goroutines should end by themselves. It takes effect only under abshist test.
func WithLeakCheck() Option { return func(c *config) { c.leakCheck = true } }

// WithoutEarlyTimers has the explorer fire a timer only when nobody can run. Use it for a structure
// whose results depend on its calls being quick, such as a cache of short-lived entries.
func WithoutEarlyTimers() Option { return func(c *config) { c.noEarlyTimers = true } }

// WithStrictCapacity lets a bounded [Queue] refuse a value only while it is full. By default, values
// on their way in or out may take up room too, as they do in most lock-free queues.
func WithStrictCapacity() Option { return func(c *config) { c.strict = true } }

// WithOneClient confines the named operations to one client in each plan. The names are those of the
// fields, or the keys of [Ops]. Give it once for each role: for a queue with a single producer and a
// single consumer, pass WithOneClient("Enqueue") and WithOneClient("Dequeue").
func WithOneClient(operations ...string) Option {
	if len(operations) == 0 {
		panic(`hunt: WithOneClient names no operation; pass one or more, such as "Dequeue"`)
	}
	group := slices.Clone(operations)
	return func(c *config) { c.confined = append(c.confined, group) }
}

// WithModel gives [Custom] its specification: a plain sequential implementation with the same
// operations. Only one goroutine at a time calls it.
func WithModel(fresh func() Ops) Option {
	if fresh == nil {
		panic("hunt: WithModel: the function is nil; pass one that makes the model")
	}
	return func(c *config) { c.model = fresh }
}

func mustBePositive[N int | time.Duration](what string, n N) {
	if n <= 0 {
		panic(fmt.Sprintf("hunt: %s is %v; pass more than 0", what, n))
	}
}
