// Command app calls every method of two sets, for the test that reads its machine code.
package main

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/optset"
)

func use[K any](s *optset.Set[K], k K) {
	fmt.Println(s.Insert(k), s.Contains(k), s.Len(), slices.Collect(s.All()), slices.Collect(s.Range(k, k)))
	fmt.Println(s.Min())
	fmt.Println(s.Max())
	fmt.Println(s.Floor(k))
	fmt.Println(s.Ceiling(k))
	fmt.Println(slices.Collect(s.From(k)), slices.Collect(s.Backward()), slices.Collect(s.BackwardFrom(k)))
	fmt.Println(s.PopMin())
	fmt.Println(s.PopMax())
	fmt.Println(s.Remove(k))
}

func main() {
	use(optset.New[uint32](), 1)
	use(optset.NewFunc(bytes.Compare), []byte("key"))
}
