package panel

import (
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/fdic"
)

// billion is USD 1 billion in the filings' thousands.
const billion = 1e6

// Bank is one filing with its gaps filled, and what the bank's earlier filings add.
type Bank struct {
	ID      string       `json:"id"`
	Name    string       `json:"name"`
	Quarter fdic.Quarter `json:"quarter"`

	Assets float64 `json:"assets"`
	// Cash includes repos lent beyond repos borrowed.
	Cash       float64  `json:"cash"`
	Trading    float64  `json:"trading"`
	Securities float64  `json:"securities"`
	Loans      BySector `json:"loans"`
	// FairValue is nil unless the securities' cost and fair value were filed.
	FairValue *FairValue `json:"fair_value,omitzero"`
	// Past holds the holdings of the quarters just before, oldest first.
	Past []Holdings `json:"past,omitempty"`

	// NonAccrual loans no longer earn interest. PastDue ones are late by 30 days or more, and do.
	NonAccrual float64 `json:"non_accrual"`
	PastDue    float64 `json:"past_due"`
	Reserves   float64 `json:"reserves"`
	// Foreclosed is property taken from borrowers.
	Foreclosed float64 `json:"foreclosed"`

	Deposits  float64 `json:"deposits"`
	Uninsured float64 `json:"uninsured"`
	// Borrowed is the liabilities other than deposits.
	Borrowed float64 `json:"borrowed"`

	// Capital is CET1, or Tier 1 where that is not filed.
	Capital float64 `json:"capital"`
	RWA     float64 `json:"rwa"`

	Record   Record   `json:"record"`
	Standing Standing `json:"standing"`
	Assumed  Gaps     `json:"assumed,omitzero"`
}

// FairValue is what a filing says of its securities' worth. A loss is positive.
type FairValue struct {
	Cost float64 `json:"cost"`
	// Loss is cost less fair value, and AvailableLoss the part on securities available for sale.
	Loss          float64 `json:"loss"`
	AvailableLoss float64 `json:"available_loss"`
}

// Holdings is the size of a bank's fixed-income books in one quarter.
type Holdings struct {
	Securities float64 `json:"securities"`
	Loans      float64 `json:"loans"`
}

// CapitalRatio returns capital over risk-weighted assets.
func (b *Bank) CapitalRatio() float64 { return b.Capital / b.RWA }

// Gaps is a set of the things that a bank did not file.
type Gaps uint8

// The gaps that an assumption fills.
const (
	NoTier1 Gaps = 1 << iota
	NoRWA
	NoUninsured
	NoIncome
	NoLoanMix
	NoLoanQuality
	NoBalances
	// NoNewFiling marks a bank carried over from the quarter before.
	NoNewFiling
)

// AllGaps lists the gaps one by one.
func AllGaps() []Gaps {
	return []Gaps{NoTier1, NoRWA, NoUninsured, NoIncome, NoLoanMix, NoLoanQuality, NoBalances, NoNewFiling}
}

// String says what a single gap is, and what fills it.
func (g Gaps) String() string {
	switch g {
	case NoTier1:
		return "no Tier 1 capital, so equity less intangibles stands in"
	case NoRWA:
		return "no usable risk-based ratio, so standard risk weights stand in"
	case NoUninsured:
		return "no uninsured deposits, so an assumed share stands in"
	case NoIncome:
		return "no income, so an assumed return stands in"
	case NoLoanMix:
		return "only some types of loan, so the rest count as other loans"
	case NoLoanQuality:
		return "no non-current loans, so its loans count as average"
	case NoBalances:
		return "no figure for cash, securities or reserves, so that one counts as zero"
	case NoNewFiling:
		return "nothing yet for the newest quarter, so the one before stands in"
	}
	return fmt.Sprintf("gaps %#b", uint8(g))
}

