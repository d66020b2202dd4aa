package likeness

import (
	crypto "crypto/rand"
	"fmt"
	"hash/maphash"
	"io"
	"maps"
	old "math/rand"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unsafe"
)

//go:linkname fastrand runtime.fastrand
func fastrand() uint32

//go:linkname memhash runtime.memhash
func memhash(p unsafe.Pointer, seed, size uintptr) uintptr

//go:linkname nanotime runtime.nanotime
func nanotime() int64

//go:linkname noescape runtime.noescape
func noescape(p unsafe.Pointer) unsafe.Pointer

var (
	globalSeed      = maphash.MakeSeed()
	globalNumbers   = say(fastrand(), rand.Int(), old.Int())
	globalGenerator = old.New(old.NewSource(time.Now().UnixNano()))
)

// chance returns something from each source that differs between runs of a real program.
func chance() string {
	var h maphash.Hash
	var shared sync.Map
	_, _ = h.WriteString("a")
	maphash.WriteComparable(&h, 1.5)
	byAddress, byNumber := map[*int]int{}, map[int]bool{}
	for n := range 20 {
		byAddress[new(n)], byNumber[n] = n, true
		shared.Store(n, n)
	}
	var order []any
	for _, n := range byAddress {
		order = append(order, n)
	}
	for n := range shared.Range {
		order = append(order, n)
	}
	return say(rand.Uint64(), rand.N(time.Hour), old.Int63(), old.Perm(5), globalGenerator.Int(), globalNumbers,
		fastrand(), memhash(unsafe.Pointer(new(int64(1))), 1, 8), nanotime(), time.Now().UnixNano(),
		h.Sum64(), maphash.String(globalSeed, "a"), maphash.Comparable(maphash.MakeSeed(), [2]any{1, "a"}),
		order, slices.Collect(maps.Keys(byNumber)))
}

func TestChanceIsTheSameInEveryRunAndProcess(t *testing.T) {
	const variable = "LIKENESS_EXPECTED"
	e := explored(t, func() (got string) {
		together(func() { got = say(rand.Int()) }, func() { rand.Int() })
		return got
	})
	if len(e.outcomes) != 1 {
		t.Errorf("a goroutine's numbers depend on the schedule: %q", e.outcomes)
	}
	e = explored(t, chance)
	if e.unrepeatable != "" || !e.exhausted {
		t.Errorf("%+v", e)
	}
	if want := os.Getenv(variable); want != "" {
		if e.outcomes[0] != want {
			t.Errorf("got  %s\nwant %s", e.outcomes[0], want)
		}
		return
	}
	t.Setenv(variable, e.outcomes[0])
	if out, err := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$").CombinedOutput(); err != nil {
		t.Errorf("in a new process: %v\n%s", err, out)
	}
}

func TestChanceIsLeftAloneOutsideAnExploration(t *testing.T) {
	if a, b := say(rand.Uint64(), old.Uint64()), say(rand.Uint64(), old.Uint64()); a == b {
		t.Errorf("got %s twice", a)
	}
	if now := time.Now(); now.Year() >= 2100 {
		t.Errorf("it is %v", now)
	}
}

func TestSeededGeneratorsKeepTheirNumbers(t *testing.T) {
	hold(t, func() string {
		return say(old.New(old.NewSource(1)).Int63(), rand.New(rand.NewPCG(1, 2)).Uint64())
	}, "5577006791947779410 14192431797130687760")
}

func TestMaphash(t *testing.T) {
	hold(t, func() string {
		var h maphash.Hash
		_, _ = h.Write([]byte("a"))
		_ = h.WriteByte('b')
		seed, sum := h.Seed(), h.Sum64()
		clone, _ := h.Clone()
		h.Reset()
		return say(sum == maphash.String(seed, "ab"), sum == maphash.Bytes(seed, []byte("ab")), sum == clone.(*maphash.Hash).Sum64(),
			h.Sum64() == maphash.String(seed, ""), sum != maphash.String(maphash.MakeSeed(), "ab"), len(h.Sum(nil)) == h.Size(),
			maphash.Comparable[any](seed, "ab") == maphash.Comparable[any](seed, strings.Clone("ab")),
			failure(func() { maphash.Comparable[any](seed, []int{}) }))
	}, "true true true true true true true runtime error: hash of unhashable type []int")
}

func TestWhatCannotBeRepeatedIsListed(t *testing.T) {
	seed, filled := maphash.MakeSeed(), map[*int]bool{new(1): true, new(2): true}
	for want, p := range map[string]program{
		"the system's randomness (crypto/rand.Text)": crypto.Text,
		"a maphash seed that was made outside":       func() string { return say(maphash.String(seed, "")) },
		"the hash of an address":                     func() string { return say(maphash.Comparable(globalSeed, &seed)) },
		"an address that is used as a number":        func() string { return say(uintptr(unsafe.Pointer(&seed))) },
		"the order of a map with addresses":          func() string { return say(slices.Collect(maps.Keys(filled))) },
		"map order through reflection":               func() string { return say(reflect.ValueOf(filled).MapKeys()) },
	} {
		if got := explored(t, p).unrepeatable; !strings.Contains(got, want) || !strings.Contains(got, " at likeness/repeat_test.go:") {
			t.Errorf("got %q, want %q and its place", got, want)
		}
	}
}

func TestWhatCannotBeScheduledIsListed(t *testing.T) {
	const here = " at likeness/repeat_test.go:"
	holdBut(t, "I/O (os.Stat)"+here, func() string { _, err := os.Stat("."); return say(err) }, "<nil>")
	stat := os.Stat
	holdBut(t, "I/O (os.Stat)"+here, func() string { _, err := stat("."); return say(err) }, "<nil>")
	file, err := os.Create(filepath.Join(t.TempDir(), "opened before the run"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var w io.Writer = file
	holdBut(t, "I/O (os.File)"+here, func() string { return say(fmt.Fprint(file, "ab")) }, "2 <nil>")
	holdBut(t, "I/O (os.File)"+here, func() string { return say(w.Write([]byte("ab"))) }, "2 <nil>")
	w = io.Discard
	hold(t, func() string { return say(w.Write([]byte("ab"))) }, "2 <nil>")
	holdBut(t, "go:linkname (runtime.noescape)"+here, func() string { return say(noescape(nil)) }, "<nil>")
	holdBut(t, "a channel used through reflection (reflect.Value.TrySend)"+here, func() string {
		return say(reflect.ValueOf(make(chan int)).TrySend(reflect.ValueOf(1)))
	}, "false")
	outside := make(chan int, 1)
	holdBut(t, "a channel shared with the world outside the run"+here, func() string { outside <- 1; return say(<-outside) }, "1")
}
