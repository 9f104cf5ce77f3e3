package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/internal/watchlist"
)

const banksHelp = `Stress-test every US bank from its FDIC filings, and list them, most fragile first.
RUN is a run's id, a market day, or last. With --data it is a day, and no state is needed.

  capital_ratio      CET1, or else Tier 1, over risk-weighted assets, as last filed
  capital_low        its lowest over nine quarters of the severe scenario, or of --path
  loan_loss_rate     those quarters' losses over today's loans
  capital_after_run  the ratio after paying all uninsured depositors, at today's prices
  fragility          how far the worse of the two falls short of the minimum

Assets are in USD billions. ` + watchlist.Disclaimer

func (a *app) banksCommand() *cobra.Command {
	var (
		run      runFlags
		path     string
		question watchlist.Question
	)
	cmd := &cobra.Command{
		Use:   "banks RUN",
		Short: "List every US bank, most fragile first",
		Long:  banksHelp,
		Example: `  riskmon banks last
  riskmon banks 2008-06-30 --data history --data filings --find indymac
  riskmon banks 2018-03-01 --data history --data filings --path severely-adverse.csv --csv`,
		Args: needArgs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			fedPath, err := readPath(path, run.format)
			if err != nil {
				return err
			}
			if fedPath != nil {
				question.Path, question.PathName = fedPath.Table(), filepath.Base(path)
			}
			fold, day, err := a.loadFold(cmd, &run, args[0])
			if err != nil {
				return err
			}
			list, err := watchlist.New(fold, day, question)
			if errors.Is(err, chain.ErrNoUSBanks) {
				return fmt.Errorf("%w on %s; send some with `riskmon ingest` or `riskmon fetch --fdic`, "+
					"or give --data", err, day)
			}
			if err != nil {
				return err
			}
			return run.print(cmd, list)
		},
	}
	run.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&path, "path", "",
		"`file` in the layout of the Federal Reserve's domestic scenarios, to replace the severe one")
	flags.StringArrayVar(&question.Find, "find", nil,
		"list and explain only the banks with these `words` in their name, or this id; may be repeated")
	return cmd
}

// loadFold returns what a stored run knew, or what the files say on a day.
func (a *app) loadFold(
	cmd *cobra.Command, flags *runFlags, run string,
) (fold *state.State, day events.Date, err error) {
	if len(flags.data) > 0 {
		if day, err = events.ParseDate(run); err != nil {
			return nil, 0, fmt.Errorf("with --data the run is a market day: %w", err)
		}
		fold, err = a.foldFiles(cmd, flags, day)
		return fold, day, err
	}
	err = a.withBrokers(cmd.Context(), readLog, func(b *connect.Brokers) error {
		found, err := audit.Find(cmd.Context(), b.Kafka, flags.timeline, run)
		if err != nil {
			return err
		}
		day = found.Record.Run.Day
		fold, err = found.Load(cmd.Context(), nil, a.config.Catalogue)
		return err
	})
	return fold, day, err
}

func (a *app) foldFiles(cmd *cobra.Command, flags *runFlags, day events.Date) (*state.State, error) {
	feed, err := a.readFiles(cmd, flags.data, files.Options{Options: history.Options{Format: flags.format}})
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(feed, func(e events.Event) bool { return e.Type == events.FDICFilings })
	if first < 0 {
		return nil, errors.New("--data holds no FDIC filings; docs/fdic.md says how they are recognised")
	}
	if e := &feed[first]; e.KnownAt.After(day.End()) {
		return nil, fmt.Errorf("the first filings, for %s, became public on %s; give that day or a later one",
			e.Period, events.DateOf(e.KnownAt))
	}
	past, err := backtest.New(a.config.Catalogue, feed, a.config.Calibration)
	if err != nil {
		return nil, err
	}
	past.Advance(day)
	return past.State, nil
}
