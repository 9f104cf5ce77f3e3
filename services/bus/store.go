package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/services/retry"
)

// objectTimeout allows for an object of hundreds of megabytes.
const objectTimeout = time.Minute

// ErrNotFound means that the store holds nothing under the name.
var ErrNotFound = errors.New("not found")

// PutObject stores a large value, such as a job's input or a checkpoint.
func (t *Timeline) PutObject(ctx context.Context, name string, value []byte) error {
	return t.put(ctx, objectsBucket, name, value)
}

// Object returns what PutObject stored, or ErrNotFound.
func (t *Timeline) Object(ctx context.Context, name string) (value []byte, err error) {
	return t.get(ctx, objectsBucket, name)
}

// PutMilestone stores a checkpoint of the live timeline for as long as history is kept.
func (t *Timeline) PutMilestone(ctx context.Context, name string, value []byte) error {
	return t.put(ctx, milestonesBucket, name, value)
}

// Milestone returns what PutMilestone stored, or ErrNotFound.
func (t *Timeline) Milestone(ctx context.Context, name string) ([]byte, error) {
	return t.get(ctx, milestonesBucket, name)
}

// DeleteMilestone undoes PutMilestone.
func (t *Timeline) DeleteMilestone(ctx context.Context, name string) error {
	return t.withObjects(ctx, milestonesBucket, name, func(ctx context.Context, objects jetstream.ObjectStore) error {
		return objects.Delete(ctx, name)
	})
}

// Milestones lists the names given to PutMilestone.
func (t *Timeline) Milestones(ctx context.Context) (names []string, err error) {
	err = t.withObjects(ctx, milestonesBucket, "list", func(ctx context.Context, objects jetstream.ObjectStore) error {
		found, err := objects.List(ctx)
		for _, object := range found {
			names = append(names, object.Name)
		}
		if errors.Is(err, jetstream.ErrNoObjectsFound) {
			return nil
		}
		return err
	})
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return names, err
}

func (t *Timeline) put(ctx context.Context, bucket, name string, value []byte) error {
	return t.withObjects(ctx, bucket, name, func(ctx context.Context, objects jetstream.ObjectStore) error {
		_, err := objects.PutBytes(ctx, name, value)
		return err
	})
}

func (t *Timeline) get(ctx context.Context, bucket, name string) (value []byte, err error) {
	err = t.withObjects(ctx, bucket, name, func(ctx context.Context, objects jetstream.ObjectStore) (err error) {
		value, err = objects.GetBytes(ctx, name)
		switch {
		case errors.Is(err, jetstream.ErrObjectNotFound):
			return retry.Permanent(ErrNotFound)
		case errors.Is(err, jetstream.ErrDigestMismatch):
			return retry.Permanent(err)
		}
		return err
	})
	return value, err
}

func (t *Timeline) withObjects(
	ctx context.Context, bucket, name string, work func(context.Context, jetstream.ObjectStore) error,
) error {
	// An early try gives up soon, since a transfer cut by a restart of NATS never ends by itself.
	limit := requestTimeout
	err := retry.For(ctx, objectTimeout, func() error {
		ctx, cancel := context.WithTimeout(ctx, limit)
		defer cancel()
		limit = min(2*limit, objectTimeout)
		objects, err := t.bus.js.ObjectStore(ctx, t.store(bucket))
		if errors.Is(err, jetstream.ErrBucketNotFound) {
			return retry.Permanent(ErrNotFound)
		}
		if err != nil {
			return err
		}
		return work(ctx, objects)
	})
	if errors.Is(err, ErrNotFound) {
		// NATS may have come back empty, which a service outlives by starting again.
		err = ErrNotFound
	}
	if err != nil {
		return fmt.Errorf("NATS object %s: %w", name, err)
	}
	return nil
}

// SaveNote stores a service's own small state as JSON. key is letters, digits, '.', '-' and '_'.
func SaveNote[T any](ctx context.Context, t *Timeline, key string, note T) error {
	text, err := json.Marshal(note)
	if err != nil {
		return err
	}
	return t.withNotes(ctx, key, func(ctx context.Context, notes jetstream.KeyValue) error {
		_, err := notes.Put(ctx, key, text)
		return err
	})
}

// LoadNote reads what SaveNote stored, and leaves note as it is if there is nothing.
func LoadNote[T any](ctx context.Context, t *Timeline, key string, note *T) error {
	return t.withNotes(ctx, key, func(ctx context.Context, notes jetstream.KeyValue) error {
		entry, err := notes.Get(ctx, key)
		if errors.Is(err, jetstream.ErrKeyNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		return retry.Permanent(json.Unmarshal(entry.Value(), note))
	})
}

func (t *Timeline) withNotes(
	ctx context.Context, key string, work func(context.Context, jetstream.KeyValue) error,
) error {
	err := withRetries(ctx, func(ctx context.Context) error {
		notes, err := t.bus.js.KeyValue(ctx, t.store(notesBucket))
		if err != nil {
			return err
		}
		return work(ctx, notes)
	})
	if err != nil {
		return fmt.Errorf("NATS note %s: %w", key, err)
	}
	return nil
}
