package stacks

import "testing"

func TestPlaceNamesThePackageBeforeAMajorVersion(t *testing.T) {
	for file, want := range map[string]string{
		"/m/lru/cache.go":           "lru/cache.go:7",
		"/m/lru/v2/cache.go":        "lru/v2/cache.go:7",
		"/m/lru/v12@v12.1/cache.go": "lru/v12@v12.1/cache.go:7",
		"/m/lru/v/cache.go":         "v/cache.go:7",
		"/m/lru/v2x1/cache.go":      "v2x1/cache.go:7",
	} {
		if got := Place(file, 7); got != want {
			t.Errorf("Place(%q) = %q, want %q", file, got, want)
		}
	}
}
