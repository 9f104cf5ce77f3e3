package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/internal/brief"
	"github.com/riskmon/riskmon/services/replay"
)

type briefFlags struct{ timeline, format, out string }

func (a *app) briefCommand() *cobra.Command {
	var flags briefFlags
	cmd := &cobra.Command{
		Use:   "brief [RUN]",
		Short: "Put a day on one page, as Markdown or HTML",
		Long:  "Put a day on one page, as Markdown or HTML. RUN is a run's id, a market day, or last, the default.",
		Example: `  riskmon brief last
  riskmon brief 2008-10-15 --timeline 2008 --out brief.html`,
		Args: needArgs(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			asHTML, err := flags.wantsHTML()
			if err != nil {
				return err
			}
			run := append(args, "last")[0]
			return a.withBrokers(cmd.Context(), readBoth, func(b *connect.Brokers) error {
				page, err := loadBrief(cmd.Context(), b, flags.timeline, run)
				if err != nil {
					return err
				}
				return flags.write(cmd.OutOrStdout(), page, asHTML)
			})
		},
	}
	timelineFlag(cmd, &flags.timeline)
	cmd.Flags().StringVar(&flags.format, "format", "", "markdown or html (default: by the name of --out, or markdown)")
	cmd.Flags().StringVar(&flags.out, "out", "", "`file` to write in place of standard output")
	return cmd
}

func (f *briefFlags) wantsHTML() (bool, error) {
	switch f.format {
	case "":
		return strings.HasPrefix(strings.ToLower(filepath.Ext(f.out)), ".htm"), nil
	case "html", "markdown", "md":
		return f.format == "html", nil
	}
	return false, fmt.Errorf("--format is %.40q; use markdown or html", f.format)
}

func (f *briefFlags) write(stdout io.Writer, page *brief.Brief, asHTML bool) (err error) {
	text := page.Markdown()
	if asHTML {
		if text, err = page.HTML(); err != nil {
			return err
		}
	}
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
	if f.out == "" {
		return write(stdout)
	}
	if err := replay.WriteFile(f.out, write); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return nil
}

// loadBrief looks a day up in NATS alone, since one that was computed afterwards has no run in Kafka.
func loadBrief(ctx context.Context, b *connect.Brokers, timeline, run string) (*brief.Brief, error) {
	var choice brief.Choice
	day, notADay := events.ParseDate(run)
	if notADay == nil || run == "last" {
		log, err := audit.ChooseTimeline(ctx, b.Kafka, timeline)
		if err != nil {
			return nil, err
		}
		timeline, choice.Day = log.Timeline(), day
	} else {
		found, err := audit.Find(ctx, b.Kafka, timeline, run)
		if err != nil {
			return nil, err
		}
		timeline, choice.Day, choice.Seq = found.Log.Timeline(), found.Record.Run.Day, found.Record.Run.Seq
	}
	if timeline == events.Live {
		choice.Today = events.DateOf(time.Now())
	}
	page, err := brief.Load(ctx, b.Bus.Timeline(timeline), choice)
	if errors.Is(err, brief.ErrNoResults) {
		return nil, fmt.Errorf("timeline %s has no results for %s; `riskmon timelines` shows its days, "+
			"which are Monday to Friday, and `riskmon rebuild` restores lost results", timeline, run)
	}
	return page, err
}
