package run

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"reflect"
	"slices"
	"unsafe"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A Walk goes through the entries that a map had at its start. Go also lets a loop meet the keys that
// are added meanwhile, so the schedule chooses whether those follow.
type Walk[K comparable, V any] struct {
	all     iter.Seq2[K, V]
	entries []Entry[K, V] // those that are visited, and those that are yet to be
	visited int
	longer  bool // added keys are among them
}

// NewWalk starts a walk through the map whose present entries all yields.
func NewWalk[K comparable, V any](h sched.Host, all iter.Seq2[K, V]) *Walk[K, V] {
	w := &Walk[K, V]{all: all}
	for k, v := range all {
		w.entries = append(w.entries, Entry[K, V]{Key: k, Value: v})
	}
	arrange(h, w.entries)
	return w
}

// Next returns the next entry, if there is one. It may have been changed or deleted since.
func (w *Walk[K, V]) Next() (entry Entry[K, V], more bool) {
	if h := sched.Hosting(); h != nil && w.visited == len(w.entries) && w.visited > 0 {
		w.extend(h)
	}
	if w.visited == len(w.entries) {
		return entry, false
	}
	w.visited++
	return w.entries[w.visited-1], true
}

// extend offers the added keys once only, or a loop that adds one for each would never end.
func (w *Walk[K, V]) extend(h sched.Host) {
	known := make(map[K]bool, len(w.entries))
	for _, entry := range w.entries {
		known[entry.Key] = true
	}
	var added []Entry[K, V]
	for k, v := range w.all {
		if isNaN := k != k; !known[k] && !isNaN {
			added = append(added, Entry[K, V]{Key: k, Value: v})
		}
	}
	if len(added) > 1 || len(added) > 0 && w.longer {
		h.Unscheduled("a range that meets only some of the keys added to its map meanwhile" + h.Here())
	}
	if len(added) > 0 && !w.longer && h.Choose(2) == 1 {
		arrange(h, added)
		w.entries, w.longer = append(w.entries, added...), true
	}
}

// ordinals numbers the addresses in map keys, from 1.
var ordinals Table[unsafe.Pointer, uint64]

func ordinal(h sched.Host, p unsafe.Pointer) (n uint64, known bool) {
	entry := ordinals.Of(h, p)
	if known = *entry != 0; !known {
		*entry = uint64(ordinals.Len())
	}
	return *entry, known
}

// Meet numbers the addresses in a key that is being put in a map.
func Meet[K any](h sched.Host, key K) {
	encode(nil, reflect.ValueOf(&key).Elem(), func(p unsafe.Pointer) uint64 {
		n, _ := ordinal(h, p)
		return n
	})
}

// An Entry is a map's key and value.
type Entry[K, V any] struct {
	Key   K
	Value V
	code  string
}

// arrange puts a map's entries in an arbitrary order that is the same in every run.
func arrange[K, V any](h sched.Host, entries []Entry[K, V]) {
	if len(entries) < 2 {
		return
	}
	for i := range entries {
		entries[i].code = string(encode(nil, reflect.ValueOf(&entries[i].Key).Elem(), func(p unsafe.Pointer) uint64 {
			n, known := ordinal(h, p)
			if !known {
				h.Unrepeatable("the order of a map with addresses in its keys, filled outside the run, and read" + h.Here())
				*ordinals.Of(h, p) = uint64(uintptr(p)) // at least the same in this process
				return uint64(uintptr(p))
			}
			return n
		}))
	}
	slices.SortFunc(entries, func(a, b Entry[K, V]) int { return cmp.Compare(a.code, b.code) })
	rand.New(rand.NewPCG(h.Random(), 0)).Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
}
