// Command app calls every method of two sets, and what a map adds, for the test that reads its machine code.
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
	fmt.Println(s.Lower(k))
	fmt.Println(s.Higher(k))
	fmt.Println(s.PopMinUpTo(k))
	fmt.Println(s.Remove(k))
}

func useMap[K any](m *optset.Map[K, int], k K) {
	m.Store(k, 1)
	fmt.Println(m.Load(k))
	fmt.Println(m.Update(k, func(v int, _ bool) (int, bool) { return v + 1, true }))
	for k, v := range m.All() {
		fmt.Println(k, v)
	}
	fmt.Println(m.PopMinUpTo(k))
}

func main() {
	useMap(optset.NewMap[uint32, int](), 1)
	use(optset.New[uint32](), 1)
	use(optset.NewFunc(bytes.Compare), []byte("key"))
}
