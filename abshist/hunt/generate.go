package hunt

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

const (
	longestRun = 256  // of inserts, unless it takes more to fill a queue
	mostFilled = 4096 // no plan fills a queue with a larger capacity
)

// A shape is a family of plans.
type shape struct {
	draw   func(*draft)
	share  int64 // of the effort
	single bool  // there are two clients, with one call each
	spent  int64
}

// A generator makes a subject's plans. Each shape gets its share of the effort, so the cheaper its
// plans are, the more of them are made.
type generator struct {
	*subject
	random *rand.Rand
	growth []int  // the sizes at which one more insert is known to do much work
	first  []plan // that come before any is drawn
	shapes []*shape
	last   *shape // of the last plan
	rivals int    // how many plans againstGrowth has drawn
}

func (h *hunter) newGenerator() *generator {
	g := &generator{subject: h.subject, random: rand.New(rand.NewPCG(h.seed, 0)), growth: h.growth, first: h.waiting, shapes: []*shape{
		{draw: (*draft).fromFew, share: 2, single: true},
		{draw: (*draft).fromFew, share: 4},
		{draw: (*draft).fromAboutToGrow, share: 1, single: true},
		{draw: (*draft).fromAboutToGrow, share: 1},
		{draw: (*draft).fromWorn, share: 1},
		{draw: (*draft).withLongRuns, share: 1},
	}}
	if h.capacity > 0 && h.capacity <= mostFilled {
		g.shapes = append(g.shapes, &shape{draw: (*draft).fromNearlyFull, share: 2})
	}
	if len(h.growth) > 0 {
		g.shapes = append(g.shapes, &shape{draw: (*draft).againstGrowth, share: 4, single: true})
	}
	for _, s := range g.shapes[1:] {
		s.spent = headStart * s.share
	}
	return g
}

// headStart is the effort for which only the smallest plans are made, whose failures read best.
const headStart = planCost

// charge says what the last plan has cost.
func (g *generator) charge(cost int64) { g.last.spent += cost }

// next returns a plan that a correct structure finishes, or false if it has drawn none.
func (g *generator) next() (plan, bool) {
	g.last = slices.MinFunc(g.shapes, func(a, b *shape) int { return cmp.Compare(a.spent*b.share, b.spent*a.share) })
	if len(g.first) > 0 {
		p := g.first[0]
		g.first = g.first[1:]
		return p, true
	}
	for range 100 {
		d := g.newDraft(g.last.single)
		g.last.draw(d)
		d.addCalls()
		p := planOf(d.parts())
		// Once in a while a plan of one client will do, or confining every operation would leave none.
		if len(p.clients) > 0 && g.finishes(p) && (len(p.clients) > 1 || g.random.IntN(20) == 0) {
			p.after = d.inspection(p)
			return p, true
		}
	}
	return plan{}, false
}

// A draft is a plan that is being made.
type draft struct {
	*generator
	plan
	most     int             // calls that a client is topped up to
	owners   []int           // the client of each group of confined operations
	hot      []int           // the keys that calls collide on
	distinct [maxParams]bool // which parameters of the kind number are like values
	keys     int             // those below it have been inserted
	values   int             // the last one used
	stored   map[int][]int   // the values that calls store under each key
}

func (g *generator) newDraft(single bool) *draft {
	d := &draft{generator: g, plan: plan{clients: make([][]call, 2)}, most: 1, stored: map[int][]int{}}
	if !single {
		d.clients = make([][]call, pick(d, []int{2, 2, 2, 2, 3, 3, 3, maxClients}))
		d.most = min(pick(d, []int{2, 2, 2, 3, 4}), 9/len(d.clients))
	}
	d.owners = g.random.Perm(len(d.clients))
	for i := range d.distinct {
		d.distinct[i] = g.random.IntN(4) <= i
	}
	apart := pick(d, []int{1, 1, 1, 1024}) // far apart, they share a bucket of a simple table
	for i := range pick(d, []int{1, 1, 2, 2, 3}) {
		d.hot = append(d.hot, i*apart)
	}
	return d
}

func pick[T any](d *draft, from []T) T { return from[d.random.IntN(len(from))] }

