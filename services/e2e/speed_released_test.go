package e2e

import (
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/riskmon/riskmon/services/testenv"
)

const releasedCommit = "b008fd5"

// timeCommand runs a command that must succeed.
func timeCommand(b *testing.B, cmd *exec.Cmd) time.Duration {
	started := time.Now()
	if printed, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", cmd, err, printed)
	}
	return time.Since(started)
}

// againstTheRelease replays 2008 with the released commit, twice with this one, and with the released one again,
// so that a steady drift in the machine's speed favours neither.
func againstTheRelease(b *testing.B, card *scorecard) {
	data, source := testenv.Shared(b, "data/history"), b.TempDir()
	run := func(dir, program string, args ...string) float64 {
		cmd := exec.Command(program, args...)
		cmd.Dir = dir
		return timeCommand(b, cmd).Seconds()
	}
	run(testenv.Root(b), "git", "archive", "--output", filepath.Join(source, "source.tar"), releasedCommit)
	run(source, "tar", "xf", "source.tar")
	run(source, "go", "build", "-o", "released", "./services/cmd/riskmon")

	replay := func(binary string) float64 {
		return run(b.TempDir(), binary, "replay", "2008", "--data", data, "--once", "--out", "out")
	}
	released := replay(filepath.Join(source, "released"))
	current := (replay(testenv.Binary(b)) + replay(testenv.Binary(b))) / 2
	released = (released + replay(filepath.Join(source, "released"))) / 2
	card.check("2008 replay against the released commit", "no slower", current <= released,
		"%.2fx (%.1f against %.1f s)", current/released, current, released)
}
