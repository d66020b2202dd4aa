package explore

import (
	"fmt"
	"time"
)

// An Option configures [Search] and [Check]. [Exhaustive], [PCT] and [Replay] each choose the
// strategy, and the last of them counts.
//
// Without one, the search is Exhaustive(2), with schedules of [PCT] in between unless it is very short.
// So it finds a fault early even if the bound is out of reach.
type Option func(*config)

type config struct {
	strategy     func(*search) (Result, error)
	depth        int
	maxSchedules int
	maxSteps     int
	time         time.Duration // 0 if there is no budget
	named        bool          // an option has named a bound
	rules
}

// rules are the options that a run depends on, so that a token must carry them.
type rules struct {
	normalSizes, leakCheck, noEarlyTimers bool
}

// stepCeiling is the most that WithMaxSteps, or a token, may ask for.
const stepCeiling = 10_000_000

func newConfig(opts []Option) config {
	c := config{strategy: (*search).blend, depth: 3, maxSchedules: 1_000_000, maxSteps: 5000}
	for _, opt := range opts {
		opt(&c)
	}
	return c
}

// Exhaustive runs every schedule with at most the given number of preemptions, once each and those
// with fewer first. A preemption is a switch away from a client that could have gone on. Every
// value of a client's step.IntN is tried too. Pass math.MaxInt for no bound.
func Exhaustive(preemptions int) Option {
	mustBeAtLeast(0, "Exhaustive", preemptions)
	return func(c *config) {
		c.named = true
		c.strategy = func(s *search) (Result, error) { return s.exhaustive(preemptions) }
	}
}

// PCT runs the given number of schedules, drawn from seed by probabilistic concurrency testing:
// the client with the highest random priority runs, and at a few random steps the running client
// drops to the lowest. It suits scenarios that are too large for [Exhaustive]. A finding is shrunk
// to as few preemptions as a bounded effort finds.
func PCT(seed uint64, schedules int) Option {
	mustBeAtLeast(1, "PCT's number of schedules", schedules)
	return func(c *config) {
		c.named = true
		c.strategy = func(s *search) (Result, error) { return s.sample(seed, schedules) }
	}
}

// Replay runs the one schedule that a [Finding]'s token names, with the sizes, the step limit and the
// checks that it had. If the steps are no longer the same, the search ends with [ErrToken].
func Replay(token string) Option {
	return func(c *config) {
		c.strategy = func(s *search) (Result, error) { return s.replay(token) }
	}
}

// WithDepth has [PCT] change priorities depth-1 times in a run, which aims at bugs that need depth
// pairs of steps in a certain order. The default is 3.
func WithDepth(depth int) Option {
	mustBeAtLeast(1, "WithDepth", depth)
	return func(c *config) { c.depth = depth }
}

// WithMaxSchedules stops [Exhaustive], or the default search, after n schedules. That is no failure, but
// the result is not exhausted. The default is 1,000,000.
func WithMaxSchedules(n int) Option {
	mustBeAtLeast(1, "WithMaxSchedules", n)
	return func(c *config) { c.maxSchedules, c.named = n, true }
}

// WithTime has the search start no schedule after d. That is no failure, but the result is not exhausted.
// Shrinking a finding comes on top.
//
// The default is 10 seconds, and in [Check] at most a quarter of what is left before go test times out.
// There is no default if [Exhaustive], [PCT] or [WithMaxSchedules] names a bound.
func WithTime(d time.Duration) Option {
	if d <= 0 {
		panic(fmt.Sprintf("explore: WithTime is %v; pass more than 0", d))
	}
	return func(c *config) { c.time = d }
}

// WithLeakCheck makes a [Leak] of each goroutine that has not ended after the final checks, though time
// has passed. Without it, only one that waits for a lock is a finding. Goroutines are seen only under
// abshist test.
func WithLeakCheck() Option {
	return func(c *config) { c.leakCheck = true }
}

// WithoutEarlyTimers has time pass only when nobody can run, as in testing/synctest. By default, under
// abshist test, the next timer may also fire while a client could run, which counts as a preemption. Use
// it for a scenario which relies on calls being quick, such as one that reads back a short-lived entry.
// Read the finding's interleaving first: the option also stops the search from trying real races with a timer.
func WithoutEarlyTimers() Option {
	return func(c *config) { c.noEarlyTimers = true }
}

// WithMaxSteps sets how many steps the clients may take in one run before it counts as a
// [Livelock]. The set-up and the final checks may take 100 times as many, and a run that waits for
// timers gets more too. The default is 5,000, and the most is 10,000,000.
func WithMaxSteps(n int) Option {
	mustBeAtLeast(1, "WithMaxSteps", n)
	if n > stepCeiling {
		panic(fmt.Sprintf("explore: WithMaxSteps is %d; pass %d or less", n, stepCeiling))
	}
	return func(c *config) { c.maxSteps = n }
}

// WithNormalSizes has step.Size return the sizes that ship. By default it returns the tiny ones, so
// that a few operations cross the boundaries of segments and nodes.
func WithNormalSizes() Option {
	return func(c *config) { c.normalSizes = true }
}

func mustBeAtLeast(least int, what string, n int) {
	if n < least {
		panic(fmt.Sprintf("explore: %s is %d; pass %d or more", what, n, least))
	}
}
