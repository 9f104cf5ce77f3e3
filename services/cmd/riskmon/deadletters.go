package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/connect"
)

func (a *app) deadLettersCommand() *cobra.Command {
	var (
		timeline      string
		resend, whole bool
	)
	cmd := &cobra.Command{
		Use:   "dead-letters [PLACE...]",
		Short: "List refused events, or send them again",
		Long: "List the events that the tracker refused, with the reason. PLACE, such as market/2/1042, picks " +
			"some of them.",
		Example: `  riskmon dead-letters
  riskmon dead-letters --resend                     once the config's catalogue accepts them
  riskmon dead-letters --print > refused.jsonl      to correct them, then riskmon ingest refused.jsonl`,
		RunE: func(cmd *cobra.Command, places []string) error {
			ctx, out := cmd.Context(), cmd.OutOrStdout()
			return a.withBrokers(ctx, readLog, func(b *connect.Brokers) error {
				log, err := audit.ChooseTimeline(ctx, b.Kafka, timeline)
				if err != nil {
					return err
				}
				letters, err := log.DeadLetters(ctx)
				if err != nil {
					return err
				}
				if letters, err = pickLetters(letters, places); err != nil {
					return err
				}
				switch {
				case resend && log.Timeline() != events.Live:
					return errors.New("only live events can be sent again; correct the data and replay")
				case resend:
					sent, err := audit.Resend(ctx, log, chain.Rules(a.config.Catalogue),
						letters, func(letter events.DeadLetter, reason error) {
							fmt.Fprintf(cmd.ErrOrStderr(), "%s is still refused: %q\n", letter.Place(), reason.Error())
						})
					fmt.Fprintf(out, "Sent %d of %d again.\n", sent, len(letters))
					return err
				case whole:
					return audit.PrintLetters(ctx, out, log, letters)
				}
				w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
				fmt.Fprintln(w, "place\treason\tmessage")
				for _, letter := range letters {
					fmt.Fprintf(w, "%s\t%s\t%.160s\n", letter.Place(), printable(letter.Reason), printable(letter.Excerpt))
				}
				return w.Flush()
			})
		},
	}
	timelineFlag(cmd, &timeline)
	cmd.Flags().BoolVar(&resend, "resend", false, "publish again those that now pass the checks")
	cmd.Flags().BoolVar(&whole, "print", false, "print the messages whole, one to a line")
	cmd.MarkFlagsMutuallyExclusive("resend", "print")
	return cmd
}

func pickLetters(letters []events.DeadLetter, places []string) ([]events.DeadLetter, error) {
	if len(places) == 0 {
		return letters, nil
	}
	var picked []events.DeadLetter
	for _, place := range places {
		i := slices.IndexFunc(letters, func(letter events.DeadLetter) bool { return letter.Place() == place })
		if i < 0 {
			return nil, fmt.Errorf("there is no dead letter at %q; `riskmon dead-letters` lists the places", place)
		}
		picked = append(picked, letters[i])
	}
	return picked, nil
}

// printable keeps a producer's bytes from acting on the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