// The reasons why a filing cannot be modelled.
var (
	ErrNoAssets = errors.New("files no assets")
	// ErrNoCapital is usual for the branches of foreign banks.
	ErrNoCapital = errors.New("files no capital")
	ErrNoLoans   = errors.New("files no figure for loans")
	ErrOutOfLine = errors.New("files loans, securities, deposits or capital far beyond its assets")
)

// amounts reads a filing in USD billions.
type amounts struct{ *fdic.Filing }

func (a amounts) signed(field fdic.Field) float64 { return a.Value(field) / billion }

// of reads a balance. A few are filed slightly below zero, through netting.
func (a amounts) of(field fdic.Field) float64 { return max(0, a.signed(field)) }

// newBank reads the balance sheet of one filing.
func newBank(p *GapParams, quarter fdic.Quarter, filing *fdic.Filing) (Bank, error) {
	a := amounts{filing}
	b := Bank{
		Name:       filing.Name,
		Quarter:    quarter,
		Assets:     a.of(fdic.Assets),
		Cash:       a.of(fdic.Cash) + max(0, a.of(fdic.ReposLent)-a.of(fdic.ReposBorrowed)),
		Trading:    a.of(fdic.TradingAssets),
		Securities: a.of(fdic.Securities),
		NonAccrual: max(0, a.of(fdic.NonCurrent)-a.of(fdic.PastDue90)),
		PastDue:    a.of(fdic.PastDue30) + a.of(fdic.PastDue90),
		Reserves:   a.of(fdic.Reserves),
		Foreclosed: a.of(fdic.Foreclosed),
		Deposits:   a.of(fdic.Deposits),
	}
	if b.Assets == 0 {
		return b, ErrNoAssets
	}
	if err := b.readCapital(a); err != nil {
		return b, err
	}
	if err := b.readLoans(a); err != nil {
		return b, err
	}
	// Gross loans may pass assets by their reserves, and deposits by a failing bank's deficit.
	const outOfLine = 2
	if max(b.Loans.Sum(), b.Securities, b.Deposits, math.Abs(b.Capital)) > outOfLine*b.Assets {
		return b, ErrOutOfLine
	}
	b.Borrowed = max(0, b.Assets-b.Deposits-max(b.Capital, a.signed(fdic.Equity)))
	if !a.Has(fdic.NonCurrent) {
		b.Assumed |= NoLoanQuality
	}
	if !a.Has(fdic.Cash, fdic.Securities, fdic.Reserves) {
		b.Assumed |= NoBalances
	}
	b.readRWA(p, a)
	b.readUninsured(p, a)
	return b, nil
}

// readCapital takes zero as not filed: the service gives that for CET1 before it existed.
func (b *Bank) readCapital(a amounts) error {
	switch {
	case a.Value(fdic.CET1) != 0:
		b.Capital = a.signed(fdic.CET1)
	case a.Value(fdic.Tier1) != 0:
		b.Capital = a.signed(fdic.Tier1)
	case a.Value(fdic.Equity) != 0:
		b.Capital = a.signed(fdic.Equity) - a.of(fdic.Intangibles)
		b.Assumed |= NoTier1
	default:
		return ErrNoCapital
	}
	return nil
}

var loanTypes = []fdic.Field{
	fdic.BusinessLoans, fdic.ConstructionLoans, fdic.MultifamilyLoans, fdic.NonResidentialLoans,
	fdic.HomeLoans, fdic.ConsumerLoans, fdic.CardLoans,
}

func (b *Bank) readLoans(a amounts) error {
	b.Loans = BySector{
		Business:           a.of(fdic.BusinessLoans),
		Construction:       a.of(fdic.ConstructionLoans),
		CommercialProperty: a.of(fdic.MultifamilyLoans) + a.of(fdic.NonResidentialLoans),
		Mortgages:          a.of(fdic.HomeLoans),
		Cards:              a.of(fdic.CardLoans),
		Consumer:           max(0, a.of(fdic.ConsumerLoans)-a.of(fdic.CardLoans)),
	}
	if !a.Has(loanTypes...) {
		b.Assumed |= NoLoanMix
	}
	listed, total := b.Loans.Sum(), a.of(fdic.Loans)
	switch {
	case !a.Has(fdic.Loans) && listed == 0:
		return ErrNoLoans
	case !a.Has(fdic.Loans):
	case listed <= total:
		b.Loans[OtherLoans] = total - listed
	default:
		// The types are filed before unearned income is taken off.
		for s := range b.Loans {
			b.Loans[s] *= total / listed
		}
	}
	return nil
}

