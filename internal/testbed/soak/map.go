package main

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"
)

// An orderedMap is an optset.Map.
type orderedMap interface {
	Load(int) (*purse, bool)
	Swap(int, *purse) (*purse, bool)
	LoadOrStore(int, *purse) (*purse, bool)
	LoadAndDelete(int) (*purse, bool)
	Update(int, func(*purse, bool) (*purse, bool)) (*purse, bool)
	Lower(int) (int, *purse, bool)
	Higher(int) (int, *purse, bool)
	PopMinUpTo(int) (int, *purse, bool)
	PopMax() (int, *purse, bool)
	Range(lo, hi int) iter.Seq2[int, *purse]
	Len() int
}

// A purse is a value of the map. It knows its key, and its sum is random, so no two mistakes cancel out.
type purse struct {
	key int
	sum uint64
}

// A mapTrial's workers pay into purses and take them out, on any keys. A store that is lost, or a value
// that comes out twice, unbalances the books.
type mapTrial struct {
	m       orderedMap
	workers [setWorkers]mapWorker
}

type mapWorker struct {
	m          orderedMap
	random     *rand.Rand
	balance    uint64 // what it has paid in, less what it has taken out
	operations uint64
}

func newMapTrial(m orderedMap, s settings) *mapTrial {
	t := &mapTrial{m: m}
	for i := range t.workers {
		t.workers[i] = mapWorker{m: m, random: s.random(i)}
	}
	for k := range places {
		m.Swap(k, &purse{key: k})
	}
	return t
}

func (t *mapTrial) round(deadline time.Time) error {
	var g errgroup.Group
	for i := range t.workers {
		g.Go(func() error { return stints(t.workers[i].stint, func() bool { return time.Now().Before(deadline) }) })
	}
	if err := g.Wait(); err != nil {
		return err
	}
	var owed uint64
	for i := range t.workers {
		owed += t.workers[i].balance
	}
	entries := 0
	for _, p := range t.m.Range(0, places) {
		owed, entries = owed-p.sum, entries+1
	}
	if owed != 0 || entries != t.m.Len() {
		return fmt.Errorf("the map has Len %d and %d entries, which differ from the books by %#x", t.m.Len(), entries, owed)
	}
	return nil
}

func (t *mapTrial) finish() (string, error) {
	var operations uint64
	for i := range t.workers {
		operations += t.workers[i].operations
	}
	return fmt.Sprintf("%d operations, each value accounted for", operations), nil
}

func (w *mapWorker) stint() error {
	keys := []int{sharedKeys, places}[w.random.IntN(2)]
	for range 1 + w.random.IntN(maxStint) {
		w.operations++
		if k, p := w.call(w.random.IntN(keys)); p != nil && p.key != k {
			return fmt.Errorf("the key %d came with the value of %d", k, p.key)
		}
	}
	return nil
}

// call makes a random call at or near k, and returns an entry that it found, if any.
func (w *mapWorker) call(k int) (key int, found *purse) {
	fresh := &purse{k, w.random.Uint64()}
	switch w.random.IntN(12) {
	case 0, 1:
		found, _ = w.m.Swap(k, fresh)
		w.balance += fresh.sum - found.holds()
	case 2, 3:
		if found, _ = w.m.LoadOrStore(k, fresh); found == fresh {
			w.balance += fresh.sum
		}
	case 4, 5:
		found, _ = w.m.Update(k, func(old *purse, _ bool) (*purse, bool) { return &purse{k, old.holds() + fresh.sum}, true })
		w.balance += fresh.sum
	case 6:
		found, _ = w.m.LoadAndDelete(k)
		w.balance -= found.holds()
	case 7:
		if k%2 == 0 {
			k, found, _ = w.m.PopMinUpTo(k)
		} else {
			k, found, _ = w.m.PopMax()
		}
		w.balance -= found.holds()
	case 8:
		k, found, _ = w.m.Lower(k)
	case 9:
		k, found, _ = w.m.Higher(k)
	case 10:
		for key, p := range w.m.Range(k, k+scanPlaces) {
			if p.key != key {
				return key, p
			}
		}
	default:
		found, _ = w.m.Load(k)
	}
	return k, found
}

func (p *purse) holds() uint64 {
	if p == nil {
		return 0
	}
	return p.sum
}
