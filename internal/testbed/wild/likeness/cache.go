package likeness

import (
	"sync"
	"time"
)

// A cache has a janitor, which calls one of its ways to sweep at each tick.
type cache struct {
	mu    sync.Mutex
	ends  map[int]time.Time
	close func()
}

func newCache(tick time.Duration, sweep func(*cache)) *cache {
	c := &cache{ends: map[int]time.Time{}}
	c.close = every(tick, func() { sweep(c) })
	return c
}

func (c *cache) locked(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
}

func (c *cache) set(key int, life time.Duration) {
	c.locked(func() { c.ends[key] = time.Now().Add(life) })
}

// has leaves expiry to the janitor.
func (c *cache) has(key int) (ok bool) {
	c.locked(func() { _, ok = c.ends[key] })
	return ok
}

func (c *cache) expired() (keys []int) {
	c.locked(func() {
		for key, end := range c.ends {
			if time.Until(end) < time.Millisecond {
				keys = append(keys, key)
			}
		}
	})
	return keys
}

// sweepBlindly deletes an entry even if it has been renewed since it was seen to have expired.
func (c *cache) sweepBlindly() {
	for _, key := range c.expired() {
		c.locked(func() { delete(c.ends, key) })
	}
}

func (c *cache) sweep() {
	for _, key := range c.expired() {
		c.locked(func() {
			if time.Until(c.ends[key]) < time.Millisecond {
				delete(c.ends, key)
			}
		})
	}
}

// flush trusts its ticker, and drops everything without a look at the time.
func (c *cache) flush() { c.locked(func() { clear(c.ends) }) }
