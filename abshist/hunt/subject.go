package hunt

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
)

// A subject is the structure under test, in terms that are the same for every kind of structure.
type subject struct {
	kind     string // such as "queue"
	ops      []operation
	fresh    func() instance
	check    func(history []event) error // answers as abshist.CheckSome does
	capacity int                         // 0 if there is no bound
	modelled bool                        // a check replays calls on a model, which is slow
}

// An instance makes calls on one structure.
type instance func(call) result

// An operation is one that a subject has. Calls name it by its index.
type operation struct {
	name   string
	specOp abshist.Op // its name in the specification
	role   role
	params []param
	result func(result) string   // nil if there is none to show
	arg    func(i, n int) string // shows number n as parameter i; nil for a plain number
	waits  bool                  // it does not return while the queue is empty, or full
	group  int                   // operations of one group, counted from 1, share a client
}

// A role is what plans may use an operation for.
type role int

const (
	other   role = iota
	inserts      // with a new key or value, it makes the structure larger
	removes
	reads
)

// A param says how to choose an argument.
type param int

const (
	key      param = iota // one of a few, so that calls collide
	value                 // one that no other call has
	oldValue              // one that another call stores under the same key
	number                // like a key in some plans, and like a value in others; never 0
)

const maxParams = 4

type args [maxParams]int

// A call is an operation with its arguments.
type call struct {
	op   int
	args args
}

// A result is what a call returned: text for a custom operation, and otherwise the rest.
type result struct {
	value int
	ok    bool
	text  string
}

// withRole returns the indexes of the operations that have role r.
func (s *subject) withRole(r role) (ops []int) {
	for i, op := range s.ops {
		if op.role == r {
			ops = append(ops, i)
		}
	}
	return ops
}

// keyed reports whether the subject is a set or a map.
func (s *subject) keyed() bool { return slices.Contains(s.ops[0].params, key) }

func (s *subject) waits() bool {
	return slices.ContainsFunc(s.ops, func(op operation) bool { return op.waits })
}

func (s *subject) names() []string {
	names := make([]string, len(s.ops))
	for i, op := range s.ops {
		names[i] = op.name
	}
	return names
}

// configure checks that c fits s, and gives the confined operations their groups.
func (s *subject) configure(c config) error {
	switch {
	case len(s.ops) == 0:
		return fmt.Errorf("the %s has no operation; set at least one", s.kind)
	case s.capacity < 0:
		return fmt.Errorf("the Capacity is %d; pass 0 for a queue without a bound", s.capacity)
	case c.strict && s.capacity == 0:
		return errors.New("WithStrictCapacity needs a Queue with a Capacity")
	case c.model != nil && !s.modelled:
		return fmt.Errorf("WithModel is for Custom; a %s has its specification", s.kind)
	}
	for g, group := range c.confined {
		for _, name := range group {
			i := slices.Index(s.names(), name)
			if i < 0 {
				return fmt.Errorf("WithOneClient names %q; the operations are %s", name, strings.Join(s.names(), ", "))
			}
			if s.ops[i].group != 0 {
				return fmt.Errorf("WithOneClient names %s twice; name each operation once", name)
			}
			s.ops[i].group = g + 1
		}
	}
	return nil
}

func (s *subject) argText(c call) string {
	op := s.ops[c.op]
	texts := make([]string, len(op.params))
	for i := range texts {
		if texts[i] = strconv.Itoa(c.args[i]); op.arg != nil {
			texts[i] = op.arg(i, c.args[i])
		}
	}
	return strings.Join(texts, ", ")
}

func (s *subject) callText(c call) string { return s.ops[c.op].name + "(" + s.argText(c) + ")" }

func (s *subject) resultText(c call, r result) string {
	if show := s.ops[c.op].result; show != nil {
		return show(r)
	}
	return ""
}
