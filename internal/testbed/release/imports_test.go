//go:build !abshist && !race

package release

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/commitpoint/commitpoint/"

// A layer is a group of packages. They may import each other, the standard library and the layers
// that uses names.
type layer struct {
	name  string
	paths string // a pattern for a package or a folder above it, less this module's prefix
	uses  string
}

// A package is in the first layer that matches it.
var layers = []layer{
	{"linked", `go\.uber\.org/atomic|golang\.org/x/sync`, ""},
	{"analysis", `golang\.org/x/(tools|mod)`, ""},
	{"testing", `testing`, ""},
	{"foreign", `[^/]*\.[^/]*`, ""},

	{"unshipped", `internal/testbed|examples`, "linked testing foreign base vocabulary structure tool"},
	{"command", `abshist/cmd`, "linked analysis base shared history vocabulary tool standin rewriter"},
	{"rewriter", `abshist/internal/unmodified/(rewrite|overlay)`, "analysis base shared standin"},
	{"standin", `abshist/internal/unmodified/standin`, "testing base shared"},
	{"tool", `abshist/(explore|hunt|view)`, "linked testing base shared vocabulary standin"},
	{"base", `abshist/step|internal/(cpu|pace|plain|sched|shallow)`, "linked"},
	{"monitor", `abshist/internal/monitor`, "base shared"},
	{"history", `abshist/internal/history`, "base shared"},
	{"shared", `abshist/internal`, "base"},
	{"vocabulary", `abshist$`, "base shared monitor history"},
	{"structure", `hwqueue|tsqueue|optset|timestamp|internal/queue`, "linked base vocabulary"},
}

func TestImportsPointOneWay(t *testing.T) {
	patterns := make([]*regexp.Regexp, len(layers))
	for i, l := range layers {
		patterns[i] = regexp.MustCompile(`^(` + l.paths + `)(/|$)`)
	}
	layerOf := func(path string) layer {
		local, ours := strings.CutPrefix(path, module)
		i := slices.IndexFunc(patterns, func(p *regexp.Regexp) bool { return p.MatchString(local) })
		if i < 0 {
			require.False(t, ours, "%s is in no layer; add it to one", path)
			return layer{name: "standard"}
		}
		return layers[i]
	}
	for _, tags := range []string{"", "abshist"} {
		listing := goTool(t, "list", "-tags", tags, "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...")
		require.Contains(t, listing, module+"abshist/internal/monitor/order")
		for line := range strings.Lines(listing) {
			paths := strings.Fields(line)
			from := layerOf(paths[0])
			allowed := append(strings.Fields(from.uses), from.name, "standard")
			for _, path := range paths[1:] {
				assert.Contains(t, allowed, layerOf(path).name, "%s, of the layer %q, imports %s", paths[0], from.name, path)
			}
		}
	}
}

// Unlike the layers, this sees what other modules import in turn.
func TestImportingAStructureBringsNoTools(t *testing.T) {
	for _, tags := range []string{"", "abshist"} {
		imports := strings.Fields(goTool(t, "list", "-tags", tags, "-deps", module+"hwqueue", module+"tsqueue", module+"optset", module+"timestamp"))
		require.Contains(t, imports, module+"abshist")
		for _, path := range imports {
			assert.NotRegexp(t, `^testing|template$|/explore$|/view$`, path)
			if host, _, _ := strings.Cut(path, "/"); strings.Contains(host, ".") && !strings.HasPrefix(path, module) {
				assert.Regexp(t, `^(go\.uber\.org/atomic|golang\.org/x/sync)(/|$)`, path)
			}
		}
	}
}
