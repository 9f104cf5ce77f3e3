package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/feed/books"
)

func (a *app) templateCommand() *cobra.Command {
	var (
		out  string
		year int
	)
	cmd := &cobra.Command{
		Use:   "template [" + strings.Join(books.Kinds(), "|") + "]...",
		Short: "Write the tables for your own books, filled with the illustrative ones",
		Example: `  riskmon template --out books            every table, as CSV files in a folder
  riskmon template banks --out banks.xlsx   one workbook`,
		Args: needArgs(0, math.MaxInt),
		RunE: func(cmd *cobra.Command, kinds []string) error {
			written, err := books.WriteTemplates(out, kinds, year)
			for _, path := range written {
				fmt.Fprintln(cmd.OutOrStdout(), path)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "books", "`folder` for CSV files, or a file that ends in .xlsx")
	cmd.Flags().IntVar(&year, "year", 2018, "`year` of the illustrative books: 2007 or 2018")
	return cmd
}
