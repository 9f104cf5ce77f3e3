package brief

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// Role names the service and its lease, and begins the names of its notes.
	Role = "brief"
	// tooLate is how long after its time a brief is no longer worth sending.
	tooLate = 12 * time.Hour
	// The clock is read every shortestPause, and attempts back off from that to longestPause.
	shortestPause = time.Second
	longestPause  = 5 * time.Minute
)

// Sender sends the live timeline's brief on a schedule.
type Sender struct {
	Schedule Schedule
	// Receivers are all those of the alerts section.
	Receivers []notify.Receiver
	Timeline  *bus.Timeline
	// Holder names this process in the lease, and PublicURL, if set, is where people reach the page.
	Holder, PublicURL string
	Metrics           *ops.Metrics
	Now               func() time.Time
}

// Run sends until ctx ends. Only the holder of the lease acts, and a slow receiver delays no other.
func (s *Sender) Run(ctx context.Context) error {
	return s.Timeline.WithLease(ctx, Role, s.Holder, func(ctx context.Context) error {
		group, ctx := errgroup.WithContext(ctx)
		for _, receiver := range s.Receivers {
			if slices.Contains(s.Schedule.Receivers, receiver.Name) {
				group.Go(func() error { return s.serve(ctx, &receiver) })
			}
		}
		return group.Wait()
	})
}

func (s *Sender) serve(ctx context.Context, receiver *notify.Receiver) error {
	note := Role + ".sent." + receiver.Name
	// sent is the time for which the last brief was due. If it cannot be read, one brief may repeat.
	var sent time.Time
	if err := bus.LoadNote(ctx, s.Timeline, note, &sent); err != nil && !retry.IsPermanent(err) {
		return err
	}
	for pause := shortestPause; retry.Sleep(ctx, pause); {
		now := s.Now()
		due := s.Schedule.lastDue(now)
		if !due.After(sent) || now.Sub(due) > tooLate {
			pause = shortestPause
			continue
		}
		err := s.send(ctx, receiver, due)
		if errors.Is(err, ErrNoResults) {
			// A monitor that has had no data yet has nothing to say, and is not at fault.
			pause = min(2*pause, longestPause)
			continue
		}
		if err != nil {
			pause = min(2*pause, longestPause)
			if refusal, ok := errors.AsType[*notify.Refusal](err); ok {
				pause = max(pause, min(refusal.RetryAfter, time.Hour))
			}
			s.Metrics.Deliveries.WithLabelValues(receiver.Name, "failed").Inc()
			slog.Warn("the brief was not sent and will be tried again", "receiver", receiver.Name, "cause", err)
			continue
		}
		s.Metrics.Deliveries.WithLabelValues(receiver.Name, "delivered").Inc()
		sent = due
		if err := bus.SaveNote(ctx, s.Timeline, note, sent); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (s *Sender) send(ctx context.Context, receiver *notify.Receiver, due time.Time) error {
	b, err := Load(ctx, s.Timeline, Choice{Today: events.DateOf(s.Now())})
	if err != nil {
		return err
	}
	message := notify.Brief{
		Key: events.Hash([]byte(Role + due.UTC().String())), Day: b.Day, Title: b.Title, Summary: b.Verdict,
		Markdown: b.Markdown(), Lines: b.Lines(),
	}
	if message.HTML, err = b.HTML(); err != nil {
		return err
	}
	if s.PublicURL != "" {
		message.Link = strings.TrimRight(s.PublicURL, "/") + "/brief?to=" + b.Day.String()
	}
	return receiver.SendBrief(ctx, message)
}
