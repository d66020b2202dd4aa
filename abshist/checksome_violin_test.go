package abshist_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// violinStacks reads the stack histories of github.com/imdea-software/violin, and whether each is
// linearizable.
func violinStacks(t testing.TB, each func(name string, trace *abshist.Trace, linearizable bool)) {
	dir := os.Getenv("ABSHIST_VIOLIN_DIR")
	if dir == "" {
		t.Skip("ABSHIST_VIOLIN_DIR is not set")
	}
	table, err := os.ReadFile(filepath.Join(dir, "stack-verdicts.tsv"))
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(table)), "\n")
	require.Len(t, lines, 15)
	for _, line := range lines {
		name, verdict, _ := strings.Cut(strings.TrimSpace(line), "\t")
		trace, err := abshist.ReadFile(filepath.Join(dir, "stack", name))
		require.NoError(t, err)
		each(name, trace, verdict == "linearizable")
	}
}

func TestViolinStacks(t *testing.T) {
	spec := abshist.StackSpec[string]()
	violinStacks(t, func(name string, trace *abshist.Trace, linearizable bool) {
		h := recQueueOfText(trace)
		witness, err := trace.Check(t.Context(), 1) // a budget of one state leaves no room for a search
		if linearizable {
			require.NoError(t, err, name)
			require.NoError(t, recReplay(spec, h, witness), name)
			return
		}
		var v *abshist.Violation
		require.ErrorAs(t, err, &v, name)
		require.LessOrEqual(t, len(v.Events), 8, name)
		require.False(t, recBruteForce(spec, nil, recCited(h, v.Events)), "%s: the events cited are linearizable\n%v", name, v)
	})
}

func BenchmarkCheckSomeViolinStacks(b *testing.B) {
	violinStacks(b, func(name string, trace *abshist.Trace, linearizable bool) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := trace.Check(b.Context(), 0)
				require.Equal(b, linearizable, err == nil)
			}
		})
	})
}
