// Package release holds the tests of what an application gets from this module: the code in its
// binary, the packages that come with an import, and the structs that it may spell out.
package release
