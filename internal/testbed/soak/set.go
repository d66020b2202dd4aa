package main

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/optset"
)

// An orderedSet is an optset.Set.
type orderedSet interface {
	Insert(uint64) bool
	Remove(uint64) bool
	Contains(uint64) bool
	Floor(uint64) (uint64, bool)
	Ceiling(uint64) (uint64, bool)
	Min() (uint64, bool)
	Max() (uint64, bool)
	PopMin() (uint64, bool)
	PopMax() (uint64, bool)
	From(lo uint64) iter.Seq[uint64]
	BackwardFrom(hi uint64) iter.Seq[uint64]
	Backward() iter.Seq[uint64]
	Range(lo, hi uint64) iter.Seq[uint64]
	All() iter.Seq[uint64]
	Len() int
}

const (
	setWorkers = 4
	places     = 2048 // enough for an index of several levels
	sharedKeys = 16
	scanPlaces = 16
	burst      = 64 // keys that a worker adds at an end; more than a leaf holds
)

// key returns a key of one owner. At each place the owners' keys are neighbours, so their updates
// meet on the same nodes. The generation makes each insertion a key that the set has never seen.
func key(place, owner int, generation uint32) uint64 {
	return 1<<63 + uint64(place)<<40 | uint64(owner)<<32 | uint64(generation)
}

// endKey returns a key below all the places, or above them. Workers add these, and pop each other's.
// As serial rises they move outwards or inwards by turns.
func endKey(high bool, owner int, serial uint32) uint64 {
	k := uint64(serial^-(serial>>10&1))<<8 | uint64(owner)
	if high {
		return ^k
	}
	return k
}

func atAnEnd(k uint64) bool { return k < 1<<40 || ^k < 1<<40 }

func ownerOf(k uint64) int { return int(uint8(k >> 32)) }

// sharedKey returns one of the keys that all workers contend for.
func sharedKey(i int) uint64 { return key(i*places/sharedKeys, setWorkers, 0) }

// A setTrial's workers toggle, look up and scan keys of their own, and contend for a few more.
type setTrial struct {
	set     orderedSet
	workers [setWorkers]setWorker
	meter   *meter // of the set's comparator, or nil
}

// A meter is a comparator that counts its calls while one goroutine has the set to itself.
type meter struct {
	on          bool
	comparisons int
}

func (m *meter) compare(a, b uint64) int {
	if m.on {
		m.comparisons++
	}
	return cmp.Compare(a, b)
}

func newMeteredSetTrial(s settings) trial {
	m := new(meter)
	t := newSetTrial(optset.NewFunc(m.compare), s)
	t.meter = m
	return t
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
	var unpopped uint64
	for i := range t.workers {
		unpopped += t.workers[i].unpopped
	}
	if unpopped != 0 {
		return errors.New("the keys that were popped are not those that were added at the ends")
	}
	slices.Sort(want)
	if got := slices.Collect(t.set.All()); !slices.Equal(got, want) || t.set.Len() != len(want) {
		return fmt.Errorf("the set has Len %d and %d keys, which are not the %d in the books", t.set.Len(), len(got), len(want))
	}
	slices.Reverse(want)
	if got := slices.Collect(t.set.Backward()); !slices.Equal(got, want) {
		return fmt.Errorf("a backward loop has %d keys, which are not the %d in the books", len(got), len(want))
	}
	return t.searchesAreShort(want)
}

// searchesAreShort checks that the races of a round have left the index within its bounds.
func (t *setTrial) searchesAreShort(keys []uint64) error {
	if t.meter == nil {
		return nil
	}
	limit := 3 * bits.Len(uint(len(keys))) // the first key of a leaf takes a second search, for the node before it
	if abshist.Enabled {                   // the monitor looks the key up too
		limit *= 3
	}
	t.meter.on = true
	defer func() { t.meter.on = false }()
	for _, k := range keys {
		t.meter.comparisons = 0
		if t.set.Contains(k); t.meter.comparisons > limit {
			return fmt.Errorf("at rest, Contains(%#x) makes %d comparisons among %d keys", k, t.meter.comparisons, len(keys))
		}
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
