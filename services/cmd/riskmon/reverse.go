package main

import (
	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/whatif"
)

func (a *app) reverseCommand() *cobra.Command {
	var (
		run    runFlags
		limits []string
	)
	cmd := &cobra.Command{
		Use:   "reverse RUN [CHANGE...]",
		Short: "Find the most plausible market move that breaks a limit",
		Long: `Find the most plausible further market move, under the run's regime, that breaks a limit.
RUN and any changes to make first are as for whatif. The limits, with their default levels:

  cet1_tail=7%    the fifth percentile of the system's CET1 ratio falls under this
  freeze=5%       the probability that some bank's funding freezes rises over this
  premium=100bp   the liquidity premium from fund sales rises over this`,
		Example: `  riskmon reverse last
  riskmon reverse 2008-09-12 --data DIR --limit premium=50bp --limit cet1_tail
  riskmon reverse last gate=5% --limit premium`,
		Args: needArgs(1, 1000),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.answer(cmd, &run, args[0], func(base *whatif.Base) (answer, error) {
				return base.Reverse(whatif.Question{Changes: args[1:]}, limits)
			})
		},
	}
	run.register(cmd)
	cmd.Flags().StringSliceVar(&limits, "limit", nil, "a `limit`, as NAME or NAME=LEVEL; may be repeated (default: all)")
	return cmd
}
