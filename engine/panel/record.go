package panel

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/fdic"
)

const (
	// recentQuarters and longQuarters are the spans of a bank's record.
	recentQuarters, longQuarters = 4, 12
	// pastQuarters is how far back a bank's holdings are kept, to date its purchases.
	pastQuarters = 20
)

// Record is a bank's yearly flows over its last four quarters, as shares of its assets, so
// that they grow with a merger.
type Record struct {
	// Income is before provisions, tax and write-downs of goodwill.
	Income float64 `json:"income"`
	// LongIncome is the same over three years, and PeerIncome the median bank's Income.
	LongIncome float64 `json:"long_income"`
	PeerIncome float64 `json:"peer_income"`
	// Revenue is net interest income and Fees, which is all other income.
	Revenue   float64 `json:"revenue"`
	Fees      float64 `json:"fees"`
	Dividends float64 `json:"dividends"`
	// ChargeOffs is net of recoveries, and a share of loans.
	ChargeOffs float64 `json:"charge_offs"`
}

// flows is one quarter at a yearly rate: charge-offs over loans, and the rest over assets.
// NaN is unknown.
type flows struct {
	income, fees, expenses, netIncome, dividends, chargeOffs float64
}

var unknownFlows = flows{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}

// yearToDate returns a flow in USD billions, or NaN if it was not filed.
func (a amounts) yearToDate(field fdic.Field) float64 {
	if !a.Has(field) {
		return math.NaN()
	}
	return a.signed(field)
}

// newFlows turns the amounts of a period into yearly rates.
func newFlows(amount func(fdic.Field) float64, quarters int, assets, loans float64) flows {
	yearly := 4 / float64(quarters)
	revenue := amount(fdic.InterestIncome) - amount(fdic.InterestExpense) + amount(fdic.OtherIncome)
	f := flows{
		income:     yearly * (revenue - amount(fdic.OtherExpense)) / assets,
		fees:       yearly * amount(fdic.OtherIncome) / assets,
		expenses:   yearly * amount(fdic.OtherExpense) / assets,
		netIncome:  yearly * amount(fdic.NetIncome) / assets,
		dividends:  yearly * amount(fdic.Dividends) / assets,
		chargeOffs: math.NaN(),
	}
	if loans > 0 {
		f.chargeOffs = yearly * amount(fdic.NetChargeOffs) / loans
	}
	return f
}

// track follows one bank from filing to filing.
type track struct {
	filing *fdic.Filing
	bank   Bank
	// quarters holds the flows of up to longQuarters, oldest first.
	quarters []flows
	past     []Holdings
	// observations is what estimation needs of each filing.
	observations []observation
}

// add takes the bank's next filing. It returns the flows of that quarter alone, which are
// unknown after a gap or a merger.
func (t *track) add(p *GapParams, filing *fdic.Filing, bank Bank) flows {
	elapsed := int(bank.Quarter - t.bank.Quarter)
	if t.filing == nil || elapsed > recentQuarters {
		t.quarters, t.past = nil, nil
	} else {
		before := Holdings{t.bank.Securities, t.bank.Loans.Sum()}
		t.past = lastOf(append(t.past, slices.Repeat([]Holdings{before}, elapsed)...), pastQuarters)
	}
	follows := t.filing != nil && elapsed == 1
	quarter := unknownFlows
	if follows && !t.restructured(p, filing, &bank) {
		quarter = t.difference(filing, &bank)
		t.quarters = append(t.quarters, quarter)
	} else if !follows || len(t.quarters) == 0 {
		t.quarters = append(t.quarters, averageQuarters(filing, &bank, elapsed)...)
	}
	t.quarters = lastOf(t.quarters, longQuarters)
	t.filing, t.bank = filing, bank
	t.bank.Record = t.record(p)
	return quarter
}

func lastOf[T any](values []T, n int) []T { return values[max(0, len(values)-n):] }

