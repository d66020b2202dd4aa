package hunt

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// An event is a call that has started.
type event struct {
	call
	result
	id         int    // its place in the plan, from 1
	client     int    // from 1; 0 before and after the clients
	start, end uint64 // end is 0 until it has returned
}

// A run is one execution of a plan. Unlike an abshist.Recorder it knows its calls beforehand, so a
// client allocates nothing between them, and they follow each other closely.
type run struct {
	*subject
	instance instance
	parts    [][]slot // as in plan.parts
	clock    atomic.Uint64
	dropped  atomic.Bool // its clients are to make no further call

	// untimed keeps the clients from the clock, which the race detector takes for synchronisation.
	// The history of such a run cannot be checked.
	untimed bool
}

// A slot is a planned call. Its client writes it, and a supervisor may read it meanwhile.
type slot struct {
	call
	result     result // written before end
	start, end atomic.Uint64
	steps      int64 // that it took under the explorer, if it ran alone
}

func (s *subject) newRun(p plan) *run {
	r := &run{subject: s, parts: make([][]slot, len(p.clients)+2)}
	slots := make([]slot, p.size())
	for i, calls := range p.parts() {
		r.parts[i], slots = slots[:len(calls)], slots[len(calls):]
		for j, c := range calls {
			r.parts[i][j].call = c
		}
	}
	return r
}

func (r *run) setUp() {
	r.instance = r.fresh()
	r.perform(r.parts[0])
}

func (r *run) client(i int) { r.perform(r.parts[i+1]) }
func (r *run) inspect()     { r.perform(r.parts[len(r.parts)-1]) }

func (r *run) perform(slots []slot) {
	explorer := sched.Exploring()
	for i := 0; i < len(slots) && !r.dropped.Load(); i++ {
		s := &slots[i]
		if explorer == nil {
			r.invoke(s)
			continue
		}
		explorer.Call(r.ops[s.op].name, func() string { return r.callText(s.call) })
		before := explorer.Steps()
		r.invoke(s)
		s.steps = explorer.Steps() - before
		explorer.Return(func() string { return r.resultText(s.call, s.result) })
	}
}

func (r *run) invoke(s *slot) {
	s.start.Store(r.tick())
	s.result = r.instance(s.call)
	s.end.Store(r.tick())
}

func (r *run) tick() uint64 {
	if r.untimed {
		return 1
	}
	return r.clock.Add(1)
}

// history appends the calls that have started to events, in the plan's order. The run may be under
// way, so it cuts at one tick: or a value could be seen to come out that was not seen to go in.
func (r *run) history(events []event) []event {
	id, cut := 0, r.clock.Load()
	for part, slots := range r.parts {
		for i := range slots {
			s := &slots[i]
			id++
			e := event{call: s.call, id: id, client: part % (len(r.parts) - 1), start: s.start.Load()}
			if end := s.end.Load(); end != 0 && end <= cut {
				e.end, e.result = end, s.result
			}
			if e.start != 0 && e.start <= cut {
				events = append(events, e)
			}
		}
	}
	return events
}

// overlaps reports whether two calls of a complete history were under way at once.
func overlaps(history []event) bool {
	for _, e := range history {
		if e.end != e.start+1 {
			return true
		}
	}
	return false
}

// misled returns the violation in the history of a run that has not ended, if a call waits there and
// the others' results are wrong. The wait may then be sound: a value that was refused never comes.
func (s *subject) misled(p plan, history []event) *failure {
	if !slices.ContainsFunc(history, func(e event) bool { return e.end == 0 && s.ops[e.op].waits }) {
		return nil
	}
	return new(tally).judged(p, history, s.check(history))
}

// A judge checks the complete histories of one plan. Most repeat, so it remembers its verdicts.
type judge struct {
	*subject
	verdicts map[string]error
	key      []byte
}

func (s *subject) newJudge() *judge { return &judge{subject: s, verdicts: map[string]error{}} }

func (j *judge) verdict(history []event) error {
	j.key = j.key[:0]
	for _, e := range history {
		flagged := uint64(len(e.text)) << 1
		if e.ok {
			flagged++
		}
		for _, n := range [...]uint64{e.start, e.end - e.start, uint64(e.value), flagged} {
			j.key = binary.AppendUvarint(j.key, n)
		}
		j.key = append(j.key, e.text...)
	}
	err, known := j.verdicts[string(j.key)]
	if !known {
		err = j.check(history)
		j.verdicts[string(j.key)] = err
	}
	return err
}
