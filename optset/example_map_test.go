package optset_test

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/commitpoint/commitpoint/optset"
)

func ExampleMap() {
	counts := optset.NewMap[string, int]()
	var wg sync.WaitGroup
	for _, word := range []string{"pear", "fig", "pear", "apple"} {
		wg.Go(func() {
			counts.Update(word, func(n int, _ bool) (int, bool) { return n + 1, true })
		})
	}
	wg.Wait()
	fmt.Println(counts.Load("pear"))
	fmt.Println(counts.Higher("apple"))
	// Output:
	// 2 true
	// fig 1 true
}

func ExampleMap_Floor() {
	segments := optset.NewMap[int64, string]()
	segments.Store(0, "a.log")
	segments.Store(4096, "b.log")
	segments.Store(9000, "c.log")
	start, file, _ := segments.Floor(5000)
	fmt.Println(file, "at", 5000-start)
	for start, file := range segments.From(start) {
		fmt.Println(start, file)
	}
	// Output:
	// b.log at 904
	// 4096 b.log
	// 9000 c.log
}

func ExampleMap_Update() {
	users := optset.NewMap[string, int]()
	users.Store("db", 2)
	release := func(n int, _ bool) (int, bool) { return n - 1, n > 1 } // the last one out deletes the key
	fmt.Println(users.Update("db", release))
	fmt.Println(users.Update("db", release))
	fmt.Println(users.Len())
	// Output:
	// 1 true
	// 0 false
	// 0
}

func ExampleMap_LoadAndDelete() {
	type rank struct{ priority, id int }
	jobs := optset.NewMapFunc[rank, string](func(a, b rank) int {
		return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(a.id, b.id))
	})
	jobs.Store(rank{5, 1}, "backup")
	jobs.Store(rank{5, 2}, "deploy")
	if job, ok := jobs.LoadAndDelete(rank{5, 2}); ok { // true for one goroutine only
		jobs.Store(rank{1, 2}, job)
	}
	fmt.Println(jobs.PopMin())
	// Output: {1 2} deploy true
}
