package files

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/books"
)

// summarisedEntries is how many funds or banks of an edition get a line of their own, the largest first.
const summarisedEntries = 12

// Summary returns, for a person to check, the totals and key ratios of each edition of each book.
func Summary(all []events.Event) []string {
	var lines []string
	for _, e := range editionsOf[book.Fund](all, events.FundHoldings) {
		rate, _ := books.USDRate(all, e.asOf)
		lines = append(lines, summariseFunds(e, rate)...)
	}
	for _, e := range editionsOf[book.Bank](all, events.BankFiling) {
		lines = append(lines, summariseBanks(e)...)
	}
	for _, e := range editionsOf[[]book.Exposure](all, events.Interbank) {
		lines = append(lines, summariseClaims(e))
	}
	for _, e := range editionsOf[[]book.Household](all, events.Households) {
		lines = append(lines, summariseHouseholds(e))
	}
	return lines
}

type edition[T any] struct {
	asOf    events.Date
	entries []T
}

// editionsOf decodes the events of one type by date. Of an entry and its amendment, the later counts.
func editionsOf[T any](all []events.Event, kind events.Type) []edition[T] {
	var filings []*events.Event
	for i := range all {
		if all[i].Type == kind {
			filings = append(filings, &all[i])
		}
	}
	slices.SortStableFunc(filings, func(a, b *events.Event) int {
		return cmp.Or(cmp.Compare(a.Period, b.Period), cmp.Compare(a.Entity, b.Entity))
	})
	var editions []edition[T]
	for i, e := range filings {
		amended := i+1 < len(filings) && filings[i+1].Period == e.Period && filings[i+1].Entity == e.Entity
		var entry T
		if amended || events.DecodeStrict(e.Data, &entry) != nil {
			continue
		}
		if len(editions) == 0 || editions[len(editions)-1].asOf != e.Period {
			editions = append(editions, edition[T]{asOf: e.Period})
		}
		last := &editions[len(editions)-1]
		last.entries = append(last.entries, entry)
	}
	return editions
}

