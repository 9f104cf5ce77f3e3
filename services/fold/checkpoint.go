package fold

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/klauspost/compress/s2"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/kafkalog"
)

const (
	// CheckpointObject is the checkpoint's name in a timeline's object store.
	CheckpointObject = "checkpoint"
	// checkpointHeader is followed by the SHA-256 of the rest, which is an S2 block of a gob.
	checkpointHeader = "riskmon checkpoint 1\n"
)

// Checkpoint is the state at a run. It only saves time: without it the log is folded from the start.
type Checkpoint struct {
	Record events.RunRecord
	State  state.Snapshot
}

// Encode returns the checkpoint as it is stored.
func (c *Checkpoint) Encode() ([]byte, error) {
	var plain bytes.Buffer
	if err := gob.NewEncoder(&plain).Encode(c); err != nil {
		return nil, err
	}
	body := s2.Encode(nil, plain.Bytes())
	sum := sha256.Sum256(body)
	return slices.Concat([]byte(checkpointHeader), sum[:], body), nil
}

// DecodeCheckpoint is the inverse of Encode.
func DecodeCheckpoint(stored []byte) (*Checkpoint, error) {
	rest, ok := bytes.CutPrefix(stored, []byte(checkpointHeader))
	if !ok || len(rest) < sha256.Size {
		return nil, errors.New("it is damaged or in an unknown format")
	}
	body := rest[sha256.Size:]
	if sha256.Sum256(body) != [sha256.Size]byte(rest) {
		return nil, errors.New("it is damaged: its checksum does not match")
	}
	plain, err := s2.Decode(nil, body)
	if err != nil {
		return nil, err
	}
	c := new(Checkpoint)
	return c, gob.NewDecoder(bytes.NewReader(plain)).Decode(c)
}

// CatalogueHash identifies a catalogue in run records.
func CatalogueHash(catalogue *schemas.Catalogue) string {
	text, _ := json.Marshal(catalogue.All(), json.Deterministic(true)) // validated entries always encode
	return events.Hash(text)[:12]
}

// SameRules reports whether a run was made with this release's models and the given catalogue.
func SameRules(record *events.RunRecord, catalogue *schemas.Catalogue) bool {
	return record.Model == chain.Version && record.Catalogue == CatalogueHash(catalogue)
}

// Open returns a reader at the state that a run saw, or at the start of the log if record is nil.
// It starts from the timeline's newest checkpoint that is sound and no later; timeline may be nil.
func Open(
	ctx context.Context, log *kafkalog.Log, timeline *bus.Timeline, catalogue *schemas.Catalogue,
	record *events.RunRecord,
) (*Reader, error) {
	fold, from := state.New(catalogue), new(events.RunRecord)
	if record == nil {
		return newReaderAt(ctx, log, chain.Rules(catalogue), fold, from), nil
	}
	if timeline != nil {
		c, err := checkpointFor(ctx, log, timeline, catalogue, record)
		switch {
		case errors.Is(err, bus.ErrNotFound) || ctx.Err() != nil:
		case err != nil:
			slog.Warn("folding the log from the start: the checkpoint cannot be used", "cause", err)
		default:
			fold, from = state.Restore(catalogue, c.State), &c.Record
		}
	}
	r := newReaderAt(ctx, log, chain.Rules(catalogue), fold, from)
	return r, r.MoveTo(ctx, record)
}

// checkpointFor returns the newest checkpoint from which the log leads to a run, or bus.ErrNotFound.
func checkpointFor(
	ctx context.Context, log *kafkalog.Log, timeline *bus.Timeline, catalogue *schemas.Catalogue, run *events.RunRecord,
) (*Checkpoint, error) {
	stored, err := earlierCheckpoint(ctx, timeline, catalogue, run)
	if errors.Is(err, bus.ErrNotFound) {
		stored, err = timeline.Object(ctx, CheckpointObject)
	}
	if err != nil {
		return nil, err
	}
	c, err := DecodeCheckpoint(stored)
	switch {
	case err != nil:
		return nil, err
	case !SameRules(&c.Record, catalogue):
		return nil, errors.New("the catalogue or the model version has changed")
	case !leadsTo(c.Record.Run.Seq, run):
		return nil, bus.ErrNotFound
	}
	for logged, err := range log.Runs(ctx, c.Record.At) {
		sameTime := logged.Run.AsOf.Equal(c.Record.Run.AsOf)
		if err == nil && sameTime && reflect.DeepEqual(logged.Offsets, c.Record.Offsets) {
			return c, nil
		}
		break
	}
	return nil, fmt.Errorf("its run %s is not in this log", c.Record.Run.ID)
}

// leadsTo reports whether folding on from the state at run number seq gives a run's state.
func leadsTo(seq int64, run *events.RunRecord) bool {
	return seq <= run.Run.Seq && !run.ListsAsLost(seq)
}
