package shallow

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

type record struct {
	name  string
	ratio float64
	list  []int
	boxed any
}

func TestSameLooksAtValuesAndNotBehindPointers(t *testing.T) {
	list := []int{1, 2}
	a := record{"ab", math.NaN(), list, [1]any{math.NaN()}}
	b := record{strings.Clone("ab"), -math.NaN(), list, [1]any{math.NaN()}}
	assert.True(t, Same(&a, &b))
	for _, other := range []record{
		{"ac", a.ratio, list, a.boxed},
		{"ab", 0, list, a.boxed},
		{"ab", a.ratio, list[:1], a.boxed},
		{"ab", a.ratio, []int{1, 2}, a.boxed},
		{"ab", a.ratio, list, nil},
		{"ab", a.ratio, list, [1]any{1}},
	} {
		assert.False(t, Same(&a, &other), Text(&other))
	}
}

func TestText(t *testing.T) {
	assert.Equal(t, `{"a\n" -Inf nil [18446744073709551615 true]}`, Text(&record{"a\n", math.Inf(-1), nil, [2]any{uint64(math.MaxUint64), true}}))
	assert.Regexp(t, `^\(\[\]int\)\(0x[0-9a-f]+ len 2\)$`, Text(&[]int{7, 7}))
	long := strings.Repeat("é", 1000)
	assert.Len(t, Text(&long), 2002)
	assert.Equal(t, `"`+strings.Repeat("é", 47)+"...", Brief(&long))
}

func TestHasPointers(t *testing.T) {
	assert.False(t, HasPointers[struct {
		a [4]float64
		b [0]*int
	}]())
	assert.True(t, HasPointers[[1]struct{ s string }]())
	assert.True(t, HasPointers[any]())
}
