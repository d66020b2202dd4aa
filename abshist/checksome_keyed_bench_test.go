package abshist_test

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// recBenchKeys times both checkers, key by key.
func recBenchKeys[S, A any, R comparable](b *testing.B, name string, good bool, spec abshist.Spec[S, A, R], h *abshist.History[A, R], key func(A) int) {
	kind, want := "bad", "violation"
	if good {
		kind, want = "good", "linearizable"
	}
	b.Run(name+"/"+kind+"/abshist", func(b *testing.B) {
		for b.Loop() {
			_, err := abshist.CheckSome(b.Context(), spec, h, 0)
			require.Equal(b, want, recVerdict(err))
		}
	})
	model, ops := recPorcupine(spec, h)
	model.Partition = recPartition[A, R](key)
	b.Run(name+"/"+kind+"/porcupine", func(b *testing.B) {
		for b.Loop() {
			require.Equal(b, good, porcupine.CheckOperations(model, ops))
		}
	})
}

// BenchmarkCheckSomeKeyValue has histories of 50 clients on 10 keys. A simulated one is made bad by a
// stale read near its end.
func BenchmarkCheckSomeKeyValue(b *testing.B) {
	const calls, clients, keys = 2000, 50, 10
	rng := rand.New(rand.NewPCG(1, 7))
	key := func(arg recEntry) int { return arg.Key }
	provided := abshist.MapSpec[int, int]()
	stores := recSimulate(rng, provided, recCalls(0, recMapArg(keys), abshist.Load, abshist.Store)(), calls, clients, 0)
	appends := recSimulateStore(rng, calls, clients, keys)
	for _, good := range []bool{true, false} {
		if !good {
			recStaleRead(stores, key)
			recStaleRead(appends, key)
		}
		recBenchKeys(b, "map", good, provided, stores, key)
		recBenchKeys(b, "own", good, recStore{recText}, appends, key)
		recBenchKeys(b, "c50", good, kvSpec{kvKey}, kvHistory(b, good), func(arg kvArg) int {
			k, _ := strconv.Atoi(arg.key)
			return k
		})
	}
}

type kvArg struct{ key, text string }

// kvKey is one key of the store in Porcupine's tests.
var kvKey = abshist.NewSpec("kv", "", func(text string, op abshist.Op, arg kvArg) (string, string, error) {
	switch op {
	case "put":
		return arg.text, "", nil
	case "append":
		return text + arg.text, "", nil
	default:
		return text, text, nil
	}
})

type kvSpec struct {
	abshist.Spec[string, kvArg, string]
}

func (kvSpec) Key(_ abshist.Op, arg kvArg) string { return arg.key }

// kvHistory reads one of the two histories of 50 clients that come with Porcupine's module.
func kvHistory(b *testing.B, good bool) *abshist.History[kvArg, string] {
	dir, err := exec.CommandContext(b.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/anishathalye/porcupine").Output()
	require.NoError(b, err)
	log, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "test_data", "kv", map[bool]string{true: "c50-ok.txt", false: "c50-bad.txt"}[good]))
	require.NoError(b, err)
	h, open := &abshist.History[kvArg, string]{}, map[string]abshist.EventID{}
	line := regexp.MustCompile(`:process (\d+), :type :(\w+), :f :(\w+), :key "(.*)", :value (?:nil|"(.*)")`)
	for _, m := range line.FindAllStringSubmatch(string(log), -1) {
		switch process, op := m[1], abshist.Op(m[3]); {
		case m[2] == "invoke":
			open[process] = h.Start(0, op, kvArg{m[4], m[5]})
		case op == "get":
			h.Complete(open[process], m[5])
		default:
			h.Complete(open[process], "")
		}
	}
	require.NotEmpty(b, h.Events)
	return h
}
