//go:build !abshist && !race

// These tests build their programs both ways, so once is enough.

package release

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func goTool(t *testing.T, args ...string) string {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}

func symbolsOf(t *testing.T, program, tags string) string {
	binary := filepath.Join(t.TempDir(), "program")
	goTool(t, "build", "-tags", tags, "-o", binary, program)
	return goTool(t, "tool", "nm", binary)
}

// Each pattern must match the checked binary, so that a renaming cannot make the test pass.
func TestAReleaseBinaryHasNoCheckingCodeAndInlinesItsAtomics(t *testing.T) {
	for program, patterns := range map[string][]string{
		// It uses all three structures, and gives each a monitor.
		"../../../examples/quickstart": {
			`abshist\.\(\*watcher\)`, `abshist/internal/monitor/order\.\(\*Order\)`, `abshist/internal/monitor/online\.\(\*History\)`,
			`abshist/internal/monitor/every\.\(\*Walk\[`, `abshist/internal/monitor/setcheck\.\(\*keyTree\[`,
			`abshist/internal/monitor/queuecheck\.\(\*Checker\[`, `abshist/internal/monitor/setcheck\.\(\*Checker\[`,
			`internal/queue\.\(\*ghost\[`, `optset\.\(\*ghost\[`, `optset\.event\[`,
			`abshist/step\.\(\*(Uint64|Int64|Bool)\)`,
		},
		// What is inlined depends on what else a program imports.
		"./testdata/set": {`abshist/step\.\(\*(Bool|Int64|Pointer)\b`},
	} {
		release, checked := symbolsOf(t, program, ""), symbolsOf(t, program, "abshist")
		for _, pattern := range patterns {
			function := regexp.MustCompile(` [Tt] github\.com/commitpoint/commitpoint/` + pattern)
			assert.True(t, function.MatchString(checked), "%s: the checked binary lacks %s", program, pattern)
			assert.Empty(t, function.FindString(release), "%s: in the release binary", program)
		}
	}
}
