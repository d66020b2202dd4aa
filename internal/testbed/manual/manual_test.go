package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var root = os.DirFS("../../..")

// files returns the text of each file with the given extension, by its path.
func files(t *testing.T, ext string) map[string]string {
	texts := map[string]string{}
	require.NoError(t, fs.WalkDir(root, ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.IsDir() && name != "." && strings.HasPrefix(d.Name(), "."):
			return fs.SkipDir
		case path.Ext(name) == ext:
			data, err := fs.ReadFile(root, name)
			texts[name] = strings.ReplaceAll(string(data), "\r\n", "\n")
			return err
		}
		return nil
	}))
	require.NotEmpty(t, texts)
	return texts
}

func squeeze(code string) string { return " " + strings.Join(strings.Fields(code), " ") + " " }

// A snippet that is an excerpt of the source compiles whenever the source does.
func TestEverySnippetIsAnExcerptOfCompiledCode(t *testing.T) {
	var sources []string
	for _, code := range files(t, ".go") {
		sources = append(sources, squeeze(code))
	}
	snippets := 0
	for page, text := range files(t, ".md") {
		for _, match := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(text, -1) {
			snippets++
			snippet := squeeze(match[1])
			holds := func(source string) bool { return strings.Contains(source, snippet) }
			assert.True(t, slices.ContainsFunc(sources, holds), "%s: no Go file holds\n%s", page, match[1])
		}
	}
	assert.NotZero(t, snippets)
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	pages := files(t, ".md")
	for page, text := range pages {
		prose := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`").ReplaceAllString(text, "")
		for _, match := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(prose, -1) {
			target := page
			if match[1] != "" {
				target = path.Join(path.Dir(page), match[1])
			}
			_, err := fs.Stat(root, target)
			if assert.NoError(t, err, page) && match[2] != "" {
				assert.Contains(t, anchors(pages[target]), match[2], "%s links to %s", page, target)
			}
		}
	}
}

func anchors(text string) (names []string) {
	for _, match := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(text, -1) {
		name := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(name, " ", "-"))
	}
	return names
}
