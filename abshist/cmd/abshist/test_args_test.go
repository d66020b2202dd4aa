package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The command as a whole is tested in internal/testbed/wild/command.

func TestArgumentsAreReadAsGoTestDoes(t *testing.T) {
	for _, c := range []struct{ goFlags, args, packages, tags, build, rest string }{
		{args: ""},
		{args: "-run X -v ./a ./b -count=1", packages: "./a ./b", rest: "-run X -v ./a ./b -count=1"},
		{args: "--tags a,b -race .", packages: ".", tags: "a b", build: "-race", rest: "-race ."},
		{args: "./a -mine value", packages: "./a", rest: "./a -mine value"},
		{args: "-test.run X . -args -tags c", packages: ".", rest: "-test.run X . -args -tags c"},
		{goFlags: "-tags=a -mod=mod", args: ".", packages: ".", tags: "a", build: "-mod=mod", rest: "."},
		{goFlags: "-tags=a", args: "-tags=b -cover=false", tags: "b", rest: "-cover=false"},
	} {
		got, err := parseTestArgs(strings.Fields(c.goFlags), strings.Fields(c.args))
		require.NoError(t, err)
		for i, list := range [][]string{got.packages, got.tags, got.build, got.rest} {
			assert.Equal(t, []string{c.packages, c.tags, c.build, c.rest}[i], strings.Join(list, " "), c.args)
		}
	}
}

func TestFlagsThatCannotWorkAreRefused(t *testing.T) {
	for _, flag := range []string{"-overlay", "-cover", "-coverprofile"} {
		_, err := parseTestArgs(nil, []string{flag, "x"})
		assert.ErrorContains(t, err, flag+" cannot be used")
	}
}
