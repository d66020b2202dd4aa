package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// leafSlots is the capacity of a leaf. With keys of one word a leaf takes 1 KiB.
const leafSlots = 56

// A leaf has a slot for each node in its stretch of the list. An insert takes the next free slot
// and a remove leaves its slot dead, so slots are in no order. Positions are: they number the used
// slots by ascending key. Among equal keys only the first position can be live. If keys are mutable
// that holds of the live positions alone, since no search looks at the others.
//
// An update locks the leaf before it changes the list, and records the change as it lets go. So a leaf
// that is not busy is an exact copy of its stretch, whatever races went before.
//
// The layout spares atomic writes, and the cache lines that they take from the readers.
type leaf[K, V any] struct {
	waiters

	// The leaf is for the keys k with lo < k <= hi; nil is no bound. Neighbours share the pointer
	// between them. When a bound narrows, the state changes too. If keys are mutable, hi is the
	// leaf's last key.
	lo, hi step.Pointer[K]

	_ [24]byte // after the allocator's own word, state and order are then one cache line

	state step.Uint64 // a leafState; its lock is held to change the rest, or a node of the stretch

	// order has a byte for each position: the slot that holds it, xor the position. So keys that arrive
	// in order leave it at zero.
	order [leafSlots / 8]step.Uint64

	slots [leafSlots]slot[K, V]
}

type slot[K, V any] struct {
	key K // written once, before any reader can reach it

	// hint is the node that holds key. It is nil once the slot is dead: a removed node would keep
	// alive the chain of all that were removed after it.
	hint step.Pointer[node[K, V]]
}

// A leafState has a bit for each position that is live, and one more that marks the end of the
// positions. Positions only come and live ones only die, so if a leaf with slots returns to a state,
// its stretch has the same keys. A store may have given one of them another node.
type leafState uint64

const (
	locked  leafState = 1 << 63
	retired leafState = 1 << 62 // the leaf is out of the index, for good
	busy              = locked | retired

	// bare is set in the one leaf of a tiny set. It fills no slot, so that a set that is often empty
	// has no removed keys to rid itself of, and only counts its nodes, in the bits from bareUnit up.
	bare     leafState = 1 << 61
	bareUnit leafState = 1 << (leafSlots + 1)
)

func (st leafState) positions() uint64 { return uint64(st & (bareUnit - 1)) }
func (st leafState) used() int         { return bits.Len64(st.positions()|1) - 1 }
func (st leafState) live() uint64      { return st.positions() &^ (1 << (st.used() & 63)) }
func (st leafState) nodes() int        { return bits.OnesCount64(st.live()) }
func (st leafState) steady() bool      { return st&(busy|bare) == 0 }

func (l *leaf[K, V]) load() leafState       { return leafState(l.state.Load()) }
func (l *leaf[K, V]) store(state leafState) { l.state.Store(uint64(state)) }

// slot returns the slot at a position that is in use. While an insert shifts the positions it may
// return a neighbour's, or the new one.
func (l *leaf[K, V]) slot(position int) *slot[K, V] {
	return &l.slots[uint8(l.order[position>>3].Load()>>(position&7*8))^uint8(position)]
}

// inOrder returns the eight positions that word i of a leaf's order is for, a byte each.
func inOrder(i int) uint64 { return 0x0706050403020100 + uint64(i)*0x0808080808080808 }

// prefetch reads each cache line of l's slots, so that the misses of a search overlap.
func (l *leaf[K, V]) prefetch() {
	if step.Exploring() {
		return
	}
	for i := 0; i < leafSlots; i += 8 {
		l.slots[i+3].hint.Load()
		l.slots[i+7].hint.Load()
	}
}

// inserted records in a locked leaf that n has been linked at the cut, and returns the state that says so.
func (at place[K, V]) inserted(n *node[K, V]) leafState {
	if at.state&bare != 0 {
		return at.state + bareUnit
	}
	l, newest := at.leaf, at.state.used()
	l.slots[newest].key = n.key
	if hint := &l.slots[newest].hint; newest%4 == 3 { // prefetch reads it, in use or not
		hint.Store(n)
	} else {
		preset(hint, n)
	}

	// Give the slot its position, and move up those from there on.
	carry, from := uint64(newest), at.rank&7*8
	for i := at.rank >> 3; i <= newest>>3 && at.rank < newest; i++ {
		word := l.order[i].Load() ^ inOrder(i)
		stay, inUse := word&(1<<from-1), uint64(1)<<(8*(newest+1-8*i))-1
		l.order[i].Store((((word^stay)<<8 | carry<<from | stay) ^ inOrder(i)) & inUse)
		carry, from = word>>56, 0
	}
	stay := leafState(at.below())
	return (at.state^stay)<<1 | 1<<(at.rank&63) | stay
}

// replaced records in a locked leaf that n has taken the place of the first node above the cut.
func (at place[K, V]) replaced(n *node[K, V]) {
	if at.state&bare == 0 {
		at.firstAbove().hint.Store(n)
	}
}

// removed is inserted for the leaf's first node above the cut, which is gone.
func (at place[K, V]) removed() leafState {
	if at.state&bare != 0 {
		return at.state - bareUnit
	}
	position := bits.TrailingZeros64(uint64(at.state) ^ at.below())
	at.leaf.slot(position).hint.Store(nil)
	return at.state &^ (1 << (position & 63))
}
