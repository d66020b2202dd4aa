package standin

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"hash/maphash"
	"path/filepath"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	ourmaphash "github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/std/hash/maphash"
	oursync "github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/std/sync"
	ouratomic "github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/std/sync/atomic"
	ourtime "github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/std/time"
)

// These tests compare shapes. Package likeness, in internal/testbed/wild, compares behaviour.

// exported returns the names that a standard package declares.
func exported(t *testing.T, path string) (names []string) {
	pkg, err := build.Import(path, "", 0)
	if err != nil {
		t.Skip("the standard library's source is missing:", err)
	}
	for _, name := range pkg.GoFiles {
		f, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for _, name := range declared(f) {
			if ast.IsExported(name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// A name that a new Go adds to these packages would otherwise run unscheduled, and unlisted.
func TestNothingIsWithoutItsStandIn(t *testing.T) {
	names, err := Names()
	require.NoError(t, err)
	for path, kept := range map[string][]string{
		"sync":         {"Locker"},
		"sync/atomic":  nil,
		"hash/maphash": {"Seed"},
		"math/rand":    {"NewSource", "NewZipf", "Rand", "Source", "Source64", "Zipf"},
		"math/rand/v2": {"ChaCha8", "NewChaCha8", "NewPCG", "NewZipf", "PCG", "Rand", "Source", "Zipf"},
		"context": {"Background", "CancelCauseFunc", "CancelFunc", "Canceled", "Context", "DeadlineExceeded", "TODO",
			"WithValue", "WithoutCancel"},
	} {
		var left []string
		for _, name := range exported(t, path) {
			if !names[path][name] {
				left = append(left, name)
			}
		}
		assert.ElementsMatch(t, kept, left, path)
	}
}

// members returns the types of the exported fields and methods of what p points to.
func members(p any) map[string]reflect.Type {
	all := map[string]reflect.Type{}
	for m, v := range reflect.ValueOf(p).Methods() {
		all[m.Name] = v.Type()
	}
	for f := range reflect.TypeOf(p).Elem().Fields() {
		if f.IsExported() {
			all[f.Name] = f.Type
		}
	}
	return all
}

func TestTypesHaveTheRealMembersAndLayout(t *testing.T) {
	for _, pair := range [][2]any{
		{new(sync.Mutex), new(oursync.Mutex)}, {new(sync.RWMutex), new(oursync.RWMutex)}, {new(sync.Cond), new(oursync.Cond)},
		{new(sync.WaitGroup), new(oursync.WaitGroup)}, {new(sync.Once), new(oursync.Once)},
		{new(sync.Pool), new(oursync.Pool)}, {new(sync.Map), new(oursync.Map)},
		{new(atomic.Int32), new(ouratomic.Int32)}, {new(atomic.Int64), new(ouratomic.Int64)},
		{new(atomic.Uint32), new(ouratomic.Uint32)}, {new(atomic.Uint64), new(ouratomic.Uint64)},
		{new(atomic.Uintptr), new(ouratomic.Uintptr)}, {new(atomic.Bool), new(ouratomic.Bool)},
		{new(atomic.Pointer[int]), new(ouratomic.Pointer[int])}, {new(atomic.Value), new(ouratomic.Value)},
	} {
		theirs, ours := reflect.TypeOf(pair[0]).Elem(), reflect.TypeOf(pair[1]).Elem()
		assert.Equal(t, members(pair[0]), members(pair[1]), theirs)
		assert.Equal(t, []any{theirs.Size(), theirs.Align(), theirs.Comparable()}, []any{ours.Size(), ours.Align(), ours.Comparable()}, theirs)
	}
	assert.Equal(t, members(new(time.Timer)), members(new(ourtime.Timer)))
	assert.Equal(t, members(new(time.Ticker)), members(new(ourtime.Ticker)))
	assert.Equal(t, members(new(maphash.Hash)), members(new(ourmaphash.Hash)))
}
