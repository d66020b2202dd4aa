package main

import (
	"fmt"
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

// scan checks that a range ascends, and has just those of w's keys that are present.
func (w *setWorker) scan(from int) error {
	to := min(from+scanPlaces, places)
	got := slices.Collect(w.set.Range(key(from, 0, 0), key(to, 0, 0)))
	if !slices.IsSorted(got) {
		return fmt.Errorf("a range does not ascend: %#x", got)
	}
	got = slices.DeleteFunc(got, func(k uint64) bool { return ownerOf(k) != w.id })
	if want := w.keys(from, to); !slices.Equal(got, want) {
		return fmt.Errorf("a range has the keys %#x of one worker, not %#x", got, want)
	}
	return nil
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
