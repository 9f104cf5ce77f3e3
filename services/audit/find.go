// Package audit answers for stored runs: what they saw, why they moved, and whether they still compute the same.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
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
	// Checkpoints, if it is set, lets the log be folded from a checkpoint and not from its start.
	Checkpoints *bus.Bus
}

// Find looks a run up by its id, by a date (that market day's last run) or as "last".
// timeline is as for ChooseTimeline; an id names its own.
// It refuses a run that read events which the log has lost.
func Find(ctx context.Context, client *kafkalog.Client, timeline, run string) (*Found, error) {
	// order is negative for a record before the wanted run, and positive for one after it.
	var order func(*events.RunRecord) int
	name, seq, isID := events.ParseRunID(run)
	day, dateErr := events.ParseDate(run)
	switch {
	case isID:
		timeline = name
		order = func(r *events.RunRecord) int { return cmp.Compare(r.Run.Seq, seq) }
	case dateErr == nil:
		order = func(r *events.RunRecord) int { return cmp.Compare(r.Run.Day, day) }
	case run == "last":
		order = func(*events.RunRecord) int { return 0 }
	default:
		return nil, fmt.Errorf("%.60q is not a run; give an id such as live.42, a date as YYYY-MM-DD, or last", run)
	}
	log, err := ChooseTimeline(ctx, client, timeline)
	if err != nil {
		return nil, err
	}
	last, _, err := log.LastRun(ctx)
	record := last
	if last != nil && order(last) > 0 {
		record, err = log.SearchRuns(ctx, func(r *events.RunRecord) bool { return order(r) > 0 })
	}
	if err == nil && dateErr == nil && day.IsBusinessDay() && last != nil && (record == nil || order(record) != 0) {
		// A retraction can take the market day back, and then days are not in order.
		record, err = newestRun(ctx, log, last.At, func(r *events.RunRecord) bool { return r.Run.Day == day })
	}
	switch {
	case err != nil:
		return nil, err
	case record == nil || order(record) != 0:
		return nil, fmt.Errorf("timeline %s has no run for %s; "+
			"`riskmon timelines` shows the days it covers, which are Monday to Friday", log.Timeline(), run)
	case last.ListsAsLost(record.Run.Seq):
		return nil, fmt.Errorf("run %s read events that the log has lost; "+
			"its stored results stand, but cannot be computed again", record.Run.ID)
	}
	if err := log.CheckRun(ctx, record); err != nil {
		return nil, err
	}
	before, err := newestRun(ctx, log, record.At, func(r *events.RunRecord) bool {
		return r.Models && !record.ListsAsLost(r.Run.Seq)
	})
	if err != nil {
		return nil, err
	}
	return &Found{Log: log, Record: *record, Before: before}, nil
}

// newestRun returns the newest wanted run before an offset, or nil.
func newestRun(
	ctx context.Context, log *kafkalog.Log, before int64, wanted func(*events.RunRecord) bool,
) (*events.RunRecord, error) {
	for earlier, err := range log.RunsBefore(ctx, before) {
		if err != nil {
			return nil, err
		}
		if wanted(&earlier) {
			return &earlier, nil
		}
	}
	return nil, nil
}

// checkpoints returns the timeline whose checkpoints may be used, or nil.
func (f *Found) checkpoints() *bus.Timeline {
	if f.Checkpoints == nil {
		return nil
	}
	return f.Checkpoints.Timeline(f.Log.Timeline())
}
