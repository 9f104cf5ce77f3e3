package files

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/spreadsheet"
)

// List writes events as CSV rows of series, date and value, oldest first. A book shows
// its size: a fund's or bank's assets, the sum of the interbank rows, or the number of households.
// A table of FDIC filings shows its number of banks.
func List(w io.Writer, all []events.Event, catalogue *schemas.Catalogue) error {
	listed := map[string]string{}
	for _, series := range catalogue.All() {
		listed[series.Fund] = series.ID
	}
	order := make([]int32, len(all))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		a, b := &all[i], &all[j]
		if a.Period != b.Period {
			return cmp.Compare(a.Period, b.Period)
		}
		return cmp.Or(cmp.Compare(a.Key(), b.Key()), cmp.Compare(i, j))
	})
	out := csv.NewWriter(w)
	// The writer keeps its first error for Error.
	_ = out.Write([]string{"series", "date", "value"})
	for _, i := range order {
		e := &all[i]
		if e.Type == events.Roster || e.Type == events.FirmRoster {
			continue
		}
		value, err := size(e)
		if err != nil {
			return err
		}
		_ = out.Write([]string{spreadsheet.Text(label(e, listed)), e.Period.String(), table.FormatNumber(value)})
	}
	out.Flush()
	return out.Error()
}

func label(e *events.Event, listed map[string]string) string {
	switch {
	case e.Type == events.Observation:
		return e.Series
	case e.Type == events.FundNAV && listed[e.Entity] != "":
		return listed[e.Entity]
	case e.Entity == "":
		return string(e.Type)
	}
	return string(e.Type) + ":" + e.Entity
}

func size(e *events.Event) (float64, error) {
	switch e.Type {
	case events.FundHoldings:
		return measure(e, func(f book.Fund) float64 { return f.Assets })
	case events.BankFiling:
		return measure(e, book.Bank.Assets)
	case events.FDICFilings:
		return measure(e, func(t fdic.Table) float64 { return float64(len(t.Banks)) })
	case events.Interbank:
		return measure(e, sum(func(x book.Exposure) float64 { return x.Amount }))
	case events.Households:
		return measure(e, sum(func(h book.Household) float64 { return h.Weight }))
	}
	return e.Value, nil
}

func measure[T any](e *events.Event, of func(T) float64) (float64, error) {
	var data T
	err := events.DecodeStrict(e.Data, &data)
	return table.Scale(of(data), 1), err
}

func sum[T any](of func(T) float64) func([]T) float64 {
	return func(items []T) (total float64) {
		for _, item := range items {
			total += of(item)
		}
		return total
	}
}
