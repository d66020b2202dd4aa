package verdict

import "slices"

// A layer covers the instants after the last of its push and before the first of its pop: it is
// certainly in the stack then. The stretch between two instants that nothing covers is a block. Some
// layer must lie at the bottom of a block, pushed at its start and popped at its end, and it does no
// harm to put there each one that can be. Without those the block falls into smaller ones, and so on.
//
// A leftover that must be pushed inside a block must be taken by its end, by an uncompleted pop that
// has started by then. If too few have, the block goes on to the next instant that will do. To end each
// block as early as it can uses the fewest of those pops in all, but it may use them too soon:
//
//	push(y)  push(x)  pop starts  [pop(y) ............................................ ]
//	                                  push(z)  push(w)  pop(z)  another pop starts
//
// The first uncompleted pop must take w, so y must stay until the second can take x. So when a block
// fails for want of uncompleted pops, the last block before it that used some is made longer, and
// solved again. Only that spends the budget, and it is rare.

// The roles of the events of a stack history.
const (
	_ = iota // an uncompleted pop, or an uncompleted push whose value is not popped
	layerPush
	layerPop
	passingPush // it overlaps its pop
	passingPop
	leftover
)

// A nest finds how the layers of a stack history lie in each other. It names a layer by its pop.
type nest struct {
	last    []int32 // for each event, its last instant
	partner []int32 // for a push its pop, for a pop its push; or -1
	role    []uint8
	takers  []int32 // the uncompleted pops

	laid  []layer // in order of push
	chain []int   // if there is no solution, the events of layers that cover a block that failed

	// These describe the layers that are not yet laid, and the instant now.
	now       int32
	cover     coverTree
	begins    []int32   // how many have a push with each last instant, from -1
	pushable  maxTree   // for each whose push has started, the last instant of its pop
	leftovers countTree // the last instants of those that have not started
}

// A layer is pushed at the instant from, and popped at to.
type layer struct{ pop, from, to int32 }

// A block is one that is being solved, or is solved and lies directly in such a one.
type block struct {
	from, to     int32
	beyond       int32 // the latest end that has failed, or from
	laid         int32 // how many layers came before
	taken, takes int32 // how many leftovers are taken by from, and by to
	outer        int32 // the block that it lies in, or -1
}

// pushedBy returns the last instant of a layer's push.
func (n *nest) pushedBy(pop int32) int32 {
	if push := n.partner[pop]; push >= 0 {
		return n.last[push]
	}
	return -1
}

func (n *nest) prepare() {
	size := len(n.last)
	n.now, n.begins, n.laid = -1, make([]int32, size+1), make([]layer, 0, size/2)
	n.pushable, n.leftovers = newMaxTree(size), make(countTree, size)
	changes := make([]int32, size)
	for i, role := range n.role {
		switch pop := int32(i); role {
		case layerPop:
			n.begins[n.pushedBy(pop)+1]++
			changes[n.pushedBy(pop)+1]++
			changes[pop]--
			if n.partner[pop] < 0 {
				n.pushable.set(pop, n.last[pop])
			}
		case leftover:
			n.leftovers.add(n.last[i], 1)
		}
	}
	n.cover = newCoverTree(changes)
}

// moveTo makes an instant the present one.
func (n *nest) moveTo(instant int32) {
	for n.now < instant {
		switch n.now++; n.role[n.now] {
		case layerPush:
			n.pushable.set(n.partner[n.now], n.last[n.partner[n.now]])
		case leftover:
			n.leftovers.add(n.last[n.now], -1)
		}
	}
	for ; n.now > instant; n.now-- {
		switch n.role[n.now] {
		case layerPush:
			n.pushable.set(n.partner[n.now], -1)
		case leftover:
			n.leftovers.add(n.last[n.now], 1)
		}
	}
}

// count adds delta to the layers that are not yet laid.
func (n *nest) count(pop, delta int32) {
	n.begins[n.pushedBy(pop)+1] += delta
	n.cover.add(n.pushedBy(pop)+1, pop, delta)
	if delta > 0 {
		n.pushable.set(pop, n.last[pop])
	} else {
		n.pushable.set(pop, -1)
	}
}

// solve reports whether all layers can be laid.
func (n *nest) solve(limit *Allowance) (bool, error) {
	n.prepare()
	var blocks []block
	for outer, taken := int32(-1), int32(0); ; {
		for ; outer >= 0 && blocks[outer].to == n.now; outer = blocks[outer].outer {
			taken, blocks = blocks[outer].takes, blocks[:outer+1]
		}
		if n.begins[n.now+1] == 0 {
			if int(n.now+1) == len(n.last) {
				return true, nil
			}
			n.moveTo(n.now + 1)
			continue
		}
		if err := limit.spend(0); err != nil {
			return false, err
		}
		b := block{from: n.now, beyond: n.now, laid: int32(len(n.laid)), taken: taken, outer: outer}
		for !n.open(&b) {
			if end := n.cover.nextFree(b.from); b.beyond == b.from {
				if n.chain = n.covering(b.from, end); n.pushable.firstAtLeast(end) > end {
					return false, nil // whatever the leftovers do
				}
			}
			beyond := b.beyond
			for outer = b.outer; ; blocks = blocks[:len(blocks)-1] {
				if len(blocks) == 0 {
					return false, nil
				}
				if b = blocks[len(blocks)-1]; int(outer) == len(blocks)-1 {
					outer, beyond = b.outer, b.beyond // it fails with what lies in it
				} else if b.takes > b.taken {
					break
				}
			}
			if err := limit.spend(int(n.now - b.from)); err != nil {
				return false, err
			}
			for _, l := range n.laid[b.laid:] {
				n.count(l.pop, 1)
			}
			n.moveTo(b.from)
			b.beyond, n.laid, blocks = beyond, n.laid[:b.laid], blocks[:len(blocks)-1]
		}
		outer, taken, blocks = int32(len(blocks)), b.taken, append(blocks, b)
	}
}

// open finds the first end for b, and lays its bottom. It reports whether there is one.
func (n *nest) open(b *block) bool {
	for b.to = b.beyond; ; {
		if b.to = n.cover.nextFree(b.to); b.to > n.pushable.max() {
			return false
		}
		started, _ := slices.BinarySearch(n.takers, b.to+1)
		if b.takes = b.taken + n.leftovers.below(b.to); int(b.takes) <= started {
			break
		}
	}
	for pop := n.pushable.firstAtLeast(b.to); pop <= b.to; pop = n.pushable.firstAtLeast(b.to) {
		n.count(pop, -1)
		n.laid = append(n.laid, layer{pop, b.from, b.to})
	}
	return len(n.laid) > int(b.laid)
}

// covering returns the events of few layers that together cover the block that starts now.
func (n *nest) covering(from, to int32) (events []int) {
	// The block's layers have their pops in it. Of those, the ones that were laid are pushed by now.
	laid := map[int32]bool{}
	for _, l := range slices.Backward(n.laid) {
		if l.pop > from && l.pop <= to {
			laid[l.pop] = true
		}
	}
	// Going back from its end, take each time the layer that reaches furthest.
	for reach, pop := to-1, to; ; {
		best := int32(-1)
		for ; pop > reach; pop-- {
			if n.role[pop] == layerPop && !laid[pop] && (best < 0 || n.pushedBy(pop) < n.pushedBy(best)) {
				best = pop
			}
		}
		if events = append(events, int(best)); n.partner[best] >= 0 {
			events = append(events, int(n.partner[best]))
		}
		if reach = n.pushedBy(best); reach == from {
			slices.Sort(events)
			return events
		}
	}
}
