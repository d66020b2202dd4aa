package main

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

// An orderedSet is an optset.Set.
type orderedSet interface {
	Insert(uint64) bool
	Remove(uint64) bool
	Contains(uint64) bool
	Floor(uint64) (uint64, bool)
	Ceiling(uint64) (uint64, bool)
	Range(lo, hi uint64) iter.Seq[uint64]
	All() iter.Seq[uint64]
	Len() int
}

const (
	setWorkers = 4
	places     = 2048 // enough for an index of several levels
	sharedKeys = 16
	scanPlaces = 16
)

// key returns a key of one owner. At each place the owners' keys are neighbours, so their updates
// meet on the same nodes. The generation makes each insertion a key that the set has never seen.
func key(place, owner int, generation uint32) uint64 {
	return uint64(place)<<40 | uint64(owner)<<32 | uint64(generation)
}

func ownerOf(k uint64) int { return int(uint8(k >> 32)) }

// sharedKey returns one of the keys that all workers contend for.
func sharedKey(i int) uint64 { return key(i*places/sharedKeys, setWorkers, 0) }

// A setTrial's workers toggle, look up and scan keys of their own, and contend for a few more.
type setTrial struct {
	set     orderedSet
	workers [setWorkers]setWorker
}

// newSetTrial fills set by half, which is where random toggles keep it.
func newSetTrial(set orderedSet, s settings) *setTrial {
	t := &setTrial{set: set}
	for i := range t.workers {
		w := &t.workers[i]
		w.set, w.id, w.random = set, i, s.random(i)
		for place := i % 2; place < places; place += 2 {
			w.own[place].present = true
			set.Insert(w.key(place))
		}
	}
	return t
}

func (t *setTrial) round(deadline time.Time) error {
	var g errgroup.Group
	for i := range t.workers {
		g.Go(func() error { return stints(t.workers[i].stint, func() bool { return time.Now().Before(deadline) }) })
	}
	if err := g.Wait(); err != nil {
		return err
	}
	return t.balance()
}

// balance checks that the set, at rest, holds just what the workers' books say.
func (t *setTrial) balance() error {
	var want []uint64
	for i := range t.workers {
		want = append(want, t.workers[i].keys(0, places)...)
	}
	for i := range sharedKeys {
		var net int64
		for j := range t.workers {
			net += t.workers[j].shared[i]
		}
		if net == 1 {
			want = append(want, sharedKey(i))
		} else if net != 0 {
			return fmt.Errorf("the successful inserts of %#x less its removes are %d", sharedKey(i), net)
		}
	}
	slices.Sort(want)
	if got := slices.Collect(t.set.All()); !slices.Equal(got, want) || t.set.Len() != len(want) {
		return fmt.Errorf("the set has Len %d and %d keys, which are not the %d in the books", t.set.Len(), len(got), len(want))
	}
	return nil
}

func (t *setTrial) finish() (string, error) {
	var operations uint64
	for i := range t.workers {
		operations += t.workers[i].operations
	}
	return fmt.Sprintf("%d operations, each key accounted for", operations), t.balance()
}
