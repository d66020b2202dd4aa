package main

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
)

// A setWorker knows the right answer for each key that it owns, and keeps count on the shared ones.
type setWorker struct {
	set    orderedSet
	id     int
	random *rand.Rand

	own [places]struct {
		generation uint32
		present    bool
	}
	shared     [sharedKeys]int64 // its successful inserts less its successful removes
	serial     uint32            // of its last key at an end
	unpopped   uint64            // the sum of the keys that it has added at the ends, less those that it has popped
	operations uint64
}

func (w *setWorker) stint() error {
	for range 1 + w.random.IntN(maxStint) {
		w.operations++
		var err error
		switch place, choice := w.random.IntN(places), w.random.IntN(16); {
		case choice < 6:
			err = w.toggle(place)
		case choice < 10:
			err = w.look(place)
		case choice == 10:
			err = w.pushAndPop(place%2 == 1, 1+place/2%burst)
		case choice < 15:
			w.contend(place % sharedKeys)
		default:
			err = w.scan(place)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *setWorker) key(place int) uint64 { return key(place, w.id, w.own[place].generation) }

// toggle removes w's key at place, or inserts a new one.
func (w *setWorker) toggle(place int) error {
	own := &w.own[place]
	name, update := "Remove", w.set.Remove
	if own.present = !own.present; own.present {
		own.generation++
		name, update = "Insert", w.set.Insert
	}
	if k := w.key(place); !update(k) {
		return fmt.Errorf("%s(%#x) returned false, not true", name, k)
	}
	return nil
}

func (w *setWorker) look(place int) error {
	k, present := w.key(place), w.own[place].present
	if w.set.Contains(k) != present {
		return fmt.Errorf("Contains(%#x) returned %t, not %t", k, !present, present)
	}
	if floor, ok := w.set.Floor(k); ok && floor > k || (ok && floor == k) != present {
		return fmt.Errorf("Floor(%#x) returned %#x, %t, and the key's presence is %t", k, floor, ok, present)
	}
	if ceiling, ok := w.set.Ceiling(k); ok && ceiling < k || (ok && ceiling == k) != present {
		return fmt.Errorf("Ceiling(%#x) returned %#x, %t, and the key's presence is %t", k, ceiling, ok, present)
	}
	return nil
}

func (w *setWorker) contend(i int) {
	switch k, choice := sharedKey(i), w.random.IntN(3); {
	case choice == 0 && w.set.Insert(k):
		w.shared[i]++
	case choice == 1 && w.set.Remove(k):
		w.shared[i]--
	case choice == 2:
		w.set.Contains(k) // either answer may be right; only the checked build can tell
	}
}

// pushAndPop adds n keys at one end, and takes as many. While it is owed one, the end has one.
func (w *setWorker) pushAndPop(high bool, n int) error {
	peek, pop := w.set.Min, w.set.PopMin
	if high {
		peek, pop = w.set.Max, w.set.PopMax
	}
	for range n {
		w.serial++
		if k := endKey(high, w.id, w.serial); w.set.Insert(k) {
			w.unpopped += k
		} else {
			return fmt.Errorf("Insert(%#x) returned false, not true", k)
		}
	}
	for range n {
		seen, _ := peek()
		taken, ok := pop()
		if !ok || !atAnEnd(seen) || !atAnEnd(taken) {
			return fmt.Errorf("the end of the set was %#x, and its pop returned %#x, %t, with keys beyond", seen, taken, ok)
		}
		w.unpopped -= taken
	}
	return nil
}

// scan checks that a range is in order, and has just those of w's keys that are present.
func (w *setWorker) scan(from int) error {
	to := min(from+scanPlaces, places)
	lo, hi := key(from, 0, 0), key(to, 0, 0)
	var got []uint64
	switch w.random.IntN(3) {
	case 0:
		got = slices.Collect(w.set.Range(lo, hi))
	case 1:
		got = collectWhile(w.set.From(lo), func(k uint64) bool { return k < hi })
	default:
		got = collectWhile(w.set.BackwardFrom(hi-1), func(k uint64) bool { return k >= lo })
		slices.Reverse(got)
	}
	if !slices.IsSorted(got) {
		return fmt.Errorf("a range is out of order: %#x", got)
	}
	got = slices.DeleteFunc(got, func(k uint64) bool { return ownerOf(k) != w.id })
	if want := w.keys(from, to); !slices.Equal(got, want) {
		return fmt.Errorf("a range has the keys %#x of one worker, not %#x", got, want)
	}
	return nil
}

func collectWhile(keys iter.Seq[uint64], wanted func(uint64) bool) (got []uint64) {
	for k := range keys {
		if !wanted(k) {
			break
		}
		got = append(got, k)
	}
	return got
}

// keys returns w's keys that are present at the places from to to-1.
func (w *setWorker) keys(from, to int) (keys []uint64) {
	for place := from; place < to; place++ {
		if w.own[place].present {
			keys = append(keys, w.key(place))
		}
	}
	return keys
}
