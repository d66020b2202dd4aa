package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A history of a queue or a stack that adds a value more than once is decided in up to four steps:
//
//  1. Copies that time tells apart become different values. Often no repeat is left.
//  2. Each remaining copy is paired with a removal by a guess. If the method for distinct values accepts
//     that, its witness is one of the history. If it does not, that shows nothing.
//  3. That method gets only the pairs that hold in every legal order. A violation among them is one of
//     the history, since a legal order stays so without some values.
//  4. A search that is made for the structure decides: see queuesearch.go and stacksearch.go.

// A discipline is what a queue and a stack do differently.
type discipline struct {
	added, removed string // such as "pushed" and "popped"

	distinct func(limit *Allowance, l *list) (Ruling, error)
	// witness is distinct without the cost of explaining a violation. It returns nil for one.
	witness func(limit *Allowance, l *list) []int
	// guess pairs the events of one value, which come in order of start.
	guess func(l *list, events []int, m *matching)
	// search returns what [search.finish] does. Unless it is to explain a violation it may look ahead,
	// and then stuck is only where it gave up.
	search func(limit *Allowance, l *list, explaining bool) (order []int, stuck int, err error)
}

// A matching says which copy of its value each removal takes.
type matching struct {
	copy     []int  // for each event that moves a value, the event that adds it; otherwise -1
	doubtful []bool // for each that adds: another legal order may remove its copy by another event
}

// decide decides l, and renumbers its values.
func (d discipline) decide(limit *Allowance, l *list) (Ruling, error) {
	if !l.repeats() {
		return d.distinct(limit, l)
	}
	if fault := l.tellApart(); fault != nil {
		found := blame("a value is "+d.removed+" more often than it has been "+d.added+" by then", fault...)
		if len(fault) > smallFault {
			found.Fault, found.Whole = fault[len(fault)-smallFault:], false
			found.Detail += ", by these calls and the earlier ones"
		}
		return found, nil
	}
	if !l.repeats() {
		return d.distinct(limit, l)
	}

	m := d.match(l)
	guessed := &list{spans: l.spans, adds: l.adds, value: m.copy}
	guessed.count(len(m.copy))
	if order := d.witness(limit.share(4), guessed); order != nil {
		return Ruling{Order: order}, nil
	}
	sure := where(len(m.copy), func(i int) bool { return m.copy[i] < 0 || !m.doubtful[m.copy[i]] })
	if found, _ := d.distinct(limit.share(4), guessed.part(sure)); found.Fault != nil {
		return found.within(sure), nil
	}
	order, stuck, err := d.search(limit, l, false)
	if stuck < 0 {
		return Ruling{Order: order}, err
	}
	return d.explain(limit, l, stuck), nil
}

// byValue returns the events of each value, in order of start.
func (l *list) byValue() [][]int {
	events := make([][]int, len(l.copies))
	for i, v := range l.value {
		if v >= 0 {
			events[v] = append(events[v], i)
		}
	}
	return events
}

func (l *list) byKind(events []int) (adds, removals []int) {
	for _, i := range events {
		if l.adds[i] {
			adds = append(adds, i)
		} else {
			removals = append(removals, i)
		}
	}
	return adds, removals
}

// mostFirst orders the events of one value so that as many copies are there as can be: each is added
// as its call starts, and removed as its call ends.
func (l *list) mostFirst(events []int) []int {
	adds, removals := l.byKind(events)
	events = append(adds, removals...)
	return pick(events, ticks.Indexes(ticks.Sort(len(events), func(k int) uint64 {
		if k < len(adds) {
			return l.spans[events[k]].start
		}
		return l.spans[events[k]].deadline
	})))
}

// tellApart gives a value a new number whenever all its copies so far have certainly been removed. If
// more have been removed than added, it returns the events that show it.
func (l *list) tellApart() (fault []int) {
	values := len(l.copies)
	for v, events := range l.byValue() {
		if l.copies[v] < 2 {
			continue
		}
		events = l.mostFirst(events)
		held, since := 0, 0
		for k, i := range events {
			switch {
			case !l.adds[i] && held == 0 && k == 0:
				return []int{i, events[slices.IndexFunc(events, func(j int) bool { return l.adds[j] })]}
			case !l.adds[i] && held == 0:
				return events[since : k+1]
			case !l.adds[i]:
				held--
			case held == 0 && k > 0:
				v, values, since, held = values, values+1, k, 1
			default:
				held++
			}
			l.value[i] = v
		}
	}
	l.count(values)
	return nil
}

// firstTaker returns the tick at which the first uncompleted removal starts. From then on it may take
// any value.
func (l *list) firstTaker() uint64 {
	for i, s := range l.spans {
		if !l.adds[i] && !s.completed() {
			return s.start
		}
	}
	return ticks.Never
}

// match pairs each removal with a copy of its value. Copies must have been told apart.
func (d discipline) match(l *list) *matching {
	m := &matching{copy: slices.Repeat([]int{-1}, len(l.spans)), doubtful: make([]bool, len(l.spans))}
	taker := l.firstTaker()
	for v, events := range l.byValue() {
		first := slices.IndexFunc(events, func(i int) bool { return l.adds[i] })
		if l.copies[v] < 2 {
			for _, i := range events {
				m.copy[i] = events[max(first, 0)]
			}
			continue
		}
		d.guess(l, events, m)
		gone := map[int]bool{} // before an uncompleted removal could shift the pairs
		for _, i := range events {
			if !l.adds[i] && l.spans[i].deadline < taker {
				gone[m.copy[i]] = true
			}
		}
		for _, i := range events {
			m.doubtful[i] = m.doubtful[i] || taker != ticks.Never && !gone[i]
		}
	}
	return m
}

// clusters splits events that are in order of start wherever all the earlier ones have ended.
func (l *list) clusters(events []int) (clusters [][]int) {
	from, end := 0, uint64(0)
	for k, i := range events {
		if end = max(end, l.spans[i].deadline); k+1 == len(events) || l.spans[events[k+1]].start > end {
			clusters, from = append(clusters, events[from:k+1]), k+1
		}
	}
	return clusters
}

// explain returns the ruling on a history in which the search, looking ahead, got no further than stuck.
func (d discipline) explain(limit *Allowance, l *list, stuck int) Ruling {
	spanOf := func(i int) span { return l.spans[i] }
	order, culprit, _ := d.search(NewAllowance(limit.ctx, illustrationBudget, len(l.spans)), l, true)
	fault := where(len(l.spans), func(i int) bool { return culprit < 0 || l.spans[i].start <= l.spans[culprit].deadline })
	prefix := slices.Clone(fault)
	limit = NewAllowance(limit.ctx, min(limit.budget, illustrationBudget), 4*len(fault))
	// Whatever is legal stays so without all the events of one value, or without an empty result.
	fault = shrinkFault(fault, func(part []int) (fails bool, err error) {
		err = limit.unearned(len(part), func(own *Allowance) error {
			_, k, err := d.search(own, l.part(part), culprit >= 0)
			fails = k >= 0 && (culprit < 0 || l.spans[part[k]].deadline <= l.spans[culprit].deadline)
			return err
		})
		return fails, err
	}, func(i int) int {
		if l.value[i] < 0 && l.spans[i].completed() {
			return len(l.copies) + i
		}
		return l.value[i]
	})
	switch {
	case len(fault) <= smallFault:
		return blame(noOrder, fault...)
	case culprit < 0:
		return blameFuture(spanOf, prefix, stuck)
	}
	return blameOverlap(spanOf, prefix, order, culprit)
}
