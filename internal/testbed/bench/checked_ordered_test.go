package bench

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/commitpoint/commitpoint/optset"
)

// BenchmarkCheckedOrderedSet reports the time for each call that reads a range of keys, or goes with one.
func BenchmarkCheckedOrderedSet(b *testing.B) {
	needTag(b)
	const keys = 10_000
	for _, mix := range []struct {
		name   string
		filled int
		call   func(s *optset.Set[int], i uint64)
	}{
		{"floor", keys, func(s *optset.Set[int], i uint64) {
			switch k := rand.IntN(keys); i % 4 {
			case 0:
				s.Insert(k)
			case 1:
				s.Remove(k)
			default:
				s.Floor(k)
			}
		}},
		{"pop", 0, func(s *optset.Set[int], i uint64) { // the pending inserts are in the range of each pop
			if i%2 == 0 {
				s.Insert(rand.Int())
			} else {
				s.PopMin()
			}
		}},
	} {
		for _, goroutines := range []int{4, crowd} {
			b.Run(fmt.Sprintf("%s/goroutines=%d", mix.name, goroutines), func(b *testing.B) {
				s := optset.New[int]()
				for k := 0; k < mix.filled; k += 2 {
					s.Insert(k)
				}
				b.ResetTimer()
				var all sync.WaitGroup
				for i := range goroutines {
					all.Go(func() {
						for from, to := share(b.N, i, goroutines); from < to; from++ {
							mix.call(s, from)
						}
					})
				}
				all.Wait()
			})
		}
	}
}

// BenchmarkCheckedMap reports the time for each call, of which half are loads.
func BenchmarkCheckedMap(b *testing.B) {
	needTag(b)
	const keys = 10_000
	for _, goroutines := range []int{4, crowd} {
		b.Run(fmt.Sprintf("goroutines=%d", goroutines), func(b *testing.B) {
			m := optset.NewMap[int, uint64]()
			for k := 0; k < keys; k += 2 {
				m.Store(k, 0)
			}
			b.ResetTimer()
			var all sync.WaitGroup
			for i := range goroutines {
				all.Go(func() {
					for from, to := share(b.N, i, goroutines); from < to; from++ {
						switch k := rand.IntN(keys); from % 4 {
						case 0:
							m.Store(k, from)
						case 1:
							m.Delete(k)
						default:
							m.Load(k)
						}
					}
				})
			}
			all.Wait()
		})
	}
}
