package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/replay"
	"github.com/riskmon/riskmon/services/whatif"
)

const whatifHelp = `Run one run again with other inputs or policy, and compare. Nothing is stored.
RUN is a run's id, a market day, or last. With --data it is a day, and no state is needed.

Further moves, on top of the observed quarter:
  rates=+200bp  rates.2y|5y|10y|30y=-50bp  equity=-30%
  spreads=+150bp  spreads.aaa|aa|a|bbb|bb|b|below_b=+3%  shock=none (clears the quarter)
Levels, which also take += -= *=:
  vix=60  bill_rate=4%  funding_spread+=100bp  repo_spread=25bp
  bank.ID.FIELD or banks.FIELD, as in bank.bank_a.cet1-=20% or banks.cet1_ratio=9%;
  the fields are cet1, cet1_ratio, rwa, cash, maturing_debt and core_deposits
Fund policy:
  selling=vertical|horizontal|mixed  gate=5%  swing=2%  swing_threshold=1%
Any calibration key, in its own terms:
  mfraf.funding.conservatism=0.3  coupled.links.dealer=false`

func (a *app) whatifCommand() *cobra.Command {
	var (
		run          runFlags
		path, figure string
		all          bool
		axes         whatif.SweepAxes
	)
	cmd := &cobra.Command{
		Use:   "whatif RUN [CHANGE...]",
		Short: "Change a run's inputs or policy, and compare",
		Long:  whatifHelp,
		Example: `  riskmon whatif last rates=+200bp vix=60
  riskmon whatif 2008-10-10 --data DIR selling=horizontal gate=5%
  riskmon whatif 2007-03-15 --data DIR --path severely-adverse.csv
  riskmon whatif last --sweep figures.svg`,
		Args: needArgs(1, 1000),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			question, sweeping := whatif.Question{Changes: args[1:]}, figure != ""
			switch {
			case len(args) == 1 && path == "" && !sweeping:
				return errors.New("give a run and then a change, as in `riskmon whatif last rates=+200bp`, or " +
					"--path or --sweep")
			case sweeping && !strings.EqualFold(filepath.Ext(figure), ".svg"):
				return fmt.Errorf("--sweep is %q; give a file name that ends in .svg", figure)
			case !sweeping && slices.ContainsFunc([]string{"scenario", "losses", "debts"}, cmd.Flags().Changed):
				return errors.New("--scenario, --losses and --debts go with --sweep")
			}
			if question.Path, err = readPath(path, run.format); err != nil {
				return err
			}
			return a.answer(cmd, &run, args[0], func(base *whatif.Base) (answer, error) {
				if !sweeping {
					return base.Compare(question, all)
				}
				sweep, err := base.Sweep(question, axes)
				if err != nil {
					return nil, err
				}
				return sweep, replay.WriteFile(figure, sweep.WriteSVG)
			})
		},
	}
	run.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&path, "path", "",
		"`file` in the layout of the Federal Reserve's domestic scenarios, to replace the adverse one")
	flags.BoolVar(&all, "all", false, "add every other row that moved")
	flags.StringVar(&figure, "sweep", "", "draw MFRAF's Figures 16-18 in this SVG `file`, and print their numbers")
	flags.StringVar(&axes.Scenario, "scenario", chain.Adverse,
		"the sweep's `scenario`: observed, adverse, severe or a named one")
	flags.Float64SliceVar(&axes.LossPercents, "losses", nil,
		"the sweep's extra losses, in `percent` of risk-weighted assets")
	flags.Float64SliceVar(&axes.DebtMultiples, "debts", []float64{1, 1.5, 2, 2.5},
		"the sweep's `multiples` of maturing debt")
	flags.Lookup("losses").DefValue, flags.Lookup("debts").DefValue = "0,0.5,... to suit the banks", "1,1.5,2,2.5"
	return cmd
}

func readPath(file string, format table.Format) (*whatif.FedPath, error) {
	if file == "" {
		return nil, nil
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("--path: %w", err)
	}
	return whatif.ReadFedPath(filepath.Base(file), content, format)
}

// runFlags says where whatif and reverse find their run, and how they print.
type runFlags struct {
	timeline  string
	data      []string
	format    table.Format
	json, csv bool
}

func (f *runFlags) register(cmd *cobra.Command) {
	timelineFlag(cmd, &f.timeline)
	registerFormat(cmd, &f.format)
	cmd.Flags().StringArrayVar(&f.data, "data", nil,
		"`folder` or file of downloads and books, in place of a stored run; may be repeated")
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
	cmd.Flags().BoolVar(&f.csv, "csv", false, "print CSV")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	cmd.MarkFlagsMutuallyExclusive("data", "timeline")
}

// answer is what whatif and reverse print.
type answer interface {
	WriteText(io.Writer) error
	Grid() table.Grid
	Caveats() []string
}

// answer loads a run, asks it a question and prints the result.
func (a *app) answer(cmd *cobra.Command, flags *runFlags, run string, ask func(*whatif.Base) (answer, error)) error {
	base, err := a.loadBase(cmd, flags, run)
	if err != nil {
		return err
	}
	result, err := ask(base)
	if err != nil {
		return err
	}
	return flags.print(cmd, result)
}

func (f *runFlags) print(cmd *cobra.Command, result answer) error {
	out := cmd.OutOrStdout()
	switch {
	case f.csv:
		printLines(cmd, result.Caveats())
		return table.WriteCSV(out, result.Grid())
	case f.json:
		defer fmt.Fprintln(out)
		return json.MarshalWrite(out, result, jsontext.WithIndent("  "))
	}
	return result.WriteText(out)
}

func (a *app) loadBase(cmd *cobra.Command, flags *runFlags, run string) (base *whatif.Base, err error) {
	ctx := cmd.Context()
	if len(flags.data) == 0 {
		err = a.withBrokers(ctx, readRun, func(b *connect.Brokers) error {
			found, err := audit.Find(ctx, b.Kafka, flags.timeline, run)
			if err == nil {
				found.Checkpoints = b.Bus
				base, err = whatif.Stored(ctx, found, a.config.Catalogue)
			}
			return err
		})
		return base, err
	}
	day, err := events.ParseDate(run)
	if err != nil {
		return nil, fmt.Errorf("with --data the run is a market day: %w", err)
	}
	feed, err := a.readFiles(cmd, flags.data, files.Options{Options: history.Options{Format: flags.format}})
	if err != nil {
		return nil, err
	}
	return whatif.FromFeed(a.config.Catalogue, feed, a.config.Calibration, day)
}
