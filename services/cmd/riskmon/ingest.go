package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/live"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/kafkalog"
)

func (a *app) ingestCommand() *cobra.Command {
	options := files.Options{Live: true}
	var dryRun, yes bool
	cmd := &cobra.Command{
		Use:   "ingest FILE...",
		Short: "Send downloads and books, in files or folders, to the live monitor",
		Example: `  riskmon ingest downloads/
  riskmon ingest prices.xlsx --series ca.equity --column Close --dry-run
  riskmon ingest banks.csv securities.csv loans.csv`,
		Args: needArgs(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if cmd.Flags().Changed("scale") && options.Scale == 0 {
				return errors.New("--scale must be above zero")
			}
			options.Uncatalogued = dryRun
			all, err := a.readFiles(cmd, paths, options)
			if err != nil {
				return err
			}
			if dryRun {
				printLines(cmd, files.Summary(all))
				return files.List(cmd.OutOrStdout(), all, a.config.Catalogue)
			}
			return a.withLiveLog(cmd, func(log *kafkalog.Log) error {
				unitsVouched := options.Scale != 0 || vouched(cmd)
				plan, err := live.Prepare(cmd.Context(), log, a.config.Catalogue, all, unitsVouched)
				if err != nil {
					return err
				}
				if len(plan.Rewrites) > 0 && !yes {
					return rewriteError(plan.Rewrites)
				}
				return send(cmd, log, plan, paths, len(all))
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Series, "series", "", "`id` of the series, for a file that does not name it")
	flags.StringVar(&options.Column, "column", "",
		"`name` of the column of values, or the id or label of the rows (default: the close)")
	flags.Float64Var(&options.Scale, "scale", 0,
		"multiply values by this `factor`, such as 0.01 for basis points; 1 vouches for the unit")
	flags.StringVar(&options.Sheet, "sheet", "", "`name` of the one sheet to read in a workbook or archive")
	flags.BoolVar(&dryRun, "dry-run", false, "print series,date,value and send nothing")
	flags.BoolVar(&yes, "yes", false, "send it even if it revises most of a series")
	registerFormat(cmd, &options.Format)
	return cmd
}

func rewriteError(rewrites []history.Overlap) error {
	o, others := rewrites[0], ""
	if len(rewrites) > 1 {
		others = fmt.Sprintf(", and most of %d more series", len(rewrites)-1)
	}
	return fmt.Errorf("this would revise %d of the %d values of %s (%s from %.6g to %.6g)%s; "+
		"nothing was sent: check the series, or give --yes",
		o.Revised, o.Held, o.Subject, o.Period, o.Old, o.New, others)
}

// send publishes a plan for so many events read, and ends by printing its batch id.
func send(cmd *cobra.Command, log *kafkalog.Log, plan *live.Plan, paths []string, read int) error {
	batch, err := plan.Send(cmd.Context(), log, paths)
	if err != nil && batch != "" {
		return fmt.Errorf("%w; send it again, or take back the part that was sent with `riskmon retract %s`",
			err, batch)
	}
	if err != nil {
		return err
	}
	var warnings []string
	for _, line := range plan.Outranked {
		warnings = append(warnings, "warning: "+line)
	}
	for _, doubt := range plan.Doubts {
		warnings = append(warnings, "warning: "+doubt.String())
	}
	printLines(cmd, firstLines(warnings))
	sent := len(plan.Events)
	fmt.Fprintf(cmd.OutOrStdout(), "published %d events; %d were known already\n", sent, read-sent)
	if batch != "" {
		fmt.Fprintln(cmd.OutOrStdout(), "batch", batch)
	}
	return nil
}

// registerFormat adds the flags that settle an ambiguous file.
func registerFormat(cmd *cobra.Command, format *table.Format) {
	flags := cmd.Flags()
	flags.StringVar((*string)(&format.Dates), "dates", "",
		"`order` of dates such as 03/04/2008: mdy, dmy or ymd (default: inferred)")
	flags.StringVar((*string)(&format.Decimal), "decimal", "", "decimal `mark`: point or comma (default: inferred)")
	flags.StringVar(&format.Encoding, "encoding", "", "code `page` of text that is not Unicode (default windows-1252)")
	flags.Bool(string(table.SetVouch), false,
		"take sizes, rates and units that look wrong as they stand, and list them")
}

// vouched reports whether the command has --vouch and was given it.
func vouched(cmd *cobra.Command) bool {
	given, _ := cmd.Flags().GetBool(string(table.SetVouch))
	return given
}

// readFiles reads files and folders, and says on standard error what it left out.
func (a *app) readFiles(cmd *cobra.Command, paths []string, options files.Options) ([]events.Event, error) {
	options.Vouch = vouched(cmd)
	all, report, err := files.Read(paths, a.config.Catalogue, options)
	if err != nil {
		return nil, err
	}
	printLines(cmd, report.Explained(adviser{cmd}.explain))
	if len(all) == 0 {
		return nil, fmt.Errorf("%s holds no series of the catalogue and no book; "+
			"docs/files.md says how files are recognised", paths[0])
	}
	return all, nil
}

func printLines(cmd *cobra.Command, lines []string) {
	for _, line := range lines {
		fmt.Fprintln(cmd.ErrOrStderr(), line)
	}
}

func (a *app) withLiveLog(cmd *cobra.Command, work func(*kafkalog.Log) error) error {
	need := connect.Need{Role: connect.Writer, Kafka: true}
	return a.withBrokers(cmd.Context(), need, func(brokers *connect.Brokers) error {
		log, err := brokers.Kafka.Create(cmd.Context(), events.Live)
		if err != nil {
			return err
		}
		return work(log)
	})
}
