package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A mutant is a seeded bug, and the test that must catch it.
type mutant struct {
	name  string // such as "tsqueue: no start_ts filter"
	edits []edit // applied in order
	pkg   string // such as "./tsqueue"
	run   string // for go test -run; the narrower, the faster
	want  string // optional: text that the output must also hold, such as a rule's name
	long  bool   // the test needs the searches of make test-long

	testFiles []string // optional: the only test files of pkg to build, if the others are slow to compile
}

// An edit replaces text that occurs exactly once in a file.
type edit struct {
	file     string // from the module's root, with slashes
	old, new string
}

// catalogue holds what the catalogue_*.go files have registered.
var catalogue []mutant

func register(mutants ...mutant) { catalogue = append(catalogue, mutants...) }

// apply returns the mutated source of each file that m edits, by its path under root.
func (m mutant) apply(root string) (map[string]string, error) {
	if m.name == "" || m.pkg == "" || m.run == "" || len(m.edits) == 0 {
		return nil, errors.New("a mutant needs a name, a pkg, a run pattern and an edit")
	}
	sources := map[string]string{}
	for _, e := range m.edits {
		path := filepath.Join(root, filepath.FromSlash(e.file))
		if _, ok := sources[path]; !ok {
			data, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			sources[path] = strings.ReplaceAll(string(data), "\r\n", "\n")
		}
		if n := strings.Count(sources[path], e.old); n != 1 {
			return nil, fmt.Errorf("%s holds %q %d times, not once; update the catalogue", e.file, e.old, n)
		}
		if e.old == e.new {
			return nil, fmt.Errorf("the edit of %q changes nothing", e.old)
		}
		sources[path] = strings.Replace(sources[path], e.old, e.new, 1)
	}
	return sources, m.leaveOutTests(root, sources)
}

// leaveOutTests gives an empty source to each test file that m does not need.
func (m mutant) leaveOutTests(root string, sources map[string]string) error {
	if m.testFiles == nil {
		return nil
	}
	dir := filepath.Join(root, filepath.FromSlash(m.pkg))
	files, err := os.ReadDir(dir)
	for _, f := range files {
		if strings.HasSuffix(f.Name(), "_test.go") && !slices.Contains(m.testFiles, f.Name()) {
			sources[filepath.Join(dir, f.Name())] = ""
		}
	}
	return err
}

// writeOverlay writes sources to dir, and returns the path of the file that go's -overlay takes.
func writeOverlay(dir string, sources map[string]string) (string, error) {
	replace := map[string]string{}
	for path, source := range sources {
		if source == "" {
			replace[path] = "" // go takes the file for absent
			continue
		}
		replace[path] = filepath.Join(dir, strconv.Itoa(len(replace))+".go")
		if err := os.WriteFile(replace[path], []byte(source), 0o600); err != nil {
			return "", err
		}
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "overlay.json")
	return path, os.WriteFile(path, data, 0o600)
}
