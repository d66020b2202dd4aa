package verdict

import (
	"cmp"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// If a value is written once, its write and its reads are next to each other in every legal order.
// Gibbons and Korach, in "Testing Shared Memories", show that such clusters can be put in order unless
// two of them each have an event that precedes one of the other's. An uncompleted write is part of
// that like any other, and is left out if nothing reads it.
//
// An event that tests and writes counts as a read and a write, and values that are written twice are
// left out. What is then illegal was illegal before, but not the other way round.

// A cluster is the events of one value. Each field but writers is an event, or -1.
type cluster struct {
	writers            int32
	write              int32
	replace            int32 // an event that needs the value and writes another
	firstEnd, lastRead int32 // the event that ends first, and the read that starts last
}

// byZones is certain of a violation that it finds. It is certain of a witness if the cell is only read
// and written, and no value that is read is written twice.
func (c *cell) byZones() (found Ruling, certain bool) {
	clusters := make([]cluster, c.values)
	for v := range clusters {
		clusters[v] = cluster{0, -1, -1, -1, -1}
	}
	exact := true
	first := -1 // the event that ends first, of those that show that the first value is gone
	for i, a := range c.accesses {
		exact = exact && a.plain()
		if a.writes != noValue {
			clusters[a.writes].writers++
			clusters[a.writes].write, clusters[a.writes].firstEnd = int32(i), int32(i)
		}
		gone := a.writes != noValue || a.needs != anyValue && a.needs != c.initial
		if gone && c.spans[i].completed() && (first < 0 || c.spans[i].deadline < c.spans[first].deadline) {
			first = i
		}
	}

	order := make([]int, 0, len(c.spans))
	next := make([]int32, len(c.spans)) // the read of the same value that starts before
	for i, a := range c.accesses {
		if a.needs == anyValue || !c.spans[i].completed() {
			continue
		}
		switch z := &clusters[a.needs]; {
		case a.needs == c.initial && (first < 0 || c.spans[i].start <= c.spans[first].deadline):
			order = append(order, i)
		case z.writers > 1:
			exact = false
		case z.writers == 0 || c.spans[i].deadline < c.spans[z.write].start:
			if a.needs == c.initial {
				detail := "a call finds the first value after it has been replaced"
				if a.needs == absent {
					detail = "a call finds its key absent after a value has been stored"
				}
				return c.blame(detail, first, i), true
			} else if z.writers == 0 {
				return c.blame("a call returns a result that no write can account for", first, i), true
			}
			return c.blame("a call finds a value before its write starts", first, i, int(z.write)), true
		case a.writes != noValue && z.replace >= 0:
			return c.blame("two calls replace the same value, which is written once", first, int(z.write), int(z.replace), i), true
		default:
			if a.writes != noValue {
				z.replace = int32(i)
			}
			if c.spans[i].deadline < c.spans[z.firstEnd].deadline {
				z.firstEnd = int32(i)
			}
			next[i], z.lastRead = z.lastRead, int32(i)
		}
	}

	// A zone is the first end and the last start of a cluster. A write that nothing reads has its own.
	type zone struct {
		end, start uint64
		write      int32
		cluster    *cluster
	}
	zones := make([]zone, 0, len(c.spans)/2)
	for i, a := range c.accesses {
		if a.writes == noValue {
			continue
		}
		if z := &clusters[a.writes]; z.lastRead >= 0 {
			zones = append(zones, zone{c.spans[z.firstEnd].deadline, c.spans[max(z.write, z.lastRead)].start, z.write, z})
		} else if c.spans[i].deadline != ticks.Never {
			zones = append(zones, zone{c.spans[i].deadline, c.spans[i].start, int32(i), nil})
		}
	}
	slices.SortFunc(zones, func(a, b zone) int {
		return cmp.Or(cmp.Compare(min(a.end, a.start), min(b.end, b.start)), cmp.Compare(a.start, b.start))
	})
	var latest zone
	for _, z := range zones {
		if z.end < latest.start {
			fault := []int{int(latest.write), int(latest.cluster.firstEnd), int(latest.cluster.lastRead), int(z.write)}
			if z.cluster != nil {
				fault = append(fault, int(z.cluster.firstEnd), int(z.cluster.lastRead))
			}
			return c.blame("a call finds a value after another has replaced it", first, fault...), true
		}
		if z.start >= latest.start {
			latest = z
		}
		if order = append(order, int(z.write)); z.cluster != nil {
			reads := len(order)
			for i := z.cluster.lastRead; i >= 0; i = next[i] {
				order = append(order, int(i))
			}
			slices.Reverse(order[reads:])
		}
	}
	return Ruling{Order: order}, exact
}

// blame cites events. If one of them needs the first value, it adds the event that shows that value to
// be gone, with a write of what it found. They are a history of their own only if none of them both tests
// and writes.
func (c *cell) blame(detail string, gone int, fault ...int) Ruling {
	if gone >= 0 && slices.ContainsFunc(fault, func(i int) bool { return c.accesses[i].needs == c.initial }) {
		fault = append(fault, gone)
		if write := slices.IndexFunc(c.accesses, func(a access) bool { return a.writes == c.accesses[gone].needs }); write >= 0 {
			fault = append(fault, write)
		}
	}
	found := blame(detail, fault...)
	found.Whole = len(fault) == 1 || !slices.ContainsFunc(fault, func(i int) bool { return !c.accesses[i].plain() })
	return found
}
