package conformance

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func goTool(t *testing.T, args ...string) string {
	out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}

func functionsOf(t *testing.T, tags string) string {
	binary := filepath.Join(t.TempDir(), "quickstart")
	goTool(t, "build", "-tags", tags, "-o", binary, "../../examples/quickstart")
	return strings.Join(regexp.MustCompile(`(?m) [Tt] .*commitpoint/.*$`).FindAllString(goTool(t, "tool", "nm", binary), -1), "\n")
}

// The quickstart uses all three structures, and gives each a monitor.
func TestAReleaseBinaryHoldsNoCheckingCode(t *testing.T) {
	if abshist.Enabled {
		t.Skip("it builds both ways, so once is enough")
	}
	release, checked := functionsOf(t, ""), functionsOf(t, "abshist")
	for _, name := range []string{"abshist.(*order)", "abshist.(*watcher)", "abshist.(*QueueWatcher", "abshist.(*SetWatcher", "abshist.(*walk", "queue.(*ghost"} {
		assert.True(t, strings.Contains(checked, name), "the checked binary lacks %s", name)
		assert.False(t, strings.Contains(release, name), "the release binary has %s", name)
	}
	assert.Empty(t, regexp.MustCompile(`(?m)step\.\(\*(Uint64|Int64|Bool)\).*$`).FindAllString(release, -1), "atomic operations are not inlined")
}

func TestImportingAStructureBringsNoTools(t *testing.T) {
	imports := strings.Fields(goTool(t, "list", "-tags", "abshist", "-deps", "../../hwqueue", "../../tsqueue", "../../optset"))
	require.Contains(t, imports, "github.com/commitpoint/commitpoint/abshist")
	for _, path := range imports {
		assert.NotRegexp(t, `^testing|template$|/explore$|/view$`, path)
	}
}