// largest returns a line for each of the largest entries.
func largest[T any](entries []T, size func(T) float64, describe func(T) string) []string {
	slices.SortStableFunc(entries, func(a, b T) int { return cmp.Compare(size(b), size(a)) })
	var lines []string
	for _, entry := range entries[:min(len(entries), summarisedEntries)] {
		lines = append(lines, "  "+describe(entry))
	}
	if more := len(entries) - summarisedEntries; more > 0 {
		lines = append(lines, fmt.Sprintf("  and %d smaller", more))
	}
	return lines
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// summariseFunds totals each currency's funds. A rate of zero is not known.
func summariseFunds(e edition[book.Fund], usdRate float64) []string {
	var lines []string
	for _, currency := range []string{book.CAD, book.USD} {
		funds := slices.DeleteFunc(slices.Clone(e.entries), func(f book.Fund) bool {
			return cmp.Or(f.Currency, book.CAD) != currency
		})
		if len(funds) == 0 {
			continue
		}
		total := pooled(funds)
		line := fmt.Sprintf("funds as of %s: %d in %s billions; %s", e.asOf, len(funds), currency, describeFund(total))
		if currency == book.USD && usdRate > 0 {
			line += fmt.Sprintf("; at that day's exchange rate of %g, CAD %.6g billion", usdRate, total.Assets*usdRate)
		}
		lines = append(lines, line)
		lines = append(lines, largest(funds, func(f book.Fund) float64 { return f.Assets }, func(f book.Fund) string {
			return fmt.Sprintf("%s %.60q: %s", f.ID, f.Name, describeFund(f))
		})...)
	}
	return lines
}

// pooled returns the funds as one, with each figure weighted by what it applies to.
func pooled(funds []book.Fund) book.Fund {
	total := book.Fund{Assets: sum(func(f book.Fund) float64 { return f.Assets })(funds)}
	a := &total.Allocation
	for _, f := range funds {
		weight, own := f.Assets/total.Assets, f.Allocation
		a.Cash += weight * own.Cash
		a.Equity += weight * own.Equity
		a.Government += weight * own.Government
		a.Corporate += weight * own.Corporate
		a.Other += weight * own.Other
		total.Sensitivity += weight * f.Sensitivity
		total.Duration += weight * f.Duration * (own.Government + own.Corporate)
		for i, share := range f.Ratings {
			total.Ratings[i] += weight * share * own.Corporate
		}
	}
	total.Duration = ratio(total.Duration, a.Government+a.Corporate)
	for i, share := range total.Ratings {
		total.Ratings[i] = ratio(share, a.Corporate)
	}
	return total
}

func ratio(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}

func describeFund(f book.Fund) string {
	a := f.Allocation
	return fmt.Sprintf("assets %.6g; cash %s, equity %s, government %s, corporate %s (%s of it high yield), other %s;"+
		" duration %.2f for the bonds, %.2f for the whole; sensitivity %.2f",
		f.Assets, percent(a.Cash), percent(a.Equity), percent(a.Government), percent(a.Corporate),
		percent(f.Ratings[4]+f.Ratings[5]+f.Ratings[6]), percent(a.Other),
		f.Duration, f.Duration*(a.Government+a.Corporate), f.Sensitivity)
}

func summariseBanks(e edition[book.Bank]) []string {
	line := fmt.Sprintf("banks as of %s: %d in %s billions; %s",
		e.asOf, len(e.entries), e.entries[0].Home().Currency, describeBanks(e.entries...))
	return append([]string{line}, largest(e.entries, book.Bank.Assets, func(b book.Bank) string {
		return b.ID + ": " + describeBanks(b)
	})...)
}

func describeBanks(banks ...book.Bank) string {
	total := func(of func(book.Bank) float64) float64 { return sum(of)(banks) }
	assets, loans := total(book.Bank.Assets), total(book.Bank.Drawn)
	securities := total(func(b book.Bank) float64 {
		return sum(func(s book.Security) float64 { return s.Value })(b.Securities)
	})
	losses := total(func(b book.Bank) float64 {
		return sum(func(l book.Loan) float64 { return l.Drawn * l.PD * l.LGD })(b.Loans)
	})
	cet1 := total(func(b book.Bank) float64 { return b.CET1 }) / total(func(b book.Bank) float64 { return b.RWA })
	leverage := total(func(b book.Bank) float64 { return b.Tier1 }) /
		total(func(b book.Bank) float64 { return b.LeverageExposure })
	deposits := total(func(b book.Bank) float64 { return b.CoreDeposits })
	profit := total(func(b book.Bank) float64 { return b.Income.BeforeLosses() })
	return fmt.Sprintf("assets %.6g, loans %.6g, securities %.6g; CET1 ratio %s, leverage ratio %s;"+
		" core deposits %s and profit before losses %.2f%% of assets; expected losses %.2f%% of loans",
		assets, loans, securities, percent(cet1), percent(leverage),
		percent(deposits/assets), 100*profit/assets, 100*ratio(losses, loans))
}

func summariseClaims(e edition[[]book.Exposure]) string {
	claims := e.entries[0]
	var between, totals, most float64
	for _, c := range claims {
		switch {
		case c.Lender != "" && c.Borrower != "":
			between += c.Amount
			most = max(most, c.Amount)
		case c.Lender != "":
			totals += c.Amount
		}
	}
	return fmt.Sprintf("interbank as of %s: %d rows; %.6g between named banks, the largest claim %.6g;"+
		" %.6g in lenders' totals", e.asOf, len(claims), between, most, totals)
}

func summariseHouseholds(e edition[[]book.Household]) string {
	p := book.PopulationOf(e.entries[0])
	return fmt.Sprintf("households as of %s: %d rows for %.0f households; mean income %.0f;"+
		" %s have a mortgage, of %.0f on average; debt is %s of income",
		e.asOf, len(e.entries[0]), p.Households, p.Income/p.Households, percent(p.Mortgaged/p.Households),
		ratio(p.Mortgages, p.Mortgaged), percent(ratio(p.Mortgages+p.ConsumerDebt, p.Income)))
}