// fromFew starts from an empty structure, or from what a few calls leave.
func (d *draft) fromFew() {
	for range pick(d, []int{0, 0, 0, 1, 1, 2, 3, 4}) {
		op := d.random.IntN(len(d.ops))
		if inserters := d.withRole(inserts); len(inserters) > 0 && d.random.IntN(2) == 0 {
			op = pick(d, inserters)
		}
		d.before = append(d.before, d.call(op))
	}
}

func (d *draft) fromNearlyFull() { d.before = d.fill(d.capacity - d.random.IntN(3)) }

// fromAboutToGrow has a client make the insert at which the structure is likely to grow.
func (d *draft) fromAboutToGrow() {
	n := d.likelySize()
	if len(d.growth) > 0 && d.random.IntN(4) > 0 {
		n = pick(d, d.growth)
	}
	d.endWith(d.fill(n + 1))
	d.aroundTheEnd()
}

// endWith gives the last of the calls to a client, and has the others come before.
func (d *draft) endWith(calls []call) {
	if len(calls) > 0 {
		d.before = calls[:len(calls)-1]
		d.give(0, calls[len(calls)-1:])
	}
}

// againstGrowth sets each operation in turn against the two inserts that do most work to grow the
// structure. Chance alone is slow to draw the one pair that matters.
func (d *draft) againstGrowth() {
	ops := slices.Concat(d.withRole(inserts), d.withRole(removes), d.withRole(inserts), d.withRole(other), d.withRole(reads))
	sizes := slices.Sorted(slices.Values(d.growth[:min(len(d.growth), 2)]))
	op, size := ops[d.rivals%len(ops)], sizes[d.rivals/len(ops)%len(sizes)]
	d.rivals++
	if inserters := d.withRole(inserts); len(inserters) > 0 {
		d.endWith(d.fillWith(inserters[0], size+1))
	}
	k := d.random.IntN(d.keys + 1)
	if d.ops[op].role == inserts && d.random.IntN(4) > 0 {
		k += d.keys // a new key, but not always the same: it matters which bucket it falls in
	}
	d.hot = []int{k}
	d.give(1, []call{d.callOn(op, k)})
}

// fromWorn starts from a structure that has been filled and all but emptied, so that a ring wraps
// around and a table is about to shrink.
func (d *draft) fromWorn() {
	d.before = d.fill(d.likelySize() + 1)
	gone := max(0, len(d.before)-d.random.IntN(4))
	d.before = append(d.before, d.drain(gone)...)
	d.aroundTheEnd()
}

// withLongRuns has one client insert many values, while another inserts or removes many, or makes
// a few calls.
func (d *draft) withLongRuns() {
	n := 4 + d.random.IntN(longestRun/pick(d, []int{2, 4, 16}))
	d.clients, d.owners = d.clients[:2], d.random.Perm(2)
	switch second := d.random.IntN(3); {
	case d.modelled: // the orders of two long runs are too many to replay
		d.give(0, d.fill(n/2))
	case second == 0:
		d.give(0, d.fill(n))
	case second == 1:
		d.give(0, d.fill(n))
		d.give(1, d.fill(n))
	default:
		d.before = d.fill(n / 2)
		d.give(0, d.fill(n))
		d.give(1, d.drain(n))
	}
	d.aroundTheEnd()
}

// likelySize returns one just short of where structures tend to grow, or now and then any.
func (d *draft) likelySize() int {
	if d.random.IntN(3) == 0 {
		return d.random.IntN(longestRun)
	}
	power := 4 << d.random.IntN(pick(d, []int{3, 7}))
	return pick(d, []int{power, power, power * 3 / 4}) - d.random.IntN(3)
}

// aroundTheEnd makes the hot keys old ones, the newest, and ones that are not there yet.
func (d *draft) aroundTheEnd() {
	for i := range d.hot {
		d.hot[i] = max(0, pick(d, []int{d.random.IntN(d.keys + 1), d.keys - 1, d.keys, d.keys + 1}))
	}
}

