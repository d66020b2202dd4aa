//go:build !abshist && !race

package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestImportingAQueueAddsLittleAndRunsNothing(t *testing.T) {
	dir := t.TempDir()
	goTool(t, "build", "-o", dir+string(filepath.Separator), "./testdata/queue", "./testdata/channel")
	programs, err := filepath.Glob(filepath.Join(dir, "*"))
	require.NoError(t, err)
	require.Len(t, programs, 2)
	channel, queue := programs[0], programs[1]

	size := func(program string) int64 {
		info, err := os.Stat(program)
		require.NoError(t, err)
		return info.Size()
	}
	growth := size(queue) - size(channel)
	t.Logf("hwqueue adds %d bytes to a program", growth)
	assert.Less(t, growth, int64(480_000))

	run := exec.CommandContext(t.Context(), queue)
	run.Env = append(os.Environ(), "GODEBUG=inittrace=1") // a line for each package that has work to do
	trace, err := run.CombinedOutput()
	require.NoError(t, err, "%s", trace)
	require.Contains(t, string(trace), "init os @")
	assert.NotContains(t, string(trace), "init "+module+"abshist")
	assert.NotContains(t, string(trace), "init regexp")
}
