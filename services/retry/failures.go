package retry

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"
)

// Failures counts the calls that have failed and are still being tried. A server with a full disk
// answers every probe, so this is what shows that it takes no writes. The zero value is ready.
type Failures struct{ calls atomic.Int32 }

// For is the package's For, counted from its first failure until it returns. It logs that failure.
func (f *Failures) For(ctx context.Context, patience time.Duration, what string, work func() error) error {
	counted := false
	err := For(ctx, patience, func() error {
		err := work()
		if err != nil && !counted && !IsPermanent(err) && ctx.Err() == nil {
			counted = true
			f.calls.Add(1)
			slog.Warn("a write failed and will be tried again", "to", what, "cause", err)
		}
		return err
	})
	if counted {
		f.calls.Add(-1)
	}
	return err
}

// Any reports whether a call is failing now.
func (f *Failures) Any() bool { return f.calls.Load() > 0 }
