package books

import (
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// inCanadianDollars converts the funds that count in US dollars at the day's exchange rate.
// Only a book that has some reads the rate, and so changes daily.
func inCanadianDollars(v *state.View, rep *graph.Report, funds []book.Fund) []book.Fund {
	isUSD := func(f book.Fund) bool { return f.Currency == book.USD }
	if !slices.ContainsFunc(funds, isUSD) {
		return funds
	}
	rates, err := v.Fresh(book.USDSeries)
	if rates.Len() == 0 {
		rep.Statusf("", events.MissingInput, "%v, so the funds in USD are left out", err)
		return slices.DeleteFunc(funds, isUSD)
	}
	if err != nil {
		rep.Statusf("", events.Stale, "%v; the funds in USD are converted at that rate, %g", err, rates.Last())
	}
	for i, f := range funds {
		if isUSD(f) {
			funds[i].Assets, funds[i].Currency = f.Assets*rates.Last(), ""
		}
	}
	return funds
}
