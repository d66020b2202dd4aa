package verdict

import (
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// This file turns a stack history with distinct values into the terms of nest.go, and what that finds
// into a witness or a fault.
//
// Instant i is the start of event i. Every legal order fits those instants, and an event can take
// effect at its own and at each later one up to its last. Values are of three sorts:
//
//   - One whose push and pop overlap is pushed and popped at one instant, and troubles no other.
//   - A leftover is one that no completed pop returns. It stays, or an uncompleted pop takes it. If its
//     push is uncompleted, it is left out.
//   - Each other one is a layer. So is an empty result, as a value that was pushed before instant 0.

// A lifo is a stack history.
type lifo struct{ *list }

// Stack decides a history of a LIFO stack, in O(n log n) time if no value is pushed twice.
func Stack[V comparable](limit *Allowance, n int, event func(i int) ListEvent[V]) (Ruling, error) {
	l, found, err := numberList(limit, n, event, model.Push)
	if l == nil {
		return found, err
	}
	return lastInFirstOut().decide(limit, l)
}

func lastInFirstOut() discipline {
	return discipline{
		added: "pushed", removed: "popped", guess: guessNewest, search: searchStack,
		distinct: func(limit *Allowance, l *list) (Ruling, error) { return lifo{l}.decide(limit) },
		witness: func(limit *Allowance, l *list) []int {
			n, _ := lifo{l}.pair()
			if n == nil {
				return nil
			}
			solved, _ := n.solve(limit)
			return n.witness(solved)
		},
	}
}

// guessNewest gives each pop of a value the copy whose push is the last to start before it ends. Calls
// that overlap put their own copies in doubt, and as many older ones as they have pops.
func guessNewest(l *list, events []int, m *matching) {
	var held []int
	for _, cluster := range l.clusters(events) {
		if len(cluster) > 1 {
			pushes, pops := l.byKind(cluster)
			for _, i := range append(pushes, held[max(0, len(held)-len(pops)):]...) {
				m.doubtful[i] = true
			}
			cluster = l.mostFirst(cluster)
		}
		for _, i := range cluster {
			if l.adds[i] {
				m.copy[i], held = i, append(held, i)
			} else {
				m.copy[i], held = held[len(held)-1], held[:len(held)-1]
			}
		}
	}
}

func (s lifo) decide(limit *Allowance) (Ruling, error) {
	n, found := s.pair()
	if found.Fault != nil {
		return found, nil
	}
	if ok, err := n.solve(limit); ok || err != nil {
		return Ruling{Order: n.witness(ok)}, err
	}
	return s.narrow(limit, n), nil
}

// last returns the last instant at which event i can take effect.
func (s lifo) last(i int) int32 {
	deadline, step := s.spans[i].deadline, 1
	for ; i+step < len(s.spans) && s.spans[i+step].start <= deadline; step *= 2 {
		i += step
	}
	return int32(i + sort.Search(min(step, len(s.spans)-i)-1, func(k int) bool { return s.spans[i+1+k].start > deadline }))
}

// pair sorts the events into layers and the rest, or finds a pop that has no push.
func (s lifo) pair() (*nest, Ruling) {
	n := &nest{last: make([]int32, len(s.spans)), partner: make([]int32, len(s.spans)), role: make([]uint8, len(s.spans))}
	pushOf := make([]int32, len(s.copies)) // plus 1
	for i, v := range s.value {
		if n.last[i], n.partner[i] = s.last(i), -1; s.adds[i] {
			if pushOf[v] = int32(i + 1); s.spans[i].completed() {
				n.role[i] = leftover
			}
		}
	}
	for i, v := range s.value {
		switch {
		case s.adds[i]:
		case !s.spans[i].completed():
			n.takers = append(n.takers, int32(i))
		case v < 0:
			n.role[i] = layerPop
		case pushOf[v] == 0:
			return nil, blame("a pop returns a value that was never pushed", i)
		default:
			push := pushOf[v] - 1
			if n.last[i] < push {
				return nil, blame("a pop returns a value before its push starts", i, int(push))
			}
			if n.partner[push] >= 0 {
				return nil, blame("a value is popped more often than it is pushed", int(push), int(n.partner[push]), i)
			}
			n.partner[push], n.partner[i], n.role[push], n.role[i] = int32(i), push, layerPush, layerPop
			if int32(i) <= n.last[push] {
				n.role[push], n.role[i] = passingPush, passingPop
			}
		}
	}
	return n, Ruling{}
}

// witness returns the order of a nest that is solved, and nil for one that is not.
func (n *nest) witness(solved bool) []int {
	if !solved {
		return nil
	}
	order := make([]int, 0, len(n.last))
	type stacked struct {
		layer
		above int // leftovers
	}
	var stack []stacked
	pushAt := map[int32][]int{} // leftovers that wait for an instant
	laid, takers := n.laid, n.takers
	pushLeftover := func(i int) {
		if order = append(order, i); len(stack) > 0 {
			stack[len(stack)-1].above++
		}
	}
	for now := int32(-1); int(now) < len(n.last); now++ {
		if now >= 0 && n.role[now] == leftover { // it goes as low in the stack as it can
			at := now
			if k := sort.Search(len(stack), func(k int) bool { return stack[k].to <= n.last[now] }); k < len(stack) {
				at = stack[k].to
			}
			pushAt[at] = append(pushAt[at], int(now))
		}
		for ; len(stack) > 0 && stack[len(stack)-1].to == now; stack = stack[:len(stack)-1] {
			top := stack[len(stack)-1]
			for _, i := range takers[:top.above] {
				order = append(order, int(i))
			}
			order, takers = append(order, int(top.pop)), takers[top.above:]
		}
		if len(pushAt) > 0 {
			for _, i := range pushAt[now] {
				pushLeftover(i)
			}
			delete(pushAt, now)
		}
		if now >= 0 && n.partner[now] < now {
			if other := int(n.partner[now]); n.role[now] == passingPush {
				order = append(order, int(now), other)
			} else if n.role[now] == passingPop {
				order = append(order, other, int(now))
			}
		}
		for ; len(laid) > 0 && laid[0].from == now; laid = laid[1:] {
			if stack = append(stack, stacked{layer: laid[0]}); n.partner[laid[0].pop] >= 0 {
				order = append(order, int(n.partner[laid[0].pop]))
			}
		}
	}
	return order
}

// narrow returns few events that show why n has no solution.
func (s lifo) narrow(limit *Allowance, n *nest) Ruling {
	limit = NewAllowance(limit.ctx, illustrationBudget, len(s.spans))
	fails := func(events []int) (bool, error) {
		if err := limit.spend(4 * len(events)); err != nil {
			return false, err
		}
		nest, _ := lifo{s.part(events)}.pair()
		ok, err := nest.solve(limit)
		return !ok && err == nil, err
	}
	isTaker := func(i int) bool { return !s.adds[i] && !s.spans[i].completed() }
	isLeftover := func(i int) bool { return n.role[i] == leftover }
	inChain := func(i int) bool { _, ok := slices.BinarySearch(n.chain, i); return ok }
	var fault []int
	for _, cites := range []func(int) bool{inChain, func(i int) bool { return inChain(i) || isLeftover(i) || isTaker(i) }, func(int) bool { return true }} {
		fault = where(len(s.spans), cites)
		if bad, _ := fails(fault); bad {
			break
		}
	}
	fault = shrinkFault(fault, fails, func(i int) int {
		if isTaker(i) {
			return -1
		}
		return max(i, int(n.partner[i]))
	})

	detail := "a value is popped while one that was pushed after it is still there"
	var end uint64
	for _, i := range fault {
		if !isTaker(i) {
			end = max(end, s.spans[i].deadline)
		}
		if n.role[i] == layerPop && n.partner[i] < 0 {
			detail = "a pop finds the stack empty, though at each instant of the call a value is in it"
		}
	}
	takersMatter := slices.ContainsFunc(fault, isLeftover)
	return blame(detail, slices.DeleteFunc(fault, func(i int) bool { return isTaker(i) && (!takersMatter || s.spans[i].start > end) })...)
}
