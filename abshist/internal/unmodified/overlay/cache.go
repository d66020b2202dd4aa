package overlay

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/tools/go/packages"
)

// A cache is a directory of views and of copied modules. Each entry is a directory that appears whole
// and never changes, so commands can share the cache without a lock.
type cache string

const (
	cacheVariable = "ABSHIST_CACHE"
	keptFor       = 7 * 24 * time.Hour // after its last use
	copiesFile    = "copies"           // in a view: the directories of the modules that it needs
)

func openCache() (cache, error) {
	dir := os.Getenv(cacheVariable)
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("%w; set %s to a directory", err, cacheVariable)
		}
		dir = filepath.Join(base, "abshist")
	}
	dir, err := filepath.Abs(dir)
	return cache(dir), err
}

const digestLength = 24

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])[:digestLength]
}

func (c cache) path(elems ...string) string { return filepath.Join(string(c), filepath.Join(elems...)) }

// has reports whether an entry exists, and marks it as used.
func (cache) has(entry string) bool { return os.Chtimes(entry, time.Time{}, time.Now()) == nil }

func (c cache) holdsCopies(view string) bool {
	list, err := os.ReadFile(filepath.Join(view, copiesFile))
	for dir := range strings.Lines(string(list)) {
		if !c.has(filepath.Dir(strings.TrimSuffix(dir, "\n"))) {
			return false
		}
	}
	return err == nil
}

// create makes an entry, unless it exists, from what fill writes in a temporary directory.
func (c cache) create(entry string, fill func(tmp string) error) error {
	if c.has(entry) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(entry), 0o777); err != nil {
		return fmt.Errorf("%w; set %s to a directory that can be written", err, cacheVariable)
	}
	tmp, err := os.MkdirTemp(filepath.Dir(entry), filepath.Base(entry)+"-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(tmp)
	if err := fill(tmp); err != nil {
		return err
	}
	if err := os.Rename(tmp, entry); err != nil && !c.has(entry) {
		return err
	}
	return nil
}

// copyModule copies m to dir, which is the only directory in its entry.
func (c cache) copyModule(dir string, m *packages.Module) error {
	return c.create(filepath.Dir(dir), func(tmp string) error {
		tmp = filepath.Join(tmp, filepath.Base(dir))
		if err := os.CopyFS(tmp, os.DirFS(m.Dir)); err != nil {
			return err
		}
		goMod, err := os.ReadFile(m.GoMod) // an old module has none of its own
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(tmp, "go.mod"), goMod, 0o666)
	})
}

// trim removes the entries that have gone unused. What it cannot remove only takes room.
func (c cache) trim() {
	for _, kind := range []string{"views", "modules"} {
		entries, _ := os.ReadDir(c.path(kind))
		for _, entry := range entries {
			name, _, _ := strings.Cut(entry.Name(), "-")
			if _, err := hex.DecodeString(name); err != nil || len(name) != digestLength {
				continue // not ours
			}
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > keptFor {
				_ = os.RemoveAll(c.path(kind, entry.Name()))
			}
		}
	}
}
