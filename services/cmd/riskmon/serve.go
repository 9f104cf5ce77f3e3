package main

import (
	"cmp"
	"log/slog"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/monitor"
)

// spareThreads keeps ticks and alerts moving while the models fill every core: with no idle
// thread, Go looks at the network only every 10 ms, and an alert takes several round trips.
// A job and a card run side by side, and each spreads its stages and their draws over the cores.
const spareThreads = 4

// serviceFlags are those of every command that runs services.
type serviceFlags struct {
	listen  string
	options monitor.Options
}

func (f *serviceFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.listen, "listen", "",
		"`address` of the page, health checks and metrics (default 127.0.0.1:8080)")
	cmd.Flags().StringSliceVar(&f.options.Only, "only", nil,
		"run only these `services`: "+strings.Join(monitor.Services(), ", "))
	cmd.Flags().BoolVar(&f.options.Page, "page", false, "deliver a replay's alerts to the configured receivers")
}

func (a *app) serveCommand() *cobra.Command {
	var flags serviceFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Monitor live feeds",
		Example: `  riskmon serve
  riskmon serve --kafka kafka:9092 --nats nats://nats:4222 --clickhouse clickhouse:9000
  riskmon serve --only worker --nats nats://nats:4222`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			a.config.HTTP.Listen = cmp.Or(flags.listen, a.config.HTTP.Listen)
			flags.options.Page = flags.options.Page || flags.options.Timeline == events.Live
			// Beside the live tracker, a replay's backlog would hold up today's figures.
			only := flags.options.Only
			flags.options.AnyTimeline = !cmd.Flags().Changed("timeline") &&
				len(only) > 0 && !slices.Contains(only, monitor.Tracker)
			if flags.options.Timeline == events.Live {
				runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads)
			}
			m, err := monitor.Start(cmd.Context(), a.config, flags.options)
			if err != nil {
				return err
			}
			defer m.Close()
			slog.Info("serving", "url", m.URL, "timeline", flags.options.Timeline,
				"kafka", cmp.Or(m.KafkaAddress, "not embedded"), "nats", cmp.Or(m.NATSAddress, "not embedded"))
			return m.Wait()
		},
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&flags.options.Timeline, "timeline", events.Live,
		"the `timeline` to work on; without it, a worker apart from the tracker takes every timeline's jobs")
	return cmd
}
