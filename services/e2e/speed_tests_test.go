package e2e

import (
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/riskmon/riskmon/services/testenv"
)

// readmeTests times the README's test command, with every build cached and no result.
func readmeTests(b *testing.B, card *scorecard) {
	test := func(args ...string) time.Duration {
		cmd := exec.Command("go", append([]string{"test", "./...", "-count=1"}, args...)...)
		cmd.Dir, cmd.Env = testenv.Root(b), append(os.Environ(), "RISKMON_TEST_LONG=")
		return timeCommand(b, cmd)
	}
	testenv.Binary(b)
	test("-run", "^$")
	took := test("-timeout", "20m")
	card.check("The README's test command, builds cached", "180 s", took < 3*time.Minute, "%.0f s", took.Seconds())
}
