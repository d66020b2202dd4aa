package replay

import (
	"regexp"
	"strings"
)

// Variable names the environment variable that holds the token.
const Variable = "ABSHIST_REPLAY"

// Command returns the shell command that has the named test replay token. The runner is, for
// example, "go test -race".
func Command(token, runner, test string) string {
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(test), "/", "$/^") + "$"
	return Variable + "=" + token + " " + runner + " -run '" + strings.ReplaceAll(pattern, "'", `'\''`) + "'"
}
