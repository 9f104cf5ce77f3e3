package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/connect"
)

// version is set when a release is built.
var version string

// app is what every command shares. config is ready when a command runs.
type app struct {
	config config.Config
	flags  struct{ config, state, kafka, nats, clickhouse string }
}

func newRoot() *cobra.Command {
	a := new(app)
	root := &cobra.Command{
		Use:   "riskmon",
		Short: "A streaming monitor of systemic risk",
		Example: `  riskmon demo                                      a simulated crisis, with nothing else installed
  riskmon replay 2008 --data DIR --once --out OUT   real history, to CSV and a report
  riskmon serve                                     live monitoring`,
		Version:           fmt.Sprintf("%s (models %s)", buildVersion(), chain.Version),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return a.load(cmd.ErrOrStderr()) },
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	flags.StringVar(&a.flags.config, "config", "", "YAML `file` of settings (or RISKMON_CONFIG)")
	flags.StringVar(&a.flags.state, "state", "", "`folder` for all that is stored (default "+config.DefaultState+")")
	flags.StringVar(&a.flags.kafka, "kafka", "", "Kafka `brokers`, host:port (default: embedded)")
	flags.StringVar(&a.flags.nats, "nats", "", "NATS `URL` (default: embedded)")
	flags.StringVar(&a.flags.clickhouse, "clickhouse", "", "ClickHouse `address`, host:port or a URL (default: none)")
	root.AddCommand(
		a.demoCommand(),
		a.serveCommand(),
		a.replayCommand(),
		a.ingestCommand(),
		a.retractCommand(),
		a.suspectsCommand(),
		a.confirmCommand(),
		a.fetchCommand(),
		a.templateCommand(),
		a.explainCommand(),
		a.briefCommand(),
		a.verifyCommand(),
		a.validateCommand(),
		a.whatifCommand(),
		a.reverseCommand(),
		a.banksCommand(),
		a.modelCommand(),
		dashboardsCommand(),
		a.timelinesCommand(),
		a.dropCommand(),
		a.rebuildCommand(),
		a.acceptLossCommand(),
		a.deadLettersCommand(),
		a.clickhouseCommand(),
	)
	adviseOnFiles(root.Commands())
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

// load reads the settings, where a flag beats the environment and that beats the file, and sets up logging.
func (a *app) load(logs io.Writer) (err error) {
	if a.config, err = config.Load(cmp.Or(a.flags.config, os.Getenv("RISKMON_CONFIG"))); err != nil {
		return err
	}
	c := &a.config
	c.State = cmp.Or(a.flags.state, c.State)
	c.Kafka.Brokers = cmp.Or(a.flags.kafka, c.Kafka.Brokers)
	c.NATS.URL = cmp.Or(a.flags.nats, c.NATS.URL)
	c.ClickHouse.Address = cmp.Or(a.flags.clickhouse, c.ClickHouse.Address)

	var level slog.Level
	if err := level.UnmarshalText([]byte(c.Log.Level)); err != nil {
		return fmt.Errorf("log.level is %q; use debug, info, warn or error", c.Log.Level)
	}
	switch options := (&slog.HandlerOptions{Level: level}); c.Log.Format {
	case "text":
		slog.SetDefault(slog.New(slog.NewTextHandler(logs, options)))
	case "json":
		slog.SetDefault(slog.New(slog.NewJSONHandler(logs, options)))
	default:
		return fmt.Errorf("log.format is %q; use text or json", c.Log.Format)
	}
	return nil
}

// withBrokers runs a short command beside a running monitor, or on its state while it is stopped.
func (a *app) withBrokers(ctx context.Context, need connect.Need, work func(*connect.Brokers) error) error {
	brokers, err := connect.Open(ctx, a.config, need)
	if err != nil {
		return err
	}
	defer brokers.Close()
	return work(brokers)
}

// needArgs checks the number of arguments, and answers a wrong one with the usage line.
func needArgs(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}
