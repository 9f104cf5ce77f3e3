package illustrative

import (
	"strings"

	"github.com/riskmon/riskmon/engine/book"
)

// bankStyle is how one bank differs from the system. Each tilt multiplies its size
// before the system's total is shared out, so the totals hold whatever the tilts.
type bankStyle struct {
	letter string
	size   float64
	// markets tilts private securities and market income, retail household loans
	// and deposits, and wholesale maturing debt.
	capital, markets, retail, wholesale float64
	// risk multiplies default rates.
	risk float64
}

func bankStyles() []bankStyle {
	return []bankStyle{
		{letter: "a", size: 0.25, capital: 1.00, markets: 1.10, retail: 0.98, wholesale: 1.00, risk: 0.95},
		{letter: "b", size: 0.22, capital: 1.06, markets: 0.80, retail: 1.10, wholesale: 0.80, risk: 1.00},
		{letter: "c", size: 0.19, capital: 1.03, markets: 0.85, retail: 0.98, wholesale: 1.05, risk: 1.15},
		{letter: "d", size: 0.15, capital: 0.98, markets: 1.05, retail: 0.88, wholesale: 1.10, risk: 1.00},
		{letter: "e", size: 0.13, capital: 0.91, markets: 1.25, retail: 1.08, wholesale: 1.10, risk: 1.05},
		{letter: "f", size: 0.06, capital: 0.95, markets: 1.20, retail: 0.90, wholesale: 1.25, risk: 0.80},
	}
}

func (s bankStyle) id() string { return "bank_" + s.letter }

// share returns the bank's part of a system total under the given tilt.
func (s bankStyle) share(tilt func(bankStyle) float64) float64 {
	total := 0.0
	for _, other := range bankStyles() {
		total += other.size * tilt(other)
	}
	return s.size * tilt(s) / total
}

// Banks returns six invented banks, "Bank A" to "Bank F", that together are the
// size of Canada's six largest. Years before 2018 get the 2007 vintage and the rest the 2018 one.
func Banks(year int) []book.Bank {
	var banks []book.Bank
	for _, style := range bankStyles() {
		banks = append(banks, style.bank(bankSystemOf(year).sum))
	}
	return banks
}

func (s bankStyle) bank(system book.Bank) book.Bank {
	var (
		capital   = s.share(func(s bankStyle) float64 { return s.capital })
		markets   = s.share(func(s bankStyle) float64 { return s.markets })
		retail    = s.share(func(s bankStyle) float64 { return s.retail })
		wholesale = s.share(func(s bankStyle) float64 { return s.wholesale })
	)
	bank := book.Bank{
		ID: s.id(), Name: "Bank " + strings.ToUpper(s.letter),
		Cash: s.size * system.Cash, OtherAssets: s.size * system.OtherAssets,
		CoreDeposits: retail * system.CoreDeposits, MaturingDebt: wholesale * system.MaturingDebt,
		CET1: capital * system.CET1, Tier1: capital * system.Tier1,
		RWA: s.size * system.RWA, LeverageExposure: s.size * system.LeverageExposure,
		Income: book.Income{
			NetInterest: retail * system.Income.NetInterest, Fees: s.size * system.Income.Fees,
			MarketFees: markets * system.Income.MarketFees, Trading: markets * system.Income.Trading,
			Expenses: s.size * system.Income.Expenses, TaxRate: system.Income.TaxRate,
			Dividends: s.size * system.Income.Dividends,
		},
	}
	for _, security := range system.Securities {
		switch security.Class {
		case book.GovernmentBonds, book.OtherGovernmentBonds, book.AgencyBonds:
			security.Value *= s.size
		default:
			security.Value *= markets
		}
		bank.Securities = append(bank.Securities, security)
	}
	for _, loan := range system.Loans {
		share := s.size
		if loan.Sector == book.Mortgages || loan.Sector == book.Consumer || loan.Sector == book.Cards {
			share = retail
		}
		loan.Drawn, loan.Undrawn, loan.PD = share*loan.Drawn, share*loan.Undrawn, s.risk*loan.PD
		bank.Loans = append(bank.Loans, loan)
	}
	return bank
}

// Exposures returns each bank's total claims on and debts to the others of
// Banks(year), by kind. Who owes whom is left to be estimated.
func Exposures(year int) []book.Exposure {
	var exposures []book.Exposure
	for _, total := range bankSystemOf(year).interbank {
		for _, s := range bankStyles() {
			lent := s.share(func(s bankStyle) float64 { return s.retail })
			borrowed := s.share(func(s bankStyle) float64 { return s.wholesale })
			exposures = append(exposures,
				book.Exposure{Lender: s.id(), Kind: total.Kind, Amount: lent * total.Amount},
				book.Exposure{Borrower: s.id(), Kind: total.Kind, Amount: borrowed * total.Amount})
		}
	}
	return exposures
}
