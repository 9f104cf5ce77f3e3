package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/replay"
)

// demoSpeed is slow enough, in business days a second, to watch on the page.
const demoSpeed = 20

func (a *app) demoCommand() *cobra.Command {
	var flags playFlags
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Stream a simulated crisis through every service",
		Example: `  riskmon demo
  riskmon demo --once --out out`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !flags.once && !cmd.Flags().Changed("speed") {
				flags.speed = demoSpeed
			}
			flags.throwaway = true
			episode := replay.Demo()
			fmt.Fprintln(cmd.ErrOrStderr(), simulatedNotice)
			return a.play(cmd, &flags, episode, bundled.Simulated(a.config.Catalogue, flags.seed, episode.First, episode.Last))
		},
	}
	flags.register(cmd)
	return cmd
}
