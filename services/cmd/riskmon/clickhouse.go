package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/localclickhouse"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/sink"
)

func (a *app) clickhouseCommand() *cobra.Command {
	var server localclickhouse.Server
	cmd := &cobra.Command{
		Use:   "clickhouse",
		Short: "Start a local ClickHouse and print its address",
		Example: `  riskmon clickhouse &
  riskmon demo --clickhouse 127.0.0.1:9000`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			server.Dir = filepath.Join(cmp.Or(a.config.State, config.DefaultState), "clickhouse")
			ctx, stop := context.WithCancel(cmd.Context())
			defer stop()
			go func() {
				options := sink.Options{Address: server.Address(), Database: "default"}
				// The pause lets Run refuse a port that another ClickHouse would answer on.
				if retry.Sleep(ctx, 100*time.Millisecond) && retry.For(ctx, time.Hour, func() error { return sink.Ping(ctx, options) }) == nil {
					fmt.Fprintln(cmd.OutOrStdout(), server.Address())
				}
			}()
			return server.Run(ctx)
		},
	}
	cmd.Flags().IntVar(&server.Port, "port", 9000, "port of the native protocol")
	cmd.Flags().IntVar(&server.HTTPPort, "http-port", 8123, "port of the HTTP interface")
	return cmd
}
