package main

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const abcLine = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad  \"abc\"\n"

func enterDirWithABC(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("abc", []byte("abc"), 0o600))
}

func TestHashesEachFile(t *testing.T) {
	enterDirWithABC(t)
	var stdout, stderr strings.Builder
	require.NoError(t, run(t.Context(), strings.NewReader(strings.Repeat("abc\n\n", 50)), &stdout, &stderr, 4, 2))
	assert.Equal(t, strings.Repeat(abcLine, 50), stdout.String())
	assert.Equal(t, "50 accepted: 50 done, 0 failed, 0 cancelled\n", stderr.String())
}

func TestAnInterruptDuringAReadLetsAcceptedFilesFinish(t *testing.T) {
	enterDirWithABC(t)
	synctest.Test(t, func(t *testing.T) {
		intake, interrupt := context.WithCancel(t.Context())
		stdin, keyboard := io.Pipe()
		defer keyboard.Close()
		screen, stdout := io.Pipe() // holds up the worker until it is read
		var stderr strings.Builder
		go func() { stdout.CloseWithError(run(intake, stdin, stdout, &stderr, 1, 8)) }()

		_, err := io.WriteString(keyboard, "abc\nabc\nabc\n")
		require.NoError(t, err)
		synctest.Wait()
		interrupt()
		synctest.Wait()

		printed, err := io.ReadAll(screen)
		require.ErrorIs(t, err, errInterrupted)
		assert.Equal(t, strings.Repeat(abcLine, 3), string(printed))
		assert.Equal(t, "3 accepted: 3 done, 0 failed, 0 cancelled\n", stderr.String())
	})
}

func TestAMissingFileFailsAndItsNameStaysText(t *testing.T) {
	enterDirWithABC(t)
	var stdout, stderr strings.Builder
	err := run(t.Context(), strings.NewReader("abc\ngone\u202e\nabc\n"), &stdout, &stderr, 1, 8)
	require.ErrorIs(t, err, fs.ErrNotExist)
	assert.NotContains(t, err.Error(), "\u202e")
	assert.Equal(t, abcLine, stdout.String())
	assert.Contains(t, stderr.String(), `failed     "gone\u202e"`)
	assert.Contains(t, stderr.String(), "1 done, 1 failed")
}

func TestBadInput(t *testing.T) {
	endless := strings.NewReader(strings.Repeat("x", bufio.MaxScanTokenSize+1))
	require.ErrorIs(t, run(t.Context(), endless, io.Discard, io.Discard, 1, 1), bufio.ErrTooLong)
	require.ErrorContains(t, run(t.Context(), endless, io.Discard, io.Discard, 0, 1), "-workers 0")
	require.ErrorContains(t, run(t.Context(), endless, io.Discard, io.Discard, 1, -1), "-backlog -1")
}
