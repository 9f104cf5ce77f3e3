package events

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// clockTolerance is how far known_at may run ahead of the Kafka timestamp and still rank as it stands.
const clockTolerance = time.Second

// StatedAt returns the time by which versions of one fact are ranked: known_at, or the time sent
// if that is earlier. An event dated ahead waits for its time, but yields to any sent after it.
func (e *Event) StatedAt() time.Time {
	if e.SentAt > 0 && e.KnownAt.UnixMilli()-e.SentAt > clockTolerance.Milliseconds() {
		return time.UnixMilli(e.SentAt).UTC()
	}
	return e.KnownAt
}

// Sent returns the Kafka timestamp, or known_at for an event that has none.
func (e *Event) Sent() time.Time {
	if e.SentAt > 0 {
		return time.UnixMilli(e.SentAt).UTC()
	}
	return e.KnownAt
}

// Scope is the Data of a Retraction. It takes back a whole batch, or else what was sent of some types.
type Scope struct {
	Batch string `json:"batch,omitzero"`

	Types []Type `json:"types,omitempty"`
	// Subject is a series or an entity; empty for all.
	Subject string `json:"subject,omitzero"`
	// From and To are the first and last period; nil leaves that end open.
	From *Date `json:"from,omitzero"`
	To   *Date `json:"to,omitzero"`
	// SentBefore spares what is sent afterwards. The default is when the retraction was stated.
	SentBefore time.Time `json:"sent_before,omitzero"`

	// Reason is kept for the record.
	Reason string `json:"reason,omitzero"`
}

// Scope returns what a Retraction takes back.
func (e *Event) Scope() (scope Scope, err error) {
	if err := DecodeStrict(e.Data, &scope); err != nil {
		return scope, fmt.Errorf("data: %w", err)
	}
	if err := scope.Validate(); err != nil {
		return scope, fmt.Errorf("data: %w", err)
	}
	if scope.SentBefore.IsZero() {
		scope.SentBefore = e.StatedAt()
	}
	// A time far ahead would swallow what has yet to be sent.
	if scope.SentBefore.Sub(e.Sent()) > MaxFuture {
		return scope, errors.New("data: sent_before is in the future")
	}
	return scope, nil
}

// Validate refuses a scope that names nothing, or both a batch and types.
func (s *Scope) Validate() error {
	narrowed := len(s.Types) > 0 || s.Subject != "" || s.From != nil || s.To != nil || !s.SentBefore.IsZero()
	switch {
	case s.Batch != "" && narrowed:
		return errors.New("a batch is taken back whole: give no types, subject or dates beside it")
	case s.Batch == "" && len(s.Types) == 0:
		return errors.New("name a batch, or the types of event to take back")
	case s.From != nil && s.To != nil && *s.From > *s.To:
		return fmt.Errorf("from, %s, is after to, %s", s.From, s.To)
	}
	for _, kind := range s.Types {
		if kind == Retraction {
			return errors.New("a retraction cannot be taken back; send the events again")
		}
		if _, known := kind.members(); !known {
			return fmt.Errorf("unknown type %.40q", kind)
		}
	}
	return errors.Join(CheckName("batch", s.Batch), CheckName("subject", s.Subject))
}

// Covers reports whether the scope takes an event back.
func (s *Scope) Covers(e *Event) bool {
	switch {
	case e.Type == Retraction || e.Type == EndOfDay:
		return false
	case s.Batch != "":
		return e.Batch == s.Batch
	case !slices.Contains(s.Types, e.Type) || s.Subject != "" && s.Subject != e.Key():
		return false
	case s.From != nil && e.Period < *s.From || s.To != nil && e.Period > *s.To:
		return false
	}
	return !e.isSeeded() && e.Sent().Before(s.SentBefore)
}

// ConfigSource is the Source of the calibration that the tracker takes from its config.
const ConfigSource = "config"

// isSeeded reports whether the tracker sent the event. It does so once, and the event must be there to fall back on.
func (e *Event) isSeeded() bool {
	bundledBook := e.Provenance == Illustrative && len(e.Data) > 0
	return e.Batch == "" && (bundledBook || e.Type == Calibration && e.Source == ConfigSource)
}

// Retractions is a set of scopes. Its zero value is empty.
type Retractions struct {
	batches map[string]bool
	// bySubject holds the other scopes, under "" if they name no subject.
	bySubject map[string][]Scope
}

// Add puts a scope in the set.
func (r *Retractions) Add(scope Scope) {
	if r.batches == nil {
		r.batches, r.bySubject = map[string]bool{}, map[string][]Scope{}
	}
	if scope.Batch != "" {
		r.batches[scope.Batch] = true
		return
	}
	r.bySubject[scope.Subject] = append(r.bySubject[scope.Subject], scope)
}

// Covers reports whether any scope of the set takes an event back.
func (r *Retractions) Covers(e *Event) bool {
	if r.batches[e.Batch] {
		return e.Type != Retraction && e.Type != EndOfDay
	}
	if len(r.bySubject) == 0 {
		return false
	}
	covers := func(s Scope) bool { return s.Covers(e) }
	return slices.ContainsFunc(r.bySubject[e.Key()], covers) || slices.ContainsFunc(r.bySubject[""], covers)
}

// Manifest is the Data of a BatchOpened event. A long one comes in several events.
type Manifest struct {
	Files []string `json:"files,omitempty"`
	// Events counts the events that follow.
	Events int `json:"events"`
	// Repeats is what the files held and was not sent, because the log said the same.
	Repeats []Span `json:"repeats,omitempty"`
}

// Span is the periods From to To of one series or entity.
type Span struct {
	Type    Type   `json:"type"`
	Subject string `json:"subject"`
	From    Date   `json:"from"`
	To      Date   `json:"to"`
}