func (b *Bank) readRWA(p *GapParams, a amounts) {
	// Trust banks reach a hundredth of a per cent, and card banks that securitise several times.
	const leastDensity, mostDensity = 1e-4, 20
	fromRatio := 100 * (a.signed(fdic.Tier1) + a.signed(fdic.Tier2)) / a.Value(fdic.TotalRatio)
	if !a.Has(fdic.Tier1, fdic.Tier2) {
		fromRatio = 0
	}
	for _, filed := range [...]float64{a.signed(fdic.RWA), fromRatio} {
		if filed >= leastDensity*b.Assets && filed <= mostDensity*b.Assets {
			b.RWA = filed
			return
		}
	}
	weights := p.RiskWeights.BySector()
	other := b.Assets - b.Loans.Sum() - b.Securities - b.Cash - a.of(fdic.Intangibles)
	// Card lines can be cancelled at any time, and carry no weight.
	undrawn := max(0, a.of(fdic.Undrawn)-a.of(fdic.UndrawnCards))
	b.RWA = b.Loans.dot(&weights) + p.SecuritiesWeight*b.Securities +
		p.OtherAssetWeight*max(0, other) + p.UndrawnWeight*min(undrawn, b.Assets)
	b.RWA = max(b.RWA, leastDensity*b.Assets)
	b.Assumed |= NoRWA
}

// readUninsured takes zero as not filed: only banks over USD 1 billion must file either field.
func (b *Bank) readUninsured(p *GapParams, a amounts) {
	switch {
	case a.of(fdic.UninsuredDeposits) > 0:
		b.Uninsured = a.of(fdic.UninsuredDeposits)
	case a.Value(fdic.InsuredPercent) > 0 || b.Deposits == 0:
		b.Uninsured = b.Deposits * max(0, 1-a.Value(fdic.InsuredPercent)/100)
	case a.Has(fdic.CoreDeposits):
		// Brokered deposits are sold in pieces that are fully insured.
		core := a.of(fdic.CoreDeposits)
		large := max(0, b.Deposits-core-a.of(fdic.BrokeredDeposits))
		b.Uninsured = large + p.UninsuredCoreShare*core
		b.Assumed |= NoUninsured
	default:
		b.Uninsured = p.UninsuredShare * b.Deposits
		b.Assumed |= NoUninsured
	}
	if !a.Has(fdic.Deposits) {
		b.Deposits = max(0, b.Assets-b.Capital)
		b.Uninsured = p.UninsuredShare * b.Deposits
		b.Assumed |= NoUninsured
	}
	b.Uninsured = min(b.Uninsured, b.Deposits)
}

// fairValue returns the securities whose cost and fair value were both filed, or nil for none.
func fairValue(a amounts) *FairValue {
	var value FairValue
	if a.Has(fdic.HeldCost, fdic.HeldFairValue) && a.of(fdic.HeldFairValue) > 0 {
		value.Cost = a.of(fdic.HeldCost)
		value.Loss = value.Cost - a.of(fdic.HeldFairValue)
	}
	if a.Has(fdic.AvailableCost, fdic.AvailableFairValue) && a.of(fdic.AvailableCost) > 0 {
		value.AvailableLoss = a.of(fdic.AvailableCost) - a.of(fdic.AvailableFairValue)
		value.Cost += a.of(fdic.AvailableCost)
		value.Loss += value.AvailableLoss
	}
	if value.Cost == 0 || value.Cost > 2*a.of(fdic.Assets) {
		return nil
	}
	return &value
}
