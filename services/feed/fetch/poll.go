package fetch

import (
	"context"
	"time"

	"github.com/riskmon/riskmon/services/retry"
)

// afterFailure is the longest wait after a round that failed.
const afterFailure = 10 * time.Minute

// Poll calls round at an interval until ctx ends, and sooner after a failure, which goes to report.
func Poll(ctx context.Context, every time.Duration, round func() error, report func(error)) {
	for {
		pause := every
		if err := round(); err != nil && ctx.Err() == nil {
			report(err)
			pause = min(every, afterFailure)
		}
		if !retry.Sleep(ctx, pause) {
			return
		}
	}
}
