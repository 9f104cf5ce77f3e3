package main

import (
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/connect"
)

// readLog is the need of a command that only reads Kafka, and readBoth of one that reads NATS too.
// readRun is that of one that folds the log up to a run.
var (
	readLog  = connect.Need{Role: connect.Reader, Kafka: true}
	readBoth = connect.Need{Role: connect.Reader, Kafka: true, NATS: true}
	readRun  = connect.Need{Role: connect.Reader, Kafka: true, Checkpoints: true}
)

func timelineFlag(cmd *cobra.Command, timeline *string) {
	cmd.Flags().StringVar(timeline, "timeline", "",
		"the `timeline`, or the start of its name (default: the only one, or live)")
}

func (a *app) explainCommand() *cobra.Command {
	var (
		timeline string
		asJSON   bool
	)
	cmd := &cobra.Command{
		Use:   "explain RUN",
		Short: "Show what a run saw and why it moved",
		Long:  "Show what a run saw and why it moved. RUN is a run's id, a market day, or last.",
		Example: `  riskmon explain last
  riskmon explain 2008-10-10 --timeline 2008
  riskmon explain live.1042 --json`,
		Args: needArgs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			return a.withBrokers(ctx, readRun, func(b *connect.Brokers) error {
				found, err := audit.Find(ctx, b.Kafka, timeline, args[0])
				if err != nil {
					return err
				}
				found.Checkpoints = b.Bus
				explanation, err := found.Explain(ctx, a.config.Catalogue)
				if err != nil {
					return err
				}
				if !asJSON {
					return explanation.WriteText(cmd.OutOrStdout())
				}
				defer fmt.Fprintln(cmd.OutOrStdout())
				return json.MarshalWrite(cmd.OutOrStdout(), explanation, json.Deterministic(true), jsontext.WithIndent("  "))
			})
		},
	}
	timelineFlag(cmd, &timeline)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}
