package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func TestQuickstart(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out, 10_000))
	assert.Contains(t, out.String(), "168 primes below 1000, the largest 997")
	if abshist.Enabled {
		assert.Contains(t, out.String(), "the checked build's")
		assert.Regexp(t, `^.*\n\n  hwqueue +every linearization is legal.*\n  tsqueue +every linearization is legal: \d{5,} events`, out.String())
	} else {
		assert.NotContains(t, out.String(), "is legal")
	}
}
