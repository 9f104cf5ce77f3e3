package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/calculate"
)

func (a *app) modelCommand() *cobra.Command {
	var list strings.Builder
	for _, model := range calculate.Models() {
		fmt.Fprintf(&list, "\n  %-11s %s", model.Name, model.Summary)
	}
	return &cobra.Command{
		Use:   "model NAME FILE.json",
		Short: "Run one calculation, JSON in and out",
		Long:  "Run one calculation. The file holds one input or a list of them; - is standard input.\n" + list.String(),
		Example: `  echo '{"equity": 3, "equity_volatility": 0.8, "barrier": 10, "rate": 0.05, "years": 1}' |
    riskmon model merton -`,
		Args: needArgs(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			model, err := calculate.Find(args[0])
			if err != nil {
				return err
			}
			calibration, err := chain.NewCalibration(a.config.Calibration)
			if err != nil {
				return err
			}
			text, err := readInput(cmd, args[1])
			if err != nil {
				return err
			}
			out, err := model.Run(text, &calibration)
			if err != nil {
				return fmt.Errorf("%s: %w", args[1], err)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), out)
			return err
		},
	}
}

func readInput(cmd *cobra.Command, path string) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(cmd.InOrStdin())
	}
	return os.ReadFile(path)
}
