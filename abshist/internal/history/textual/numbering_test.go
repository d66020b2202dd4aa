package textual

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDistinctTextsHaveDistinctNumbers(t *testing.T) {
	n, texts := Numbering{}, map[int32]string{}
	for _, text := range []string{"", "0", "00", "7", "07", "7.0", "+7", "-1", "10", ":", "999999999", "4294967303", "a"} {
		require.NotContains(t, texts, n.Of(text), text)
		texts[n.Of(text)] = text
	}
	for number, text := range texts {
		require.Equal(t, number, n.Of(text))
	}
}
