package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/replay"
)

func (a *app) replayCommand() *cobra.Command {
	var (
		flags     playFlags
		from, to  string
		data      []string
		simulated bool
		format    table.Format
	)
	cmd := &cobra.Command{
		Use:   "replay [2008|2013|2020]",
		Short: "Replay history, one run for each business day",
		Example: `  riskmon replay 2008 --data DIR --once --out out
  riskmon replay --from 2011-06-01 --to 2011-12-31 --data DIR --speed 5
  riskmon replay 2020 --simulated`,
		Args: needArgs(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			episode, err := replay.NewEpisode(append(args, "")[0], from, to)
			if err != nil {
				return err
			}
			var feed []events.Event
			switch {
			case simulated && len(data) > 0:
				return errors.New("give --data or --simulated, not both")
			case simulated:
				fmt.Fprintln(cmd.ErrOrStderr(), simulatedNotice)
				episode.Name = "simulated-" + episode.Name
				feed = bundled.Simulated(a.config.Catalogue, flags.seed, episode.First, episode.Last)
			default:
				if feed, err = a.readHistory(cmd, data, format, episode); err != nil {
					return err
				}
			}
			a.config.Published = cmp.Or(a.config.Published, besideData(data, "published"))
			flags.throwaway = flags.once
			return a.play(cmd, &flags, episode, feed)
		},
	}
	flags.register(cmd)
	registerFormat(cmd, &format)
	cmd.Flags().StringVar(&from, "from", "", "first `date`, YYYY-MM-DD")
	cmd.Flags().StringVar(&to, "to", "", "last `date`, YYYY-MM-DD")
	cmd.Flags().StringArrayVar(&data, "data", nil,
		"`folder` or file of downloads and books; may be repeated (default: fetch from FRED and Valet)")
	cmd.Flags().BoolVar(&simulated, "simulated", false, "use the bundled simulated feed")
	return cmd
}
