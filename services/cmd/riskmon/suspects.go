package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/live"
	"github.com/riskmon/riskmon/services/kafkalog"
)

func (a *app) suspectsCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "suspects",
		Short: "List the frozen and suspect values of the live monitor",
		Args:  needArgs(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return a.withLiveLog(cmd, func(log *kafkalog.Log) error {
				doubts, err := live.Doubts(cmd.Context(), log, a.config.Catalogue)
				if err != nil {
					return err
				}
				open := 0
				for _, d := range doubts {
					if d.Open {
						open++
						fmt.Fprintln(cmd.OutOrStdout(), "open:", d)
					} else if all {
						fmt.Fprintln(cmd.OutOrStdout(), "settled:", d)
					}
				}
				fmt.Fprintf(cmd.OutOrStdout(), "%d open, %d settled by later values\n", open, len(doubts)-open)
				return nil
			})
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, "list also those that later values have settled")
	return cmd
}

func (a *app) confirmCommand() *cobra.Command {
	var on string
	var newBase bool
	cmd := &cobra.Command{
		Use:   "confirm SERIES",
		Short: "Say that a suspect or frozen value is right",
		Example: `  riskmon confirm us.oil
  riskmon confirm ca.bank.ry --on 2017-06-13 --new-base`,
		Args: needArgs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			day, err := optionalDate("--on", on)
			if err != nil {
				return err
			}
			return a.withLiveLog(cmd, func(log *kafkalog.Log) error {
				doubts, err := live.Doubts(cmd.Context(), log, a.config.Catalogue)
				if err != nil {
					return err
				}
				doubt, err := findDoubt(doubts, args[0], day)
				if err != nil {
					return err
				}
				ruling, as := events.Real, "real"
				if newBase {
					ruling, as = events.NewBase, "a new base"
				}
				if newBase && (!doubt.HasBase || doubt.Kind == state.Frozen) {
					return errors.New("only a step in a price or an index can be a new base; " +
						"leave out --new-base, or retract the values")
				}
				confirmation := doubt.Confirm(ruling)
				confirmation.KnownAt = time.Now().UTC()
				plan := live.Plan{Events: []events.Event{confirmation}}
				batch, err := plan.Send(cmd.Context(), log, []string{"confirm " + args[0]})
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "confirmed %.6g on %s as %s\nbatch %s\n",
						doubt.Value, doubt.From, as, batch)
				}
				return err
			})
		},
	}
	cmd.Flags().StringVar(&on, "on", "", "`date` of the value (default: the doubt that is open)")
	cmd.Flags().BoolVar(&newBase, "new-base", false,
		"the step is a split, a payout or a new base: the values count and it does not")
	return cmd
}

// findDoubt returns the doubt about a series or fund that covers a day, or the open one if day is nil.
func findDoubt(doubts []state.Doubt, id string, day *events.Date) (state.Doubt, error) {
	for _, d := range slices.Backward(doubts) {
		// Alerts call a fund "fund.ID".
		if d.Series != id && (d.Fund == "" || d.Fund != strings.TrimPrefix(id, "fund.")) {
			continue
		}
		if day == nil && d.Open || day != nil && d.From <= *day && *day <= d.To {
			return d, nil
		}
	}
	if day == nil {
		return state.Doubt{}, fmt.Errorf("%.200q has no open doubt; "+
			"`riskmon suspects --all` lists the settled ones, which need --on", id)
	}
	return state.Doubt{}, fmt.Errorf("%.200q is not in doubt on %s; `riskmon suspects --all` gives the dates", id, day)
}
