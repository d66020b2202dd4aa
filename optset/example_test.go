package optset_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/optset"
)

func Example() {
	seen := optset.New[string]()
	var wg sync.WaitGroup
	for _, word := range []string{"pear", "fig", "pear", "apple"} {
		wg.Go(func() { seen.Insert(word) })
	}
	wg.Wait()
	fmt.Println(seen.Len(), seen.Contains("fig"), slices.Collect(seen.All()))
	// Output: 3 true [apple fig pear]
}

func ExampleNewFunc() {
	names := optset.NewFunc(func(a, b string) int {
		return strings.Compare(strings.ToLower(a), strings.ToLower(b))
	})
	fmt.Println(names.Insert("Go"), names.Insert("GO"), slices.Collect(names.All()))
	// Output: true false [Go]
}

func ExampleSet_Range() {
	deadlines := optset.New[int]()
	for _, d := range []int{40, 10, 30, 20} {
		deadlines.Insert(d)
	}
	for d := range deadlines.Range(0, 30) {
		if deadlines.Remove(d) { // true for one goroutine only, however many sweep
			fmt.Println("expired:", d)
		}
	}
	fmt.Println(deadlines.Min())
	// Output:
	// expired: 10
	// expired: 20
	// 30 true
}

func ExampleSet_PopMin() {
	jobs := optset.New[int]()
	for _, priority := range []int{2, 3, 1} {
		jobs.Insert(priority)
	}
	fmt.Println(jobs.PopMin())
	fmt.Println(jobs.PopMax())
	fmt.Println(jobs.Len())
	// Output:
	// 1 true
	// 3 true
	// 1
}

func ExampleSet_BackwardFrom() {
	versions := optset.New[int]()
	for _, v := range []int{1, 4, 6, 9} {
		versions.Insert(v)
	}
	fmt.Println(slices.Collect(versions.BackwardFrom(6)), slices.Collect(versions.From(6)))
	// Output: [6 4 1] [6 9]
}

func ExampleSet_Floor() {
	offsets := optset.New[int]()
	offsets.Insert(0)
	offsets.Insert(4096)
	fmt.Println(offsets.Floor(5000))
	fmt.Println(offsets.Ceiling(5000))
	// Output:
	// 4096 true
	// 0 false
}

func ExampleWithMonitor() {
	m := abshist.NewMonitor()
	s := optset.New[int](optset.WithMonitor(m))
	var wg sync.WaitGroup
	wg.Go(func() { s.Insert(1) })
	wg.Go(func() { s.Remove(1) })
	wg.Wait()
	fmt.Println(m.Err()) // under -tags abshist, the verdict on every linearization
	// Output: <nil>
}
