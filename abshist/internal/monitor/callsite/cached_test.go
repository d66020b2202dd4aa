//go:build abshist && amd64

package callsite

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// If the compiler lays frames out in another way, nothing is cached, and only this test tells.
func TestASecondAnswerComesFromTheCache(t *testing.T) {
	const planted = 42
	var got []uintptr
	for range 2 {
		got = append(got, PC(0))
		for i := range answers {
			if a := answers[i].Load(); a != nil && a.pc == got[0] {
				answers[i].Store(&answer{key: a.key, skip: a.skip, pc: planted})
			}
		}
	}
	for i := range answers {
		answers[i].Store(nil)
	}
	require.Equal(t, uintptr(planted), got[1])
}
