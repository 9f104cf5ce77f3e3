package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/monitor"
)

func (a *app) rebuildCommand() *cobra.Command {
	var timeline string
	cmd := &cobra.Command{
		Use:   "rebuild",
		Short: "Restore a timeline's results and alerts from Kafka alone",
		Long: "Compute every recorded run again and write the results and alerts to NATS, and to ClickHouse if " +
			"it is given.\nStop the timeline's trackers and alerters first. Nobody is paged.",
		Example: `  riskmon rebuild --clickhouse 127.0.0.1:9000
  riskmon rebuild --timeline 2008`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			a.config.Kafka.Listen, a.config.NATS.Listen = connect.AnyPort, connect.AnyPort
			return a.withBrokers(ctx, connect.Need{Role: connect.Owner, Kafka: true, NATS: true},
				func(b *connect.Brokers) error {
					log, err := audit.ChooseTimeline(ctx, b.Kafka, timeline)
					if err != nil {
						return err
					}
					report, runs := newProgress(cmd.ErrOrStderr()), 0
					err = monitor.Rebuild(ctx, a.config, b, log.Timeline(), func(run events.RunRef) {
						runs++
						report(false, "%s  run %s", run.Day, run.ID)
					})
					if err == nil {
						fmt.Fprintf(cmd.OutOrStdout(), "Rebuilt %d runs of timeline %s.\n", runs, log.Timeline())
					}
					return err
				})
		},
	}
	timelineFlag(cmd, &timeline)
	return cmd
}
