package testenv

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/go-json-experiment/json"
)

// Bundled returns the path of one of the repository's own reference files, which reference/generate.py describes.
func Bundled(tb testing.TB, name string) string {
	tb.Helper()
	return filepath.Join(Root(tb), "services", "testenv", "reference", name)
}

// References runs check on the path of a model's bundled reference cases, and then on that of the shared ones.
func References(t *testing.T, model string, check func(t *testing.T, path string)) {
	t.Run("bundled", func(t *testing.T) { check(t, Bundled(t, model+".json")) })
	t.Run("shared", func(t *testing.T) { check(t, Shared(t, "reference/"+model+".json")) })
}

// ReferenceCases runs check on every case of References.
func ReferenceCases[In, Out any](t *testing.T, model string, check func(t *testing.T, input In, expected Out)) {
	References(t, model, func(t *testing.T, path string) {
		text, err := os.ReadFile(path)
		OK(t, err)
		var cases []struct {
			Input    In  `json:"input"`
			Expected Out `json:"expected"`
		}
		OK(t, json.Unmarshal(text, &cases, json.RejectUnknownMembers(true)))
		if len(cases) == 0 {
			t.Fatalf("%s has no case", path)
		}
		for _, c := range cases {
			check(t, c.Input, c.Expected)
		}
	})
}
