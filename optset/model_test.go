package optset

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestAgreesWithSortedSlice(t *testing.T) {
	small := shape{most: 12, least: 3}
	for name, config := range map[string]struct {
		kind kind
		keys int
	}{
		"New":                     {setOf(natural[int, none](), newShape()), 400},
		"New, tiny pages":         {setOf(natural[int, none](), tinyShape), 60},
		"NewFunc":                 {setOf(custom[int, none](cmp.Compare[int]), newShape()), 400},
		"NewFunc, small pages":    {setOf(custom[int, none](cmp.Compare[int]), small), 200},
		"NewMap":                  {mapOf(natural[int, int](), newShape()), 400},
		"NewMap, like strings":    {mapOf(likeStrings[int](), small), 200},
		"NewMapFunc, small pages": {mapOf(custom[int, int](cmp.Compare[int]), small), 200},
		"NewMapFunc, tiny pages":  {mapOf(custom[int, int](cmp.Compare[int]), tinyShape), 60},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			s, key, values := config.kind(), rapid.IntRange(0, config.keys), 0
			var want contents
			run := func(letters string) func(*rapid.T) {
				return func(t *rapid.T) {
					op := rapid.SampledFrom([]byte(letters)).Draw(t, "op")
					k, stride := key.Draw(t, "from"), rapid.IntRange(-3, 3).Draw(t, "stride")
					for range rapid.IntRange(1, config.keys/3).Draw(t, "count") {
						values++
						c := s.draw(op, k, values)
						after, due := want.apply(c)
						if got := s.do(c); got != due {
							t.Fatalf("%c%d found %v, not %v", op, k, got, due)
						}
						want, k = after, k+stride
					}
				}
			}
			t.Repeat(map[string]func(*rapid.T){
				"insert": run("+"),
				"remove": run("-"),
				"any":    run(s.letters()),
				"other":  run(s.letters()[6:]),
				"":       func(t *rapid.T) { s.soundLeaves(t) },
				"loops": func(t *rapid.T) {
					lo, hi := key.Draw(t, "lo"), key.Draw(t, "hi")
					for letter, due := range map[byte]contents{
						'a': want, 'f': want[want.rank(lo):], 'r': want[want.rank(lo):want.rank(max(lo, hi))],
						'b': want, 'd': want[:want.rank(lo+1)],
					} {
						got := collect(s.loop(letter, lo, hi))
						if letter == 'b' || letter == 'd' {
							slices.Reverse(got)
						}
						if !slices.Equal(got, due) || s.Len() != len(want) {
							t.Fatalf("the loop %c yields %v, not %v, and Len is %d", letter, got, due, s.Len())
						}
					}
				},
			})
		}))
	}
}
