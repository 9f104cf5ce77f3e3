// Package audit answers for stored runs: what they saw, why they moved, and whether they still compute the same.
package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// ChooseTimeline opens the timeline with the given name, or the only one that begins with it, so that
// "2008" finds "2008-1a2b3c". With no name it opens the only timeline, or else the live one.
func ChooseTimeline(ctx context.Context, client *kafkalog.Client, name string) (*kafkalog.Log, error) {
	all, err := client.Timelines(ctx)
	if err != nil {
		return nil, err
	}
	matches := slices.DeleteFunc(slices.Clone(all), func(t string) bool { return !strings.HasPrefix(t, name) })
	switch {
	case len(all) == 0:
		return nil, errors.New("the log has no timeline; give the --state or --kafka that serve or replay ran with")
	case slices.Contains(all, name):
		return client.Open(ctx, name)
	case len(matches) == 1:
		return client.Open(ctx, matches[0])
	case name == "" && slices.Contains(all, events.Live):
		return client.Open(ctx, events.Live)
	}
	return nil, fmt.Errorf("give --timeline as one of %s", strings.Join(all, ", "))
}

// Found is a recorded run and its log.
type Found struct {
	Log    *kafkalog.Log
	Record events.RunRecord
	// Before is the last earlier run that had the models lane, or nil.
	Before *events.RunRecord
}

// Find looks a run up by its id, by a date (that market day's last run) or as "last".
// timeline is as for ChooseTimeline; an id names its own.
func Find(ctx context.Context, client *kafkalog.Client, timeline, run string) (*Found, error) {
	var matches, past func(*events.RunRecord) bool
	if name, seq, isID := events.ParseRunID(run); isID {
		timeline = name
		matches = func(r *events.RunRecord) bool { return r.Run.Seq == seq }
		past = func(r *events.RunRecord) bool { return r.Run.Seq > seq }
	} else if day, err := events.ParseDate(run); err == nil {
		matches = func(r *events.RunRecord) bool { return r.Run.Day == day }
		past = func(r *events.RunRecord) bool { return r.Run.Day > day }
	} else if run == "last" {
		matches, past = func(*events.RunRecord) bool { return true }, func(*events.RunRecord) bool { return false }
	} else {
		return nil, fmt.Errorf("%.60q is not a run; give an id such as live.42, a date as YYYY-MM-DD, or last", run)
	}
	log, err := ChooseTimeline(ctx, client, timeline)
	if err != nil {
		return nil, err
	}
	var found *Found
	var before *events.RunRecord
	for record, err := range log.Runs(ctx, 0) {
		if err != nil {
			return nil, err
		}
		if past(&record) {
			break
		}
		if matches(&record) {
			found = &Found{log, record, before}
		}
		if record.Models {
			before = &record
		}
	}
	if found == nil {
		return nil, fmt.Errorf("timeline %s has no run for %s; `riskmon timelines` shows the days it covers, which are Monday to Friday", log.Timeline(), run)
	}
	return found, nil
}
