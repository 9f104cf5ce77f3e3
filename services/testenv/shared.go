// Package testenv finds what tests need from outside the repository, and skips them with the reason when it is absent.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Root returns the top folder of the repository.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			tb.Fatal("no go.mod above the test's folder")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns the path of real data or reference values, such as "data/history".
// They are under RISKMON_TEST_DATA, or else in a folder named shared beside the repository.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	top := os.Getenv("RISKMON_TEST_DATA")
	if top == "" {
		top = filepath.Join(Root(tb), "..", "shared")
	}
	path := filepath.Join(top, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(tb, name+", which carries its publishers' terms and is not bundled; set RISKMON_TEST_DATA")
	}
	return path
}

// Missing skips a test that lacks something. With RISKMON_TEST_ALL set, as in CI, it fails instead.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("RISKMON_TEST_ALL") != "" {
		tb.Fatal("needs " + what)
	}
	tb.Skip("needs " + what)
}
