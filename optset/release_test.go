//go:build !abshist

package optset

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func goTool(t *testing.T, args ...string) string {
	out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}

// Each pattern must match the checked binary, so that a renaming cannot make the test pass.
func TestAReleaseBinaryHasNoCheckingCodeAndInlinesItsAtomics(t *testing.T) {
	functionsOf := func(tags string) string {
		binary := filepath.Join(t.TempDir(), "app")
		goTool(t, "build", "-tags", tags, "-o", binary, "./testdata/app")
		return goTool(t, "tool", "nm", binary)
	}
	release, checked := functionsOf(""), functionsOf("abshist")
	for _, pattern := range []string{
		`optset\.\(\*ghost\[`, `optset\.event\[`,
		`abshist\.\(\*SetWatcher\[`, `abshist\.\(\*keyTree\[`, `abshist\.\(\*order\)`,
		`abshist/step\.\(\*(Bool|Int64|Pointer)\b`,
	} {
		function := regexp.MustCompile(` [Tt] github\.com/commitpoint/commitpoint/` + pattern)
		assert.True(t, function.MatchString(checked), "the checked binary lacks %s", pattern)
		assert.Empty(t, function.FindString(release), "in the release binary")
	}
}

func TestLookupsAllocateNothing(t *testing.T) {
	numbers, words := filled(New[int](), upTo(10_000)...), filled(New[string](), "a", "b")
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		numbers.Contains(5000)
		numbers.Contains(-1)
		numbers.Min()
		numbers.Max()
		numbers.Floor(7)
		numbers.Ceiling(7)
		numbers.Insert(7)
		numbers.Remove(-1)
		words.Contains("b")
	}))
}
