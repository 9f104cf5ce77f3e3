package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/live"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// mostLines is how many lines of one kind a command prints before it counts the rest.
const mostLines = 12

const seeBatches = "`riskmon retract --list` shows the batches"

type retractFlags struct {
	series, kind, entity, from, to, reason string
	list, dryRun                           bool
}

func (a *app) retractCommand() *cobra.Command {
	var f retractFlags
	cmd := &cobra.Command{
		Use:   "retract [BATCH|last]",
		Short: "Take back what one ingest sent, or the values of a series",
		Long: `Take back what one ingest sent, or the values of a series.

From the next run on, every figure is that of a log that never had them. Past runs stand,
and whatever is sent afterwards counts.`,
		Example: `  riskmon retract last
  riskmon retract --list
  riskmon retract --series us.vix --from 2020-03-16 --to 2020-03-16
  riskmon retract --type bank_filing --entity bank_x`,
		Args: needArgs(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, out, catalogue := cmd.Context(), cmd.OutOrStdout(), a.config.Catalogue
			if f.list {
				return a.withLiveLog(cmd, func(log *kafkalog.Log) error {
					return listBatches(ctx, out, log, catalogue)
				})
			}
			scope, err := f.scope(args, catalogue)
			if err != nil {
				return err
			}
			return a.withLiveLog(cmd, func(log *kafkalog.Log) error {
				return retract(ctx, out, log, catalogue, scope, f.dryRun)
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.series, "series", "", "`id` of a series, or of a fund for its NAVs")
	flags.StringVar(&f.kind, "type", "", "`type` of event, such as calibration or bank_filing")
	flags.StringVar(&f.entity, "entity", "", "with --type, the `id` of one fund, bank or firm")
	flags.StringVar(&f.from, "from", "", "first `date` to take back (default: the first there is)")
	flags.StringVar(&f.to, "to", "", "last `date` to take back (default: the last there is)")
	flags.StringVar(&f.reason, "reason", "", "`text` to keep in the log")
	flags.BoolVar(&f.list, "list", false, "list the batches and send nothing")
	flags.BoolVar(&f.dryRun, "dry-run", false, "say what would be taken back and send nothing")
	return cmd
}

func (f retractFlags) scope(args []string, catalogue *schemas.Catalogue) (scope events.Scope, err error) {
	scope.Reason = f.reason
	switch {
	case len(args) == 1 && f.series+f.kind+f.entity+f.from+f.to != "":
		return scope, errors.New("a batch is taken back whole; " +
			"leave out the batch, or --series, --type, --entity, --from and --to")
	case len(args) == 1 && args[0] != "":
		scope.Batch = args[0]
		return scope, nil
	case f.series != "" && f.kind+f.entity == "":
		scope.Types, scope.Subject = []events.Type{events.Observation, events.FundNAV, events.Confirmation}, f.series
	case f.kind != "" && f.series == "":
		scope.Types, scope.Subject = []events.Type{events.Type(f.kind)}, f.entity
	default:
		return scope, errors.New("name one thing to take back: a batch, last, --series or --type; " + seeBatches)
	}
	if scope.From, err = optionalDate("--from", f.from); err != nil {
		return scope, err
	}
	if scope.To, err = optionalDate("--to", f.to); err != nil {
		return scope, err
	}
	if err := scope.Validate(); err != nil {
		return scope, err
	}
	series, _ := catalogue.Lookup(f.series)
	if series.Fund != "" {
		scope.Subject = series.Fund
	}
	// An event may date a month or a quarter by any of its days.
	if scope.From != nil {
		*scope.From = events.PeriodStart(series.Frequency, *scope.From)
	}
	if scope.To != nil {
		*scope.To = events.PeriodEnd(series.Frequency, *scope.To)
	}
	return scope, nil
}

func optionalDate(flag, text string) (*events.Date, error) {
	if text == "" {
		return nil, nil
	}
	day, err := events.ParseDate(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return &day, nil
}

func retract(ctx context.Context, out io.Writer, log *kafkalog.Log, catalogue *schemas.Catalogue,
	scope events.Scope, dryRun bool,
) error {
	batches, err := live.Batches(ctx, log, catalogue)
	if err != nil {
		return err
	}
	if scope.Batch == "last" {
		standing := slices.DeleteFunc(slices.Clone(batches), func(b live.Batch) bool { return b.Retracted })
		if len(standing) == 0 {
			return errors.New("there is no batch to take back; " +
				"what was sent without one is named by --series or --type")
		}
		scope.Batch = standing[len(standing)-1].ID
	}
	if slices.ContainsFunc(batches, func(b live.Batch) bool { return b.ID == scope.Batch && b.Retracted }) {
		fmt.Fprintf(out, "batch %s is retracted already\n", scope.Batch)
		return nil
	}
	retraction, err := live.PrepareRetraction(ctx, log, catalogue, scope)
	switch {
	case errors.Is(err, live.ErrNothingToRetract) && scope.Batch != "":
		return fmt.Errorf("there is no batch %.60q to take back; %s", scope.Batch, seeBatches)
	case errors.Is(err, live.ErrNothingToRetract):
		return fmt.Errorf("%w, or it is retracted already; check the id and the dates", err)
	case err != nil:
		return err
	}
	verb := "would retract"
	if !dryRun {
		if err := retraction.Send(ctx, log); err != nil {
			return err
		}
		verb = "retracted"
	}
	printRetraction(out, verb, retraction)
	return nil
}

func printRetraction(out io.Writer, verb string, r *live.Retraction) {
	total := 0
	var lines []string
	for _, t := range r.Taken {
		total += t.Events
		lines = append(lines, fmt.Sprintf("%s %s: %d from %s to %s", t.Type, t.Subject, t.Events, t.From, t.To))
	}
	for _, line := range firstLines(lines) {
		fmt.Fprintln(out, line)
	}
	if n := len(r.Repairs); n > 0 {
		fmt.Fprintf(out, "%d events of later batches rested on these, and are sent as they would have been\n", n)
	}
	of := ""
	if r.Scope.Batch != "" {
		of = " of batch " + r.Scope.Batch
	}
	fmt.Fprintf(out, "%s %d events%s\n", verb, total, of)
}

func firstLines(lines []string) []string {
	if len(lines) <= mostLines {
		return lines
	}
	return append(lines[:mostLines:mostLines], fmt.Sprintf("and %d more", len(lines)-mostLines))
}

func listBatches(ctx context.Context, out io.Writer, log *kafkalog.Log, catalogue *schemas.Catalogue) error {
	batches, err := live.Batches(ctx, log, catalogue)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "BATCH\tSENT\tEVENTS\tSTATE\tFILES")
	for _, b := range batches {
		standing := "stands"
		if b.Retracted {
			standing = "retracted"
		}
		files := strings.Trim(fmt.Sprintf("%q", b.Files), "[]")
		fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%s\n", b.ID, b.Sent.UTC().Format(time.RFC3339), b.Events, standing, files)
	}
	return table.Flush()
}
