// Package testenv finds what tests need from outside the repository, and skips them with the reason when it is absent.
package testenv

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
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

// FindShared returns the path of real data or reference values, such as "data/history".
// They are under RISKMON_TEST_DATA, or else in a folder named shared beside the repository.
func FindShared(tb testing.TB, name string) (path string, found bool) {
	tb.Helper()
	path = filepath.Join(sharedFolder(tb), filepath.FromSlash(name))
	_, err := os.Stat(path)
	return path, err == nil
}

func sharedFolder(tb testing.TB) string {
	return cmp.Or(os.Getenv("RISKMON_TEST_DATA"), filepath.Join(Root(tb), "..", "shared"))
}

// Shared is FindShared for what a test cannot do without. The test skips if the whole folder is
// absent, even in CI, since a plain clone has none.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	path, found := FindShared(tb, name)
	if found {
		return path
	}
	what := name + ", which carries its publishers' terms and is not bundled; set RISKMON_TEST_DATA"
	if _, err := os.Stat(sharedFolder(tb)); err != nil {
		noteSkipped(tb, name)
		tb.Skip("needs " + what)
	}
	Missing(tb, what)
	return path
}

// noteSkipped adds a line to the file that RISKMON_TEST_SKIPPED names, since go test lists no skips.
func noteSkipped(tb testing.TB, name string) {
	path := os.Getenv("RISKMON_TEST_SKIPPED")
	if path == "" {
		return
	}
	list, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	OK(tb, err)
	_, err = fmt.Fprintf(list, "%s needs %s\n", tb.Name(), name)
	OK(tb, errors.Join(err, list.Close()))
}

// Missing skips a test that lacks something. With RISKMON_TEST_ALL set, as in CI, it fails instead.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("RISKMON_TEST_ALL") != "" {
		tb.Fatal("needs " + what)
	}
	tb.Skip("needs " + what)
}

// Long skips a test that takes many seconds, unless -run asks for it or RISKMON_TEST_LONG is set, as it is in CI.
func Long(tb testing.TB) {
	tb.Helper()
	if os.Getenv("RISKMON_TEST_LONG") == "" && flag.Lookup("test.run").Value.String() == "" {
		tb.Skip("a long test; set RISKMON_TEST_LONG=1 to run it")
	}
}
