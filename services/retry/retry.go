// Package retry repeats work that fails because a server is away.
package retry

import (
	"context"
	"errors"
	"time"
)

var outageBackoff = Backoff{First: 50 * time.Millisecond, Longest: 2 * time.Second}

type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

// Permanent marks an error that trying again cannot cure.
func Permanent(err error) error {
	if err == nil {
		return nil
	}
	return permanent{err}
}

// IsPermanent reports whether err was marked by Permanent.
func IsPermanent(err error) bool {
	_, ok := errors.AsType[permanent](err)
	return ok
}

// For calls work, with doubling pauses, until it succeeds, fails permanently,
// has been failing for longer than patience, or ctx ends. It returns work's last error.
func For(ctx context.Context, patience time.Duration, work func() error) (err error) {
	deadline := time.Now().Add(patience)
	for range outageBackoff.Attempts(ctx) {
		err = work()
		if err == nil || IsPermanent(err) || time.Now().After(deadline) {
			break
		}
	}
	return err
}

// Sleep waits, and reports whether ctx is still alive.
func Sleep(ctx context.Context, pause time.Duration) bool {
	timer := time.NewTimer(pause)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return false
	case <-timer.C:
		return true
	}
}
