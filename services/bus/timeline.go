package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	namePrefix = "riskmon_"

	jobsStream    = "jobs"
	resultsStream = "results"
	daysStream    = "days"
	alertsStream  = "alerts"
	objectsBucket = "objects"
	notesBucket   = "notes"
	leasesBucket  = "leases"
	// milestonesBucket exists only for the live timeline.
	milestonesBucket = "milestones"

	// errNoStorage is JetStream's code when a stream's size limit does not fit the server's.
	errNoStorage jetstream.ErrorCode = 10047

	day = 24 * time.Hour
)

// Timeline is one timeline's streams and stores.
type Timeline struct {
	bus  *Bus
	name string
}

// Timeline returns a timeline whose streams exist already; see Create.
func (b *Bus) Timeline(name string) *Timeline { return &Timeline{b, name} }

// Name returns the timeline's name.
func (t *Timeline) Name() string { return t.name }

// IsLive tells the live timeline from a replay.
func (t *Timeline) IsLive() bool { return t.name == events.Live }

func (t *Timeline) store(kind string) string   { return namePrefix + t.name + "_" + kind }
func (t *Timeline) subject(kind string) string { return "riskmon." + t.name + "." + kind }

// resultSubject is that of a lane's results for a market day. Either may be "*".
func (t *Timeline) resultSubject(lane, day string) string {
	return t.subject(fmt.Sprintf("%s.%s.%s", resultsStream, lane, day))
}

// Create makes whatever a timeline lacks and brings retention and replicas up to date.
func (b *Bus) Create(ctx context.Context, name string) (*Timeline, error) {
	if err := events.CheckTimeline(name); err != nil {
		return nil, retry.Permanent(err)
	}
	t := b.Timeline(name)
	err := withRetries(ctx, func(ctx context.Context) error {
		err := t.create(ctx)
		if errors.Is(err, jetstream.ErrJetStreamNotEnabled) ||
			errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
			return retry.Permanent(fmt.Errorf("%w; start the server with -js", err))
		}
		refusal, ok := errors.AsType[*jetstream.APIError](err)
		if ok && refusal.ErrorCode == errNoStorage {
			return retry.Permanent(fmt.Errorf("NATS cannot reserve the %d GiB of nats.retention.result_gib; "+
				"lower that, or raise the server's max_file_store, by default three quarters of its free disk",
				b.options.Retention.ResultGiB))
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("create the NATS streams of timeline %s: %w", name, err)
	}
	return t, nil
}

func (t *Timeline) create(ctx context.Context) error {
	js, replicas, keep := t.bus.js, t.bus.options.Replicas, t.bus.options.Retention
	history := time.Duration(keep.HistoryDays) * day
	objects := map[string]time.Duration{objectsBucket: time.Duration(keep.WorkDays) * day}
	if t.IsLive() {
		objects[milestonesBucket] = history
	}
	for bucket, ttl := range objects {
		config := jetstream.ObjectStoreConfig{Bucket: t.store(bucket), TTL: ttl, Replicas: replicas}
		if _, err := js.CreateOrUpdateObjectStore(ctx, config); err != nil {
			return err
		}
	}
	for bucket, ttl := range map[string]time.Duration{notesBucket: history, leasesBucket: leaseTTL} {
		config := jetstream.KeyValueConfig{Bucket: t.store(bucket), TTL: ttl, Replicas: replicas}
		if _, err := js.CreateOrUpdateKeyValue(ctx, config); err != nil {
			return err
		}
	}
	for _, config := range t.streams(keep) {
		config.Replicas = replicas
		config.Metadata = map[string]string{"riskmon_format": fmt.Sprint(events.Version)}
		if _, err := js.CreateOrUpdateStream(ctx, config); err != nil {
			return err
		}
	}
	return nil
}

func (t *Timeline) streams(keep Retention) []jetstream.StreamConfig {
	history := time.Duration(keep.HistoryDays) * day
	jobs := jetstream.StreamConfig{
		Name: t.store(jobsStream), Subjects: []string{t.subject(jobsStream)},
		Retention: jetstream.WorkQueuePolicy, MaxAge: time.Duration(keep.WorkDays) * day,
	}
	// An alert's key is its subject, so the stream refuses a repeat however late it comes.
	alerts := jetstream.StreamConfig{
		Name: t.store(alertsStream), Subjects: []string{t.subject(alertsStream) + ".*"}, MaxAge: history,
		MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	}
	results := jetstream.StreamConfig{
		Name: t.store(resultsStream), Subjects: []string{t.subject(resultsStream) + ".>"}, MaxAge: history,
	}
	if !t.IsLive() {
		return []jetstream.StreamConfig{jobs, alerts, results}
	}
	// A new live job replaces the one that waits, so workers never queue behind stale state.
	// Each market day has a subject, so that nothing replaces the job for a day's close.
	jobs.MaxMsgsPerSubject = 1
	jobs.Subjects = append(jobs.Subjects, t.subject(jobsStream)+".*")
	results.MaxAge, results.MaxBytes = time.Duration(keep.ResultDays)*day, int64(keep.ResultGiB)<<30
	days := jetstream.StreamConfig{
		Name: t.store(daysStream), Sources: []*jetstream.StreamSource{{Name: results.Name}},
		MaxMsgsPerSubject: 1, MaxAge: history,
	}
	return []jetstream.StreamConfig{jobs, alerts, results, days, t.pastConfig(history)}
}

// Drop deletes all that NATS holds of a timeline.
func (b *Bus) Drop(ctx context.Context, name string) error {
	t := b.Timeline(name)
	for _, stream := range []string{
		t.store(pastStream),
		t.store(daysStream), t.store(jobsStream), t.store(alertsStream), t.store(resultsStream),
		"OBJ_" + t.store(objectsBucket), "KV_" + t.store(notesBucket), "KV_" + t.store(leasesBucket),
		"OBJ_" + t.store(milestonesBucket),
	} {
		if err := b.js.DeleteStream(ctx, stream); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return fmt.Errorf("delete NATS stream %s: %w", stream, err)
		}
	}
	return nil
}
