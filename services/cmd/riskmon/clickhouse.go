package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/localclickhouse"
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
			return server.Run(cmd.Context(), func() { fmt.Fprintln(cmd.OutOrStdout(), server.Address()) })
		},
	}
	cmd.Flags().IntVar(&server.Port, "port", 9000, "port of the native protocol")
	cmd.Flags().IntVar(&server.HTTPPort, "http-port", 8123, "port of the HTTP interface")
	return cmd
}