// fill returns n inserts of new keys and values, or as many as there is room for.
func (d *draft) fill(n int) []call {
	ops := d.withRole(inserts)
	if len(ops) == 0 {
		return nil
	}
	op := ops[0] // the one whose growth is known
	if d.modelled || d.random.IntN(4) == 0 {
		op = pick(d, ops)
	}
	return d.fillWith(op, n)
}

func (d *draft) fillWith(op, n int) []call {
	if d.capacity > 0 {
		n = min(n, d.capacity)
	}
	var calls []call
	for range n {
		calls = append(calls, d.callOn(op, d.keys))
		d.keys++
	}
	return calls
}

// drain returns n removals, of the first keys.
func (d *draft) drain(n int) (calls []call) {
	if ops := d.withRole(removes); len(ops) > 0 {
		op := pick(d, ops)
		for k := range n {
			calls = append(calls, d.callOn(op, k))
		}
	}
	return calls
}

// give adds calls of one operation to a client, or to the one that the operation is confined to.
func (d *draft) give(client int, calls []call) {
	if len(calls) > 0 {
		client = d.clientFor(calls[0].op, client)
		d.clients[client] = append(d.clients[client], calls...)
	}
}

func (d *draft) clientFor(op, wanted int) int {
	if group := d.ops[op].group; group > 0 {
		return d.owners[(group-1)%len(d.owners)]
	}
	return wanted
}

// addCalls tops each client up with random calls.
func (d *draft) addCalls() {
	for client := range d.clients {
		var allowed []int
		for op := range d.ops {
			if d.clientFor(op, client) == client {
				allowed = append(allowed, op)
			}
		}
		for n := max(1, d.most-d.random.IntN(2)); len(allowed) > 0 && len(d.clients[client]) < n; {
			op := pick(d, allowed)
			if client > 0 && len(d.clients[0]) > 0 && slices.Contains(allowed, d.clients[0][0].op) && d.random.IntN(4) == 0 {
				op = d.clients[0][0].op // an operation often races with itself
			}
			d.clients[client] = append(d.clients[client], d.call(op))
		}
	}
}

func (d *draft) call(op int) call { return d.callOn(op, pick(d, d.hot)) }

// callOn returns a call whose key, if it takes one, is k.
func (d *draft) callOn(op, k int) call {
	c := call{op: op}
	for i, p := range d.ops[op].params {
		switch {
		case p == key:
			c.args[i] = k
		case p == oldValue && len(d.stored[k]) > 0:
			c.args[i] = pick(d, d.stored[k])
		case p == oldValue:
			c.args[i] = d.values + 2 // a later call may store it
		case p == number && !d.distinct[i] && i == 0:
			c.args[i] = k + 1
		case p == number && !d.distinct[i]:
			c.args[i] = 1 + d.random.IntN(3)
		default:
			d.values++
			c.args[i], d.stored[k] = d.values, append(d.stored[k], d.values)
		}
	}
	return c
}

// inspection returns calls that show what p has left in the structure.
func (d *draft) inspection(p plan) (calls []call) {
	earlier := slices.Concat(p.parts()...)
	switch {
	case d.modelled:
		for _, op := range d.random.Perm(len(d.ops)) {
			for _, k := range d.hot {
				calls = append(calls, d.callOn(op, k))
			}
		}
	case d.keyed():
		telling := func(op int) bool { return d.ops[op].result != nil }
		ops := slices.Concat(d.withRole(reads), d.withRole(removes), d.withRole(inserts), d.withRole(other))
		if i := slices.IndexFunc(ops, telling); i >= 0 {
			var keys []int
			for _, c := range earlier {
				keys = append(keys, c.args[0])
			}
			slices.Sort(keys)
			for _, k := range slices.Compact(keys) {
				calls = append(calls, d.callOn(ops[i], k))
			}
		}
	default:
		// Take all that can be left, and then find nothing; but stop short of a wait.
		most, _ := d.heldAfter(0, p.before...)
		for _, c := range earlier[len(p.before):] {
			if d.ops[c.op].role == inserts {
				most++
			}
		}
		for p.after = d.drain(most + 1); !d.finishes(p); {
			p.after = p.after[1:]
		}
		calls = p.after
	}
	return calls
}
