package watchlist

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/riskmon/riskmon/services/feed/table"
)

// Caveats returns what a reader of the bare numbers would miss.
func (l *List) Caveats() []string {
	return slices.Concat([]string{l.heading() + " Money is in USD billions."}, l.Notes)
}

func (l *List) heading() string {
	return fmt.Sprintf("%d US banks on %s, from their filings of %s. %d fall below %s in scenario %s or after a run.",
		l.Count, l.Day, l.Quarter, l.Breaches, percent(l.Minimum), l.Scenario)
}

// Grid returns the system and then the banks, for CSV.
func (l *List) Grid() table.Grid {
	var header []table.Cell
	for _, name := range []string{
		"bank", "name", "assets", "capital_ratio", "capital_low", "loan_loss_rate", "capital_after_run", "fragility",
	} {
		header = append(header, table.Cell{Text: name})
	}
	grid := table.Grid{Name: "banks", Rows: [][]table.Cell{header}}
	for _, b := range slices.Concat([]Bank{l.System}, l.Banks) {
		row := []table.Cell{{Text: b.ID}, {Text: b.Name}}
		for _, value := range []float64{
			b.Assets, b.CapitalRatio, b.CapitalLow, b.LoanLossRate, b.CapitalAfterRun, b.Fragility,
		} {
			// Eight decimals keep a thousand dollars of assets. Adding zero turns minus zero into zero.
			row = append(row, table.Cell{Number: math.Round(value*1e8)/1e8 + 0, IsNumber: true})
		}
		grid.Rows = append(grid.Rows, row)
	}
	return grid
}

func percent(value float64) string { return fmt.Sprintf("%.1f%%", 100*value) }

// WriteText writes the list for a terminal.
func (l *List) WriteText(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n", l.heading())
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(columns, "Rank\tUSD bn\tCapital\tLowest\tLoan losses\tAfter a run\tFragility\t  Bank\n")
	for _, b := range slices.Concat([]Bank{l.System}, l.Banks) {
		rank := ""
		if b.Rank > 0 {
			rank = strconv.Itoa(b.Rank)
		}
		fmt.Fprintf(columns, "%s\t%.2f\t%s\t%s\t%s\t%s\t%+.1f\t  %s (%s)\n", rank, b.Assets, percent(b.CapitalRatio),
			percent(b.CapitalLow), percent(b.LoanLossRate), percent(b.CapitalAfterRun), 100*b.Fragility, b.Name, b.ID)
	}
	// A Builder does not fail.
	_ = columns.Flush()
	const mostExplained = 10
	if l.explained && len(l.Banks) <= mostExplained {
		for i := range l.Banks {
			l.Banks[i].explain(&text)
		}
	}
	fmt.Fprintf(&text, "\n%s\n", strings.Join(l.Notes, "\n"))
	_, err := io.WriteString(w, text.String())
	return err
}

// explain says why the bank stands where it does.
func (b *Bank) explain(text *strings.Builder) {
	fmt.Fprintf(text, "\n%s (%s)\n  Over nine quarters, in points of the capital ratio:\n", b.Name, b.ID)
	for _, change := range b.Changes {
		if math.Abs(change.Points) >= 0.0005 {
			fmt.Fprintf(text, "  %+7.1f  %s\n", 100*change.Points, change.Title)
		}
	}
	fmt.Fprintf(text, "  In a run, USD billions: %.2f leaves, against %.2f of cash; sales lose %.2f.\n",
		b.Run.Withdrawn, b.Run.Cash, b.Run.Realised)
	fmt.Fprintf(text, "  Yields have changed the worth of its securities by %+.2f and of its loans by %+.2f.\n",
		-b.Run.SecuritiesLoss+0, -b.Run.LoanLoss+0)
	if share := *b.Run.BreakingShare; share < 1 {
		fmt.Fprintf(text, "  Its capital is gone once %.0f%% of uninsured deposits have left.\n", 100*share)
	}
	for _, gap := range b.Assumed {
		fmt.Fprintf(text, "  It filed %s.\n", gap)
	}
}
