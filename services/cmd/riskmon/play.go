package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/monitor"
	"github.com/riskmon/riskmon/services/replay"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/web"
)

const simulatedNotice = "SIMULATED DATA: every number below comes from a made-up feed and illustrative books."

// playFlags are those that demo and replay share.
type playFlags struct {
	serviceFlags
	once  bool
	out   string
	speed float64
	seed  uint64
	// throwaway keeps the state in a temporary folder unless --state is given.
	throwaway bool
}

func (f *playFlags) register(cmd *cobra.Command) {
	f.serviceFlags.register(cmd)
	cmd.Flags().BoolVar(&f.once, "once", false, "use free ports and exit when done")
	cmd.Flags().StringVar(&f.out, "out", "", "`folder` for report.html, metrics.csv and alerts.csv")
	cmd.Flags().Float64Var(&f.speed, "speed", 0, "business days a second; 0 is as fast as possible")
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "seed of the simulated feed")
	cmd.Flags().StringVar(&f.options.Timeline, "timeline", "",
		"`name` of the timeline (default: the episode and a hash of the inputs)")
}

// play runs a replay to its end, then serves the page until interrupted unless --once is given.
func (a *app) play(cmd *cobra.Command, flags *playFlags, episode replay.Episode, feed []events.Event) error {
	if err := a.prepare(cmd.Context(), flags); err != nil {
		return err
	}
	plan, err := replay.NewPlan(episode, feed, a.config)
	if err != nil {
		return err
	}
	embedsBroker := a.config.Kafka.Brokers == "" || a.config.NATS.URL == ""
	interrupted := errors.New("interrupted; with the same --state, the same command resumes")
	if flags.throwaway && embedsBroker && a.config.State == "" {
		if a.config.State, err = os.MkdirTemp("", "riskmon-"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(a.config.State) }()
		interrupted = errors.New("interrupted; nothing is kept without --state")
		if !flags.once && flags.out == "" {
			// Ctrl-C is how a demo that was only watched ends.
			interrupted = nil
		}
	}
	flags.options.Timeline, flags.options.Feeds = cmp.Or(flags.options.Timeline, plan.Timeline()), true
	m, err := monitor.Start(cmd.Context(), a.config, flags.options)
	if err != nil {
		return err
	}
	defer m.Close()
	fmt.Fprintf(cmd.ErrOrStderr(), "Replaying %s to %s as timeline %s. The page is at %s\n",
		episode.First, episode.Last, m.Timeline.Name(), m.URL)
	m.Supervise("feed", func(ctx context.Context) error {
		log, err := m.Kafka.Create(ctx, m.Timeline.Name())
		if err != nil {
			return err
		}
		return plan.Publish(ctx, log, flags.speed)
	})
	if err := follow(cmd, m, episode, flags.out); m.Context().Err() != nil {
		return cmp.Or(m.Wait(), interrupted)
	} else if err != nil || flags.once {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "\nDone. The page stays at %s until you press Ctrl-C.\n", m.URL)
	return m.Wait()
}

// prepare finds, before any work is done, the mistakes that would otherwise show only at the end.
func (a *app) prepare(ctx context.Context, flags *playFlags) error {
	if !(flags.speed >= 0) {
		return errors.New("--speed must be zero or more business days a second")
	}
	if flags.options.Timeline == events.Live {
		return errors.New("a replay cannot use the live timeline; choose another --timeline")
	}
	c := &a.config
	c.Kafka.Listen, c.NATS.Listen = connect.AnyPort, connect.AnyPort
	c.HTTP.Listen = cmp.Or(flags.listen, c.HTTP.Listen)
	if flags.once && flags.listen == "" {
		c.HTTP.Listen = connect.AnyPort
	}
	if flags.out != "" {
		if err := os.MkdirAll(flags.out, 0o750); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	if c.ClickHouse.Address == "" {
		return nil
	}
	return retry.For(ctx, 5*time.Second, func() error {
		store, err := sink.Open(ctx, c.ClickHouse)
		if err == nil {
			store.Close()
		}
		return err
	})
}

// follow prints progress and alerts until the replay is complete, then its summary and files.
func follow(cmd *cobra.Command, m *monitor.Monitor, episode replay.Episode, out string) error {
	started, total := time.Now(), len(episode.Days())
	summary, export, page := replay.NewSummary(), new(replay.Export), new(web.Report)
	report := newProgress(cmd.ErrOrStderr())
	watcher := replay.Watcher{
		Result: func(result *events.Result) {
			if summary.AddResult(result); out != "" {
				export.AddResult(result)
				page.AddResult(result)
			}
		},
		Progress: func(done int, day events.Date) { report(done == total, "%s  %d of %d days", day, done, total) },
		Alert: func(alert *events.Alert) {
			summary.AddAlert(alert)
			export.AddAlert(alert)
			page.AddAlert(alert)
			fmt.Fprintf(cmd.ErrOrStderr(), "%s  ALERT %s %s %s: %s (%s)\n",
				alert.Run.Day, alert.Rule, alert.Entity, alert.State, alert.Summary, alert.Provenance)
		},
	}
	if err := watcher.Watch(m.Context(), m, episode); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "%d runs in %.1f s\n", total, time.Since(started).Seconds())
	fmt.Fprintf(cmd.OutOrStdout(), "\nTimeline %s, %s to %s\n\n", m.Timeline.Name(), episode.First, episode.Last)
	if err := summary.Write(cmd.OutOrStdout()); err != nil || out == "" {
		return err
	}
	return errors.Join(export.Write(out), replay.WriteFile(filepath.Join(out, "report.html"), page.Write))
}

// newProgress returns a printer that writes at most one line every two seconds, and any line that is forced.
func newProgress(w io.Writer) func(force bool, format string, args ...any) {
	printed := time.Now()
	return func(force bool, format string, args ...any) {
		if force || time.Since(printed) >= 2*time.Second {
			printed = time.Now()
			fmt.Fprintf(w, format+"\n", args...)
		}
	}
}
