package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/dashboards/grafana"
	"github.com/riskmon/riskmon/services/secure"
)

const grafanaTokenEnv = "RISKMON_GRAFANA_TOKEN"

func dashboardsCommand() *cobra.Command {
	var out, address, tokenFile string
	cmd := &cobra.Command{
		Use:   "dashboards",
		Short: "Write the Grafana dashboards and provisioning files, or push the dashboards",
		Example: `  riskmon dashboards --out grafana
  ` + grafanaTokenEnv + `=... riskmon dashboards --push https://grafana.example.org`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !cmd.Flags().Changed("push") {
				written, err := grafana.Write(out)
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "Wrote %d files in %s\n", written, out)
				}
				return err
			}
			token, err := os.Getenv(grafanaTokenEnv), error(nil)
			if tokenFile != "" {
				if token, err = (secure.Secret{File: tokenFile}).Read(); err != nil {
					return fmt.Errorf("--token-file: %w", err)
				}
			}
			pushed, err := grafana.Push(cmd.Context(), address, token)
			if err != nil && token == "" {
				return fmt.Errorf("%w (no credential was given: set %s or --token-file)", err, grafanaTokenEnv)
			}
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Pushed %d dashboards\n", pushed)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "grafana", "`folder` to write")
	cmd.Flags().StringVar(&address, "push", "", "`URL` of a Grafana to push to, in place of writing")
	cmd.Flags().StringVar(&tokenFile, "token-file", "",
		"`file` with a service account's token or user:password (or "+grafanaTokenEnv+")")
	cmd.MarkFlagsMutuallyExclusive("out", "push")
	return cmd
}
