package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/feed/fetch"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/live"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/replay"
)

func (a *app) fetchCommand() *cobra.Command {
	var (
		out            string
		every          time.Duration
		fdic, fdicOnly bool
	)
	cmd := &cobra.Command{
		Use:   "fetch",
		Short: "Download the catalogue's series from FRED and the Bank of Canada",
		Long: "Download what is new or revised, to the live monitor or to a folder. With FRED_API_KEY set, " +
			"macro series come with their vintages.",
		Example: `  riskmon fetch --out history     into a folder, for replay --data
  riskmon fetch --every 1h        beside riskmon serve
  riskmon fetch --fdic            with US banks' filings`,
		Args: needArgs(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			fetcher, err := fetch.New(a.config.Catalogue, a.config.Fetch)
			if err != nil {
				return err
			}
			job := &fetchJob{cmd: cmd, fetcher: fetcher, polling: every != 0}
			job.series, job.filings = !fdicOnly, fdic || fdicOnly
			round := func() error { return job.into(fetch.NewFolder(out, a.config.Catalogue)) }
			if out == "" {
				feed := live.New(a.config.Catalogue)
				// Connecting for each round lets the monitor be restarted in between.
				round = func() error {
					return a.withLiveLog(cmd, func(log *kafkalog.Log) error {
						store, err := feed.Store(cmd.Context(), log)
						if err != nil {
							return err
						}
						return job.into(store)
					})
				}
			}
			switch {
			case every == 0:
				return round()
			case every < time.Second:
				return errors.New("--every must be at least a second, such as 1h")
			}
			fetch.Poll(cmd.Context(), every, round, func(err error) {
				slog.Error("fetch failed and will be tried again", "error", err)
			})
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "`folder` to keep the series in (default: publish to the live monitor)")
	cmd.Flags().DurationVar(&every, "every", 0, "keep fetching at this `interval`, such as 1h")
	cmd.Flags().BoolVar(&fdic, "fdic", false, "also fetch US banks' filings from the FDIC")
	cmd.Flags().BoolVar(&fdicOnly, "fdic-only", false, "fetch those filings and no series")
	return cmd
}

type fetchJob struct {
	cmd     *cobra.Command
	fetcher *fetch.Fetcher
	polling bool
	// series and filings say what to fetch.
	series, filings bool
	// listed is set once the missing series have been listed.
	listed bool
}

type fetchStore interface {
	fetch.Store
	fetch.FilingStore
}

// into asks each publisher, whatever came of the others.
func (j *fetchJob) into(store fetchStore) error {
	var failures []error
	if j.series {
		failures = append(failures, j.seriesInto(store))
	}
	if j.filings {
		failures = append(failures, j.filingsInto(store))
	}
	return errors.Join(failures...)
}

func (j *fetchJob) filingsInto(store fetch.FilingStore) error {
	round, err := j.fetcher.Filings(j.cmd.Context(), store)
	printLines(j.cmd, round.Notes)
	if err == nil {
		fmt.Fprintln(j.cmd.OutOrStdout(), round.Summary())
	}
	return err
}

func (j *fetchJob) seriesInto(store fetch.Store) error {
	round, err := j.fetcher.Once(j.cmd.Context(), store)
	if err != nil || round.AllFailed() {
		return cmp.Or(err, round.Err())
	}
	fmt.Fprintln(j.cmd.OutOrStdout(), round.Summary())
	if !j.listed {
		printLines(j.cmd, j.fetcher.Missing(store))
		j.listed = true
	}
	if !j.polling {
		return round.Err()
	}
	for _, failure := range round.Failures() {
		slog.Warn("not fetched", "cause", failure)
	}
	return nil
}

// readHistory reads the folders and files given as --data, or else what FRED and
// Valet have, which it keeps in the state folder.
func (a *app) readHistory(
	cmd *cobra.Command, data []string, format table.Format, episode replay.Episode,
) ([]events.Event, error) {
	options := files.Options{Options: history.Options{Format: format}}
	if len(data) == 0 {
		fetcher, err := fetch.New(a.config.Catalogue, a.config.Fetch)
		if err != nil {
			return nil, err
		}
		cache := filepath.Join(cmp.Or(a.config.State, config.DefaultState), "history")
		fmt.Fprintln(cmd.ErrOrStderr(), "no --data: using history from FRED and the Bank of Canada, kept in", cache)
		warnings, err := fetcher.Cached(cmd.Context(), cache, episode.Last)
		if errors.Is(err, fetch.ErrNoHistory) {
			return nil, fmt.Errorf("%w; give a folder of downloads with --data DIR, or use --simulated", err)
		}
		if err != nil {
			return nil, err
		}
		printLines(cmd, warnings)
		data, options = []string{cache}, files.Options{Options: history.Options{Scale: 1}}
	}
	feed, err := a.readFiles(cmd, data, options)
	if err == nil {
		printLines(cmd, fetch.MissingFrom(feed, a.config.Catalogue, episode.Last))
	}
	return feed, err
}
