// Package browser tests the page of abshist/view in headless Chromium. It is a module of its own, so
// that the browser's driver stays out of the library's go.mod.
//
// The tests take Chromium from the environment variable CHROMIUM, or else from PATH. To renew the
// picture in the documentation:
//
//	go test -run TestViolation -screenshot ../../../docs/img/violation.png
package browser