// restructured reports a merger, a sale or a change of owner. Each can restate or restart the
// year-to-date figures, so the quarter's difference means nothing.
func (t *track) restructured(p *GapParams, filing *fdic.Filing, bank *Bank) bool {
	growth := max(bank.Assets/t.bank.Assets, t.bank.Assets/bank.Assets) - 1
	restarted := bank.Quarter.OfYear() > 1 &&
		filing.Value(fdic.InterestIncome) < t.filing.Value(fdic.InterestIncome)
	return growth > p.MergerGrowth || restarted
}

// difference returns a quarter's flows from its filing and the one before.
func (t *track) difference(filing *fdic.Filing, bank *Bank) flows {
	now, before := amounts{filing}, amounts{t.filing}
	inQuarter := func(field fdic.Field) float64 {
		if bank.Quarter.OfYear() == 1 {
			return now.yearToDate(field)
		}
		return now.yearToDate(field) - before.yearToDate(field)
	}
	assets := (bank.Assets + t.bank.Assets) / 2
	loans := (bank.Loans.Sum() + t.bank.Loans.Sum()) / 2
	f := newFlows(inQuarter, 1, assets, loans)
	if math.IsNaN(f.chargeOffs) && loans > 0 && now.Has(fdic.Reserves) && before.Has(fdic.Reserves) {
		// What was provided and did not stay in reserves was charged off.
		f.chargeOffs = 4 * (inQuarter(fdic.Provisions) - (bank.Reserves - t.bank.Reserves)) / loans
	}
	// Goodwill is already deducted from capital, and its write-down does not recur.
	writtenDown := 4 * (before.of(fdic.Intangibles) - now.of(fdic.Intangibles)) / assets
	usual := meanOf(t.quarters, recentQuarters, func(f flows) float64 { return f.expenses })
	if addBack := min(writtenDown, f.expenses-usual); addBack > 0 {
		f.income += addBack
		f.expenses -= addBack
	}
	return f
}

// averageQuarters spreads year-to-date figures evenly over the quarters not yet seen.
// Provisions stand in for charge-offs that were not filed.
func averageQuarters(filing *fdic.Filing, bank *Bank, unseen int) []flows {
	a, quarters, loans := amounts{filing}, bank.Quarter.OfYear(), bank.Loans.Sum()
	f := newFlows(a.yearToDate, quarters, bank.Assets, loans)
	if math.IsNaN(f.chargeOffs) && loans > 0 {
		f.chargeOffs = 4 / float64(quarters) * a.yearToDate(fdic.Provisions) / loans
	}
	return slices.Repeat([]flows{f}, min(quarters, unseen))
}

// meanOf returns the mean of the known values among the last n quarters, or NaN.
func meanOf(quarters []flows, n int, of func(flows) float64) float64 {
	total, count := 0.0, 0.0
	for _, quarter := range lastOf(quarters, n) {
		if value := of(quarter); !math.IsNaN(value) {
			total += value
			count++
		}
	}
	return total / count
}

func known(value, otherwise float64) float64 {
	if math.IsNaN(value) {
		return otherwise
	}
	return value
}

// record sums up the bank's quarters. ChargeOffs stays NaN if unknown, for compare to settle.
func (t *track) record(p *GapParams) Record {
	recent := func(of func(flows) float64) float64 { return meanOf(t.quarters, recentQuarters, of) }
	income := func(f flows) float64 { return f.income }
	r := Record{
		Income:     recent(income),
		Fees:       max(0, known(recent(func(f flows) float64 { return f.fees }), 0)),
		Revenue:    max(0, known(recent(func(f flows) float64 { return f.income + f.expenses }), 0)),
		ChargeOffs: recent(func(f flows) float64 { return f.chargeOffs }),
	}
	if math.IsNaN(r.Income) {
		r.Income = p.Income
		t.bank.Assumed |= NoIncome
	}
	r.LongIncome = known(meanOf(t.quarters, longQuarters, income), r.Income)
	profit := max(0, known(recent(func(f flows) float64 { return f.netIncome }), r.Income/2))
	paid := known(recent(func(f flows) float64 { return f.dividends }), p.Payout*profit)
	r.Dividends = min(max(0, paid), p.MostPayout*profit)
	return r
}
