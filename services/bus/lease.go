package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/services/retry"
)

const (
	// leaseTTL is how long after its holder dies a lease passes to a standby.
	leaseTTL   = 6 * time.Second
	leaseRenew = leaseTTL / 4
	leasePoll  = 250 * time.Millisecond
)

// ErrLeaseLost means that the lease could not be renewed in time.
var ErrLeaseLost = errors.New("lost the lease")

// WithLease waits until no other process holds the timeline's lease for a role, then calls work while
// renewing it. work's context ends if the lease is lost. holder must be unique among running processes.
func (t *Timeline) WithLease(ctx context.Context, role, holder string, work func(context.Context) error) error {
	l := lease{role: role, holder: []byte(holder)}
	if err := l.acquire(ctx, t); err != nil {
		return err
	}
	working, stop := context.WithCancelCause(ctx)
	renewed := make(chan struct{})
	go func() {
		defer close(renewed)
		stop(l.renew(working))
	}()
	err := work(working)
	lost := errors.Is(context.Cause(working), ErrLeaseLost)
	stop(nil)
	<-renewed
	if lost {
		return fmt.Errorf("%s: %w", role, ErrLeaseLost)
	}
	release, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = l.store.Delete(release, role, jetstream.LastRevision(l.revision)) // otherwise it expires
	return err
}

type lease struct {
	store    jetstream.KeyValue
	role     string
	holder   []byte
	revision uint64
}

var errHeld = errors.New("another process holds the lease")

func (l *lease) acquire(ctx context.Context, t *Timeline) error {
	for waited := false; ; waited = true {
		err := withRetries(ctx, func(ctx context.Context) (err error) {
			l.store, err = t.bus.js.KeyValue(ctx, t.store(leasesBucket))
			if err != nil {
				return err
			}
			return l.take(ctx)
		})
		if !errors.Is(err, errHeld) {
			return err
		}
		if !waited {
			slog.Info("standing by: another process holds the lease", "role", l.role, "timeline", t.name)
		}
		if !retry.Sleep(ctx, leasePoll) {
			return ctx.Err()
		}
	}
}

// take claims the lease if it is free or already this holder's.
func (l *lease) take(ctx context.Context) error {
	entry, err := l.store.Get(ctx, l.role)
	var revision uint64
	switch {
	case errors.Is(err, jetstream.ErrKeyNotFound):
		revision, err = l.store.Create(ctx, l.role, l.holder)
	case err != nil:
	case string(entry.Value()) == string(l.holder):
		revision, err = l.store.Update(ctx, l.role, l.holder, entry.Revision())
	default:
		err = retry.Permanent(errHeld)
	}
	if err == nil {
		l.revision = revision
	}
	return err
}

func (l *lease) renew(ctx context.Context) error {
	for held := time.Now(); retry.Sleep(ctx, leaseRenew); {
		asked := time.Now()
		try, cancel := context.WithTimeout(ctx, leaseRenew)
		err := l.take(try)
		cancel()
		if err == nil {
			held = asked
		} else if ctx.Err() == nil && (errors.Is(err, errHeld) || time.Since(held) > leaseTTL-leaseRenew) {
			return ErrLeaseLost
		}
	}
	return nil
}
