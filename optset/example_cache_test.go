package optset_test

import (
	"cmp"
	"fmt"
	"time"

	"github.com/commitpoint/commitpoint/optset"
)

type item struct {
	value   string
	expires time.Time
}

type expiry struct {
	at  time.Time
	key string
}

type cache struct {
	items    *optset.Map[string, item]
	expiries *optset.Set[expiry]
}

func newCache() cache {
	return cache{
		items:    optset.NewMap[string, item](),
		expiries: optset.NewFunc(func(a, b expiry) int { return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.key, b.key)) }),
	}
}

func (c cache) put(key, value string, expires time.Time) {
	c.items.Store(key, item{value, expires}) // first, so that a sweep which pops the expiry finds the item
	c.expiries.Insert(expiry{expires, key})
}

func (c cache) get(key string, now time.Time) (string, bool) {
	if it, ok := c.items.Load(key); ok && now.Before(it.expires) {
		return it.value, true
	}
	return "", false
}

func (c cache) sweep(now time.Time) {
	for {
		e, ok := c.expiries.PopMinUpTo(expiry{at: now})
		if !ok {
			return
		}
		c.items.Update(e.key, func(it item, present bool) (item, bool) {
			return it, present && now.Before(it.expires) // a later put may have renewed it
		})
	}
}

func Example_expiringCache() {
	c, now := newCache(), time.Now()
	c.put("session", "old", now.Add(time.Minute))
	c.put("token", "secret", now.Add(time.Minute))
	c.put("session", "renewed", now.Add(time.Hour))

	now = now.Add(2 * time.Minute)
	c.sweep(now)
	fmt.Println(c.get("session", now))
	fmt.Println(c.items.Len(), c.expiries.Len())
	// Output:
	// renewed true
	// 1 1
}
