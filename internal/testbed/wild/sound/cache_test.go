//go:build abshist

package sound

import (
	"testing"
	"time"

	"github.com/jellydator/ttlcache/v3"

	"github.com/commitpoint/commitpoint/abshist/explore"
)

func expiry(r *explore.Run) {
	cache := ttlcache.New[string, int]()
	go cache.Start() // the janitor
	r.Go("long", func() { cache.Set("long", 1, time.Hour) })
	r.Go("short", func() { cache.Set("short", 2, time.Minute) })
	r.Finally(func() {
		time.Sleep(2 * time.Hour) // takes no real time
		if n := cache.Metrics().Evictions; n != 2 {
			r.Errorf("the janitor has evicted %d entries of 2", n)
		}
		cache.Stop()
	})
}

func TestExpiry(t *testing.T) {
	wholly(t)
	explore.Check(t, expiry, explore.WithLeakCheck(), explore.WithMaxSchedules(2000))
}
