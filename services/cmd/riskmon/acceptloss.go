package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/monitor"
)

func (a *app) acceptLossCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "accept-loss",
		Short: "Go on after the live log has lost its last events",
		Long: "Record that the live log has lost events which runs had read, so that the tracker starts again.\n" +
			"Those runs' stored results stand, and verify and rebuild pass over them. Stop the trackers first.",
		Example: "  riskmon accept-loss",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			return a.withBrokers(ctx, readBoth, func(b *connect.Brokers) error {
				lost, err := monitor.AcceptLoss(ctx, a.config, b)
				if err != nil {
					return err
				}
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "Runs %s to %s read events that are lost. "+
					"Their results stand, and cannot be computed again.\nSend the lost events again if you have them.\n",
					events.RunID(events.Live, lost.First), events.RunID(events.Live, lost.Last))
				return err
			})
		},
	}
}
