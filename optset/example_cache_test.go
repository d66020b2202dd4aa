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
		expiries: optset.NewFunc(func(a, b expiry) int { return cmp.Or(a.at.Compare(b.at), cmp.Compare(b.key, a.key)) }),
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

func (c cache) refresh(key string, now, expires time.Time) bool {
	it, _ := c.items.Update(key, func(it item, present bool) (item, bool) {
		if present && now.Before(it.expires) {
			it.expires = expires
		}
		return it, present
	})
	c.expiries.Insert(expiry{expires, key})
	return it.expires.Equal(expires)
}

func (c cache) delete(key string) { c.items.Delete(key) }

func (c cache) sweep(now time.Time) {
	for {
		e, ok := c.expiries.PopMinUpTo(expiry{now, ""}) // in this order "" is the last key of its time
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
	c.put("session", "renewed", now.Add(time.Minute))
	c.put("token", "secret", now.Add(time.Minute))
	c.put("draft", "text", now.Add(time.Minute))
	fmt.Println(c.refresh("session", now, now.Add(time.Hour)))
	c.delete("draft")

	now = now.Add(time.Minute)
	c.sweep(now)
	fmt.Println(c.get("session", now))
	fmt.Println(c.items.Len(), c.expiries.Len())
	// Output:
	// true
	// renewed true
	// 1 1
}
