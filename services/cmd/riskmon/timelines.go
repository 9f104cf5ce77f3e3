package main

import (
	"errors"
	"fmt"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/sink"
)

func (a *app) timelinesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "timelines",
		Short:   "List the live timeline and the replays",
		Example: "  riskmon timelines",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			return a.withBrokers(ctx, readLog, func(b *connect.Brokers) error {
				names, err := b.Kafka.Timelines(ctx)
				if err != nil {
					return err
				}
				w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
				fmt.Fprintln(w, "timeline\truns\tfirst day\tlast day\tlast run")
				for _, name := range names {
					log, err := b.Kafka.Open(ctx, name)
					if err != nil {
						return err
					}
					last, _, err := log.LastRun(ctx)
					if err != nil {
						return err
					}
					if last == nil {
						fmt.Fprintf(w, "%s\t0\t-\t-\t-\n", name)
						continue
					}
					for first, err := range log.Runs(ctx, 0) {
						if err != nil {
							return err
						}
						fmt.Fprintf(w, "%s\t%d\t%s\t%s\t%s\n", name, last.Run.Seq, first.Run.Day, last.Run.Day, last.Run.ID)
						break
					}
				}
				return w.Flush()
			})
		},
	}
}

func (a *app) dropCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "drop TIMELINE",
		Short:   "Delete a replay from Kafka, NATS and ClickHouse",
		Example: "  riskmon drop 2008-1a2b3c --clickhouse 127.0.0.1:9000",
		Args:    needArgs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, name := cmd.Context(), args[0]
			if name == events.Live {
				return errors.New("the live timeline is the record of what was known, and cannot be dropped")
			}
			if err := events.CheckTimeline(name); err != nil {
				return err
			}
			return a.withBrokers(ctx, readBoth, func(b *connect.Brokers) error {
				logs, logsErr := b.Kafka.Timelines(ctx)
				streams, streamsErr := b.Bus.Timelines(ctx)
				if err := errors.Join(logsErr, streamsErr); err != nil {
					return err
				}
				found := slices.Contains(logs, name) || slices.Contains(streams, name)
				if a.config.ClickHouse.Address != "" {
					store, err := sink.Open(ctx, a.config.ClickHouse)
					if err != nil {
						return err
					}
					defer store.Close()
					stored, err := store.Drop(ctx, name)
					if err != nil {
						return err
					}
					found = found || stored
				}
				if !found {
					return fmt.Errorf("there is no timeline %s; `riskmon timelines` gives the full names", name)
				}
				// Kafka goes last: while it has the timeline, the rest can be dropped again or rebuilt.
				if err := b.Bus.Drop(ctx, name); err != nil {
					return err
				}
				if err := b.Kafka.Drop(ctx, name); err != nil {
					return err
				}
				_, err := fmt.Fprintf(cmd.OutOrStdout(), "Dropped timeline %s.\n", name)
				return err
			})
		},
	}
}
