package panel

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// OthersID is the id of the banks that enter MFRAF together, as one.
const OthersID = "other_us_banks"

// SecondRoundParams turns filings into the bank book that MFRAF takes.
type SecondRoundParams struct {
	// Banks counts the largest banks, which enter by name.
	Banks int `json:"banks"`
	// Securities and Trading split those books into classes: Value is a share. What the shares
	// leave of trading assets is derivatives, which cannot be sold.
	Securities []book.Security `json:"securities"`
	Trading    []book.Security `json:"trading"`
	// LossGivenDefault turns loss rates into default rates.
	LossGivenDefault float64 `json:"loss_given_default"`
}

func (p SecondRoundParams) validate() error {
	ranges := []bounds.Range{
		bounds.Of("second_rounds.banks", p.Banks, 1, 100),
		bounds.Of("second_rounds.loss_given_default", p.LossGivenDefault, 0.01, 1),
	}
	classes := book.SecurityClasses()
	for i, mix := range [][]book.Security{p.Securities, p.Trading} {
		key, total := "second_rounds."+[]string{"securities", "trading"}[i], 0.0
		for _, part := range mix {
			if !slices.Contains(classes[:], part.Class) {
				return fmt.Errorf("%s has the class %q; use one of %v", key, part.Class, classes)
			}
			total += part.Value
			ranges = append(ranges,
				bounds.Of(key+" value", part.Value, 0, 1),
				bounds.Of(key+" duration", part.Duration, 0, 50))
		}
		ranges = append(ranges, bounds.Of("the sum of "+key, total, 0, 1+1e-9))
	}
	return bounds.Check(ranges...)
}

// BySize returns the positions of the book's banks, largest first.
func (b *Book) BySize() []int {
	order := make([]int, len(b.Banks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(b.Banks[j].Assets, b.Banks[i].Assets) })
	return order
}

// BankBook returns, in order of id, the largest solvent banks and one entry that adds up the rest.
// That entry has no maturing debt: thousands of banks are not run on as one.
func (m *Model) BankBook(p *Params, all *Book, maturingDebt func(*Bank) float64) []book.Bank {
	var banks []book.Bank
	others := book.Bank{ID: OthersID, Name: "All other banks"}
	for _, i := range all.BySize() {
		b := &all.Banks[i]
		if len(banks) >= p.SecondRounds.Banks || b.Capital <= 0 {
			m.addTo(&others, p, b, 0)
			continue
		}
		named := book.Bank{ID: b.ID, Name: b.Name}
		m.addTo(&named, p, b, maturingDebt(b))
		banks = append(banks, named)
	}
	if others.CET1 > 0 {
		banks = append(banks, others)
	}
	for i := range banks {
		finish(&banks[i], p.Capital.taxRate((all.Quarter + 1).Year()), p.SecondRounds.LossGivenDefault)
	}
	slices.SortFunc(banks, func(a, b book.Bank) int { return cmp.Compare(a.ID, b.ID) })
	return banks
}

// addTo adds a bank to an entry. Until finish, each loan's PD holds its yearly loss in money.
func (m *Model) addTo(entry *book.Bank, p *Params, b *Bank, maturingDebt float64) {
	mix := &p.SecondRounds
	if entry.Loans == nil {
		entry.Loans = make([]book.Loan, Sectors)
		entry.Securities = make([]book.Security, len(mix.Securities)+len(mix.Trading))
	}
	listed := b.Cash + b.Loans.Sum()
	for i, part := range slices.Concat(mix.Securities, mix.Trading) {
		value := part.Value * b.Trading
		if i < len(mix.Securities) {
			value = part.Value * b.Securities
		}
		listed += value
		part.Value = entry.Securities[i].Value + value
		entry.Securities[i] = part
	}
	o := newObservation(b, unknownFlows)
	recent := m.recent(p)
	multiples := m.multiplesOf(p, &o, FirstYear, recent, recent)
	for s, rate := range recent.lossRates(&multiples) {
		entry.Loans[s].Sector = Sector(s).String()
		entry.Loans[s].Drawn += b.Loans[s]
		entry.Loans[s].PD += b.Loans[s] * rate
	}
	entry.Cash += b.Cash
	entry.OtherAssets += max(0, b.Assets-listed)
	entry.CoreDeposits += b.Deposits - b.Uninsured
	entry.MaturingDebt += maturingDebt
	entry.CET1 += b.Capital
	entry.RWA += b.RWA
	entry.LeverageExposure += b.Assets

	revenue := max(b.Record.Revenue, b.Record.Income)
	entry.Income.NetInterest += (revenue - b.Record.Fees) * b.Assets
	entry.Income.Fees += b.Record.Fees * b.Assets
	entry.Income.Expenses += (revenue - b.Record.Income) * b.Assets
	entry.Income.Dividends += b.Record.Dividends * b.Assets
}

// recent returns the climate of the last four quarters, or else a normal one.
func (m *Model) recent(p *Params) *Climate {
	if m.Recorded != nil {
		return m.Recorded
	}
	var normal Climate
	for r, rate := range p.ChargeOffs.Rates() {
		normal.ChargeOffs[r] = rate.Normal
	}
	return &normal
}

func finish(entry *book.Bank, taxRate, lossGivenDefault float64) {
	entry.Economy = scenario.UnitedStates
	entry.Tier1 = entry.CET1
	entry.Income.TaxRate = taxRate
	for s := range entry.Loans {
		if loan := &entry.Loans[s]; loan.Drawn > 0 {
			loan.LGD = lossGivenDefault
			loan.PD = min(1, loan.PD/loan.Drawn/lossGivenDefault)
		}
	}
	// A bank's claims may pass its listed assets by rounding, or by an assumed share.
	entry.OtherAssets += max(0, entry.CoreDeposits+entry.MaturingDebt+entry.Tier1-entry.Assets())
}

// Given returns the outcome's income and losses as TDSA takes them, without the market loss,
// which MFRAF works out from the day's market.
func (o *Outcome) Given() []tdsa.Given {
	given, total := make([]tdsa.Given, len(o.Quarters)), o.Losses.Sum()
	for q, quarter := range o.Quarters {
		given[q] = tdsa.Given{Income: quarter.Income, CreditLoss: quarter.ChargeOffs, Provisions: quarter.Provisions}
		for s := range Sectors {
			if q > 0 && o.Losses[s] > 0 {
				given[q].Loans = append(given[q].Loans, tdsa.LoanQuarter{
					Sector: s.String(), Follows: s.Follows().String(),
					Loss: quarter.ChargeOffs * o.Losses[s] / total,
				})
			}
		}
	}
	return given
}
