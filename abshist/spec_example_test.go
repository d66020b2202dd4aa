package abshist_test

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist"
)

// semaphore has one permit. An acquire cannot take effect while it is taken.
var semaphore = abshist.NewSpec("semaphore", 1, func(free int, op abshist.Op, _ string) (int, struct{}, error) {
	switch {
	case op == "acquire" && free > 0:
		return free - 1, struct{}{}, nil
	case op == "release" && free == 0:
		return free + 1, struct{}{}, nil
	}
	return free, struct{}{}, errors.New("not now")
})

func ExampleNewSpec() {
	var h abshist.History[string, struct{}]
	for _, op := range []abshist.Op{"acquire", "release", "acquire"} {
		h.Complete(h.Start(0, op, "a"), struct{}{})
	}
	fmt.Println(abshist.CheckSome(context.Background(), semaphore, &h, 0))
	// Output: [1 2 3] <nil>
}

// locks has a semaphore for each name.
type locks struct {
	abshist.Spec[int, string, struct{}]
}

func (locks) Key(_ abshist.Op, name string) string { return name }

func ExampleKeyed() {
	var h abshist.History[string, struct{}]
	h.Complete(h.Start(0, "acquire", "a"), struct{}{})
	h.Complete(h.Start(1, "acquire", "b"), struct{}{})
	fmt.Println(abshist.CheckSome(context.Background(), locks{semaphore}, &h, 0))
	// Output: [1 2] <nil>
}

// bag is a stack whose pop may return any value that it holds.
type bag struct {
	abshist.Spec[[]int, int, abshist.Maybe[int]]
}

func (b bag) Judge(values []int, op abshist.Op, arg int, got abshist.Maybe[int]) ([]int, bool) {
	if i := slices.Index(values, got.Value); op == abshist.Pop && got.OK && i >= 0 {
		return slices.Concat(values[:i], values[i+1:]), true
	}
	next, due, err := b.Apply(values, op, arg)
	return next, err == nil && got == due
}

func ExampleJudge() {
	var h abshist.History[int, abshist.Maybe[int]]
	h.Complete(h.Start(0, abshist.Push, 1), abshist.Maybe[int]{})
	h.Complete(h.Start(0, abshist.Push, 2), abshist.Maybe[int]{})
	h.Complete(h.Start(0, abshist.Pop, 0), abshist.Some(1))
	fmt.Println(abshist.CheckSome(context.Background(), bag{abshist.StackSpec[int]()}, &h, 0))
	// Output: [1 2 3] <nil>
}

func ExampleMapSpec() {
	type arg = abshist.MapArg[string, int]
	var h abshist.History[arg, abshist.Maybe[int]]
	first, second := h.Start(0, abshist.LoadOrStore, arg{Key: "k", Value: 1}), h.Start(1, abshist.LoadOrStore, arg{Key: "k", Value: 2})
	h.Complete(first, abshist.Maybe[int]{Value: 1, OK: false})
	h.Complete(second, abshist.Maybe[int]{Value: 2, OK: false}) // both say that they stored
	_, err := abshist.CheckSome(context.Background(), abshist.MapSpec[string, int](), &h, 0)
	if v, ok := errors.AsType[*abshist.Violation](err); ok {
		fmt.Println("expected", v.Expected, "got", v.Actual)
	}
	// Output: expected 1 got empty
}

func ExampleBoundedQueueSpec() {
	var h abshist.History[int, abshist.Maybe[int]]
	h.Complete(h.Start(0, abshist.Enqueue, 1), abshist.Maybe[int]{})
	h.Complete(h.Start(0, abshist.Enqueue, 2), abshist.Some(2)) // refused
	for capacity := 1; capacity <= 2; capacity++ {
		_, strict := abshist.CheckSome(context.Background(), abshist.BoundedQueueSpec[int](capacity), &h, 0)
		_, loose := abshist.CheckSome(context.Background(), abshist.LooseQueueSpec[int](capacity), &h, 0)
		fmt.Println(capacity, strict == nil, loose == nil)
	}
	// Output:
	// 1 true true
	// 2 false false
}
