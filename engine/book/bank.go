package book

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/scenario"
)

// SecurityClass is a market with a price curve of its own.
type SecurityClass string

// The classes of security.
const (
	GovernmentBonds      SecurityClass = "government"
	OtherGovernmentBonds SecurityClass = "other_government"
	AgencyBonds          SecurityClass = "agency"
	AssetBacked          SecurityClass = "asset_backed"
	InvestmentGrade      SecurityClass = "investment_grade"
	HighYield            SecurityClass = "high_yield"
	Equities             SecurityClass = "equities"
)

// SecurityClasses lists every class of security.
func SecurityClasses() [7]SecurityClass {
	return [7]SecurityClass{
		GovernmentBonds, OtherGovernmentBonds, AgencyBonds, AssetBacked, InvestmentGrade, HighYield, Equities,
	}
}

// Security is a bank's holding of one class, at market value.
type Security struct {
	Class SecurityClass `json:"class"`
	Value float64       `json:"value"`
	// Duration is in years; zero for equities.
	Duration float64 `json:"duration"`
}

// The loan sectors that the bundled calibration knows. Users may add their own.
const (
	Business           = "business"
	CommercialProperty = "commercial_property"
	Mortgages          = "mortgages"
	Consumer           = "consumer"
	Cards              = "cards"
	Governments        = "governments"
	Institutions       = "institutions"
)

// Loan is a bank's lending to one sector.
type Loan struct {
	Sector  string  `json:"sector"`
	Drawn   float64 `json:"drawn"`
	Undrawn float64 `json:"undrawn"`
	// PD is the yearly default rate that the bank expects.
	PD  float64 `json:"pd"`
	LGD float64 `json:"lgd"`
}

// Income is a bank's yearly income statement before credit losses.
type Income struct {
	NetInterest float64 `json:"net_interest"`
	// Fees is non-interest, non-trading income that does not move with markets.
	Fees float64 `json:"fees"`
	// MarketFees is non-interest, non-trading income that does.
	MarketFees float64 `json:"market_fees"`
	Trading    float64 `json:"trading"`
	Expenses   float64 `json:"expenses"`
	TaxRate    float64 `json:"tax_rate"`
	Dividends  float64 `json:"dividends"`
}

// BeforeLosses returns revenue less expenses: profit before credit losses and tax.
func (i Income) BeforeLosses() float64 {
	return i.NetInterest + i.Fees + i.MarketFees + i.Trading - i.Expenses
}

// Bank is one bank's filing. Liabilities that it does not list are long-term wholesale debt.
type Bank struct {
	ID   string `json:"id"`
	Name string `json:"name,omitzero"`
	// Economy and Currency may be empty; Home gives their defaults.
	Economy  scenario.Country `json:"economy,omitzero"`
	Currency string           `json:"currency,omitzero"`

	Cash       float64    `json:"cash"`
	Securities []Security `json:"securities"`
	Loans      []Loan     `json:"loans"`
	// OtherAssets includes claims on the other banks of the book.
	OtherAssets float64 `json:"other_assets"`

	CoreDeposits float64 `json:"core_deposits"`
	// MaturingDebt is the unsecured wholesale funding that must be rolled over within the year.
	MaturingDebt float64 `json:"maturing_debt"`

	CET1  float64 `json:"cet1"`
	Tier1 float64 `json:"tier1"`
	RWA   float64 `json:"rwa"`
	// LeverageExposure is the denominator of the regulatory leverage ratio.
	LeverageExposure float64 `json:"leverage_exposure"`

	Income Income `json:"income"`
}

// Assets returns the bank's total assets.
func (b Bank) Assets() float64 {
	total := b.Cash + b.OtherAssets
	for _, s := range b.Securities {
		total += s.Value
	}
	for _, l := range b.Loans {
		total += l.Drawn
	}
	return total
}

// Check lists what is wrong with the filing.
func (b Bank) Check() Problems {
	var p Problems
	if b.ID == "" {
		p.add("id", "is empty")
	}
	p.home(b)
	p.nonNegative("cash", b.Cash)
	p.nonNegative("other_assets", b.OtherAssets)
	classes := SecurityClasses()
	for i, s := range b.Securities {
		at := fmt.Sprintf("securities[%d].", i)
		if !slices.Contains(classes[:], s.Class) {
			p.add(at+"class", fmt.Sprintf("is %q; use one of %v", s.Class, classes))
		}
		p.nonNegative(at+"value", s.Value)
		p.within(at+"duration", s.Duration, 0, 50)
	}
	for i, l := range b.Loans {
		at := fmt.Sprintf("loans[%d].", i)
		if l.Sector == "" {
			p.add(at+"sector", "is empty")
		}
		p.nonNegative(at+"drawn", l.Drawn)
		p.nonNegative(at+"undrawn", l.Undrawn)
		p.within(at+"pd", l.PD, 0, 1)
		p.within(at+"lgd", l.LGD, 0, 1)
	}
	p.nonNegative("core_deposits", b.CoreDeposits)
	p.nonNegative("maturing_debt", b.MaturingDebt)
	p.positive("cet1", b.CET1)
	p.positive("rwa", b.RWA)
	p.positive("leverage_exposure", b.LeverageExposure)
	if !(b.Tier1 >= b.CET1) {
		p.add("tier1", fmt.Sprintf("is %g, less than the CET1 of %g that it includes", b.Tier1, b.CET1))
	}
	if claims := b.CoreDeposits + b.MaturingDebt + b.Tier1; claims > b.Assets()*(1+1e-9) {
		p.add("core_deposits",
			fmt.Sprintf("with maturing debt and Tier 1 comes to %g, more than the assets of %g", claims, b.Assets()))
	}
	p.finite("income.net_interest", b.Income.NetInterest)
	p.finite("income.fees", b.Income.Fees)
	p.finite("income.market_fees", b.Income.MarketFees)
	p.finite("income.trading", b.Income.Trading)
	p.nonNegative("income.expenses", b.Income.Expenses)
	p.nonNegative("income.dividends", b.Income.Dividends)
	p.within("income.tax_rate", b.Income.TaxRate, 0, 0.9)
	return p
}

func (p *Problems) finite(field string, value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		p.add(field, fmt.Sprintf("is %g; it must be a number", value))
	}
}
