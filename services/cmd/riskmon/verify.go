package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/sink"
)

// dateFlag is a flag that takes YYYY-MM-DD.
type dateFlag struct{ *events.Date }

func (d dateFlag) Set(text string) error { return d.UnmarshalText([]byte(text)) }
func (dateFlag) String() string          { return "" }
func (dateFlag) Type() string            { return "date" }

func (a *app) verifyCommand() *cobra.Command {
	var timeline string
	v := audit.Verification{First: math.MinInt32, Last: math.MaxInt32}
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Compute stored runs again from the log and compare",
		Long:  "Compute stored runs again from the log, and compare them with ClickHouse if it is given, or else with NATS.",
		Example: `  riskmon verify
  riskmon verify --timeline 2008 --from 2008-10-01 --to 2008-10-31 --clickhouse 127.0.0.1:9000`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, need := cmd.Context(), readLog
			need.NATS = a.config.ClickHouse.Address == ""
			return a.withBrokers(ctx, need, func(b *connect.Brokers) (err error) {
				if v.Log, err = audit.ChooseTimeline(ctx, b.Kafka, timeline); err != nil {
					return err
				}
				v.Catalogue = a.config.Catalogue
				if need.NATS {
					v.Store = b.Bus.Timeline(v.Log.Timeline()).Archive()
					return verify(cmd, v, "NATS")
				}
				store, err := sink.Open(ctx, a.config.ClickHouse)
				if err != nil {
					return err
				}
				defer store.Close()
				v.Store = store
				return verify(cmd, v, "ClickHouse")
			})
		},
	}
	timelineFlag(cmd, &timeline)
	cmd.Flags().Var(dateFlag{&v.First}, "from", "first market day, YYYY-MM-DD")
	cmd.Flags().Var(dateFlag{&v.Last}, "to", "last market day, YYYY-MM-DD")
	return cmd
}

func verify(cmd *cobra.Command, v audit.Verification, where string) error {
	const mostShown = 100
	out, report, shown := cmd.OutOrStdout(), newProgress(cmd.ErrOrStderr()), 0
	v.Progress = func(run events.RunRef) { report(false, "%s  run %s", run.Day, run.ID) }
	v.Differs = func(run events.RunRef, what string) {
		if shown++; shown <= mostShown {
			fmt.Fprintf(out, "%s (%s): %s\n", run.ID, run.Day, what)
		}
	}
	verdict, err := v.Run(cmd.Context())
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Timeline %s in %s: %d runs and %d rows compared, %d differences, %d runs not stored.\n",
		v.Log.Timeline(), where, verdict.Runs, verdict.Rows, verdict.Differences, verdict.Unstored)
	switch {
	case verdict.Differences > 0 && verdict.OtherRules > 0:
		// No rebuild is advised: it would replace the figures that those runs gave at the time.
		return fmt.Errorf("stored results differ from the log, and %d runs were made under another model version "+
			"or catalogue; verify with the release and config of the time. The other runs have %d differences",
			verdict.OtherRules, verdict.Differences-verdict.Expected)
	case verdict.Differences > 0:
		return errors.New("stored results differ from the log; `riskmon rebuild` writes them again")
	case verdict.Runs == 0:
		return errors.New("no stored run was found to compare; check --timeline, --from, --to and --clickhouse")
	}
	return nil
}
