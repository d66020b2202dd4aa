package view

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/internal/plain"
)

// never is later than every tick.
const never = math.MaxUint64

// The most events that each kind of picture shows.
const (
	maxTextEvents = 32
	maxDOTEvents  = 200
	maxPageEvents = 50_000
)

// A picture is the part of a trace that gets drawn.
type picture struct {
	trace  *abshist.Trace
	events []abshist.TextEvent // in order of start
	index  map[abshist.EventID]int
	faulty map[abshist.EventID]bool
	arrows []arrow
}

// draw writes a picture of at most limit events. A nil trace is no panic, since a Violation may lack one.
func draw(w io.Writer, t *abshist.Trace, limit int, write func(*picture, io.Writer) error) error {
	if t == nil {
		return errors.New("view: the trace is nil; pass a Violation's Trace, a Monitor's Snapshot or a Recorder's Trace")
	}
	return write(newPicture(t, limit), w)
}

// newPicture chooses at most limit events.
func newPicture(t *abshist.Trace, limit int) *picture {
	p := &picture{trace: t, events: slices.Clone(t.Events), index: map[abshist.EventID]int{}, faulty: map[abshist.EventID]bool{}}
	if v := t.Violation; v != nil {
		for _, e := range slices.Concat(v.Events, v.Cycle) {
			p.faulty[e.ID] = true
		}
	}
	if e, ok := culprit(t.Violation); ok {
		p.faulty[e.ID] = true
	}
	if len(p.events) > limit {
		p.keepNearest(limit)
	}
	slices.SortStableFunc(p.events, func(a, b abshist.TextEvent) int { return cmp.Compare(a.Start, b.Start) })
	for i, e := range p.events {
		p.index[e.ID] = i
	}
	p.findArrows()
	return p
}

// culprit returns the event at which the violation shows.
func culprit(v *abshist.Violation) (abshist.TextEvent, bool) {
	if v != nil {
		for _, list := range [][]abshist.TextEvent{v.Linearization, v.Events, v.Cycle} {
			if len(list) > 0 {
				return list[len(list)-1], true
			}
		}
	}
	return abshist.TextEvent{}, false
}

// keepNearest keeps the events at fault, and then those nearest in time to the culprit.
func (p *picture) keepNearest(limit int) {
	var focus uint64 = never
	if e, ok := culprit(p.trace.Violation); ok {
		focus = e.Start
	}
	type candidate struct {
		bystander int
		distance  uint64
		index     int
	}
	candidates := make([]candidate, len(p.events))
	for i, e := range p.events {
		candidates[i] = candidate{1, max(e.Start, focus) - min(end(e), focus), i}
		if p.faulty[e.ID] {
			candidates[i].bystander = 0
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(a.bystander-b.bystander, cmp.Compare(a.distance, b.distance), b.index-a.index)
	})
	kept := make([]abshist.TextEvent, limit)
	for k := range kept {
		kept[k] = p.events[candidates[k].index]
	}
	p.events = kept
}

func end(e abshist.TextEvent) uint64 {
	if !e.Completed() {
		return never
	}
	return max(e.Start, e.End)
}

// ticks returns the distinct ticks at which events start and end, and the extra ones, in order.
func (p *picture) ticks(extra ...uint64) []uint64 {
	ticks := slices.Clone(extra)
	for _, e := range p.events {
		if ticks = append(ticks, e.Start); e.Completed() {
			ticks = append(ticks, end(e))
		}
	}
	slices.Sort(ticks)
	return slices.Compact(ticks)
}

// rank returns the position of a tick among ticks, and len(ticks) for never.
func rank(ticks []uint64, tick uint64) int {
	i, _ := slices.BinarySearch(ticks, tick)
	return i
}

// title returns, for example, "Recorded history: queue, capacity 8".
func (p *picture) title() string {
	kind := "Recorded history"
	if p.trace.Abstract {
		kind = "Abstract history"
	}
	if p.trace.Spec == "" {
		return kind
	}
	title := kind + ": " + shorten(p.trace.Spec, maxLabelValue)
	if terms := p.trace.Terms(); terms != "" {
		title += ", " + shorten(terms, 2*maxLabelValue)
	}
	return title
}

// extent says how much of the history the picture shows.
func (p *picture) extent() string {
	s := fmt.Sprintf("%d events", len(p.trace.Events))
	if len(p.trace.Events) == 1 {
		s = "1 event"
	}
	if len(p.events) < len(p.trace.Events) {
		s = fmt.Sprintf("%d of %s", len(p.events), s)
	}
	if p.trace.Retired > 0 {
		s += fmt.Sprintf(", after %d that have retired", p.trace.Retired)
	}
	return s
}

// maxLabelValue is how many characters of a value a label has room for.
const maxLabelValue = 32

// shortenParts is shorten for an argument or a result. If that has several parts each gets the room, so that
// a long key does not hide its value.
func shortenParts(s string, limit int) string {
	const mostParts = 3
	parts, _ := model.Split(nil, s)
	if len(parts) < 2 || len(parts) > mostParts {
		return shorten(s, limit)
	}
	for i, part := range parts {
		parts[i] = shorten(model.Join(part), limit)
	}
	return strings.Join(parts, ", ")
}

// shorten returns s as printable text of about limit characters at most.
func shorten(s string, limit int) string {
	if utf8.RuneCountInString(s) <= limit {
		return plain.Text(s)
	}
	cut := 0
	for range limit {
		_, size := utf8.DecodeRuneInString(s[cut:])
		cut += size
	}
	return plain.Text(s[:cut]) + "..."
}

// id returns, for example, "#3".
func (p *picture) id(e abshist.TextEvent, limit int) string {
	return "#" + shorten(p.trace.EventName(e.ID), limit)
}

// client returns the name or the number of an event's client.
func (p *picture) client(e abshist.TextEvent) string {
	return shorten(p.trace.ClientName(e.Client), maxLabelValue)
}

// call returns, for example, "#3 enqueue(7)".
func (p *picture) call(e abshist.TextEvent, limit int) string {
	return fmt.Sprintf("%s %s(%s)", p.id(e, limit), shorten(string(e.Op), limit), shortenParts(e.Arg, limit))
}

// label returns, for example, "#3 dequeue(): 7".
func (p *picture) label(e abshist.TextEvent, limit int) string {
	if e.Result == "" {
		return p.call(e, limit)
	}
	return p.call(e, limit) + ": " + shortenParts(e.Result, limit)
}

// laneWord names what the Client of an event stands for.
func (p *picture) laneWord() string {
	if p.trace.Abstract {
		return "lane"
	}
	return "client"
}
