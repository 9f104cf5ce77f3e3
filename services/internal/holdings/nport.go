package holdings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

const (
	// publicAfterDays is when a quarter's report is due, and so public at the latest.
	publicAfterDays = 60
	perBasisPoint   = 1e4
	// riskTolerance is the factor by which a filing's risk figures may exceed what its positions
	// suggest, and longestFund the duration that they may give in any case, before they count as misfiled.
	riskTolerance, longestFund = 10, 30
)

// ReadFiling reads a Form N-PORT filing. Its amounts stay in US dollars.
func ReadFiling(text string) (Report, error) {
	s, filed, err := decodeSubmission(text)
	if err != nil {
		return Report{}, err
	}
	r, err := s.identify(filed)
	if err != nil {
		return r, err
	}
	netAssets := s.Fund.NetAssets.value
	if !s.Fund.NetAssets.given {
		return r, errors.New("the filing has no netAssets")
	}
	if netAssets < 1 {
		r.Final = true
		r.notef("its net assets are %g, so it is taken to have closed", netAssets)
		return r, nil
	}
	r.Months = s.Fund.months(r.AsOf.Month())

	p := &portfolio{}
	p.add(position{class: cash, value: s.Fund.Cash.value})
	for i, h := range s.Positions {
		if !h.Value.given {
			r.notef("position %d, %.40q, has no value and is left out", i+1, h.Title)
			continue
		}
		p.add(h.position(r.AsOf))
	}
	if listed := floats.Sum(p.values[:]) / netAssets; listed < 0.5 || listed > 5 {
		r.Doubts = append(r.Doubts, fmt.Sprintf("its positions and cash come to %.0f%% of its net assets", 100*listed))
	}
	r.chooseRisk(p, s.Fund.rateRisk(), netAssets)
	r.describe(p, netAssets)
	r.rate(p, r.highYieldShare(&s.Fund))
	return r, nil
}

// identify names and dates the report. A fund that is not a series of a trust goes by its registrant.
func (s *submission) identify(filed events.Date) (Report, error) {
	given := func(text string) string {
		text = strings.Join(strings.Fields(text), " ")
		if notApplicable(text) {
			return ""
		}
		return text
	}
	g := s.General
	r := Report{
		Fund: book.Fund{
			ID:       given(g.SeriesID),
			Name:     cmp.Or(given(g.Series), given(g.Registrant)),
			Currency: book.USD,
		},
		AsOf:   g.AsOf.Date,
		Amends: strings.HasSuffix(given(s.Type), "/A"),
		Final:  given(g.Final) == "Y",
	}
	if r.Fund.ID == "" && given(g.CIK) != "" {
		r.Fund.ID = "CIK" + given(g.CIK)
	}
	switch {
	case r.Fund.ID == "":
		return r, errors.New("the filing has neither a seriesId nor a regCik")
	case r.AsOf == 0:
		return r, errors.New("the filing has no repPdDate")
	}
	if filed < r.AsOf {
		filed = max(r.AsOf+publicAfterDays, s.Signed.Date)
	}
	r.Public = events.PublishedAt(schemas.Series{Frequency: schemas.Daily}, filed)
	return r, errors.Join(events.CheckName("the fund's id", r.Fund.ID),
		events.CheckName("the fund's name", r.Fund.Name))
}

var (
	publicIssuers   = []string{"UST", "USGA", "USGSE", "MUN", "NUSS"}
	moneyMarketName = regexp.MustCompile(`(?i)money market|\bcash\b|liquidity`)
)

func (h filedHolding) class() class {
	asset, issuer := strings.TrimSpace(h.Asset), strings.TrimSpace(h.Issuer)
	isPublic := slices.Contains(publicIssuers, issuer)
	switch {
	case asset == "STIV", asset == "RA", asset == "ABS-APCP":
		return cash
	case issuer == "RF" && h.isMoneyMarketFund():
		return cash
	case issuer == "RF", issuer == "PF":
		return other
	case asset == "EC", asset == "EP":
		return equity
	case isPublic && (asset == "DBT" || strings.HasPrefix(asset, "ABS-")):
		return government
	case asset == "DBT":
		return corporate
	}
	return other
}

// isMoneyMarketFund tells one by its name, or by shares that are worth a dollar each.
func (h filedHolding) isMoneyMarketFund() bool {
	return moneyMarketName.MatchString(h.Title) || math.Abs(h.Value.value/h.Balance.value-1) < 0.002
}

func (h filedHolding) position(asOf events.Date) position {
	p := position{class: h.class(), value: h.Value.value, rating: unrated}
	if strings.TrimSpace(h.Payoff) == "Short" {
		p.value = -math.Abs(p.value)
	}
	if h.Debt == nil {
		return p
	}
	if strings.TrimSpace(h.Debt.Default) == "Y" {
		p.rating = len(scenario.ByRating{}) - 1
		return p
	}
	p.years = perpetualLife
	if h.Debt.Maturity.Date != 0 {
		p.years = min(max(float64(h.Debt.Maturity.Date-asOf), 1)/daysInYear, 100)
	}
	// A balance in another currency, or one that prepays, gives no yield.
	price := 0.0
	if strings.HasPrefix(h.Asset, "ABS-") {
		p.years = min(p.years, poolLife)
	} else if h.Units == "PA" && h.Currency == book.USD && h.Balance.value != 0 {
		price = math.Abs(p.value / h.Balance.value)
	}
	if kind := strings.TrimSpace(h.Debt.Kind); kind == "Floating" || kind == "Variable" {
		p.years = min(p.years, floatingDuration)
		p.duration = p.years
		return p
	}
	p.duration = bondDuration(min(max(h.Debt.Coupon.value/100, 0), 1), p.years, price)
	return p
}

func (m byMaturity) byKeyRate() scenario.ByKeyRate {
	return scenario.ByKeyRate{m.Months3.value + m.Years1.value, m.Years5.value, m.Years10.value, m.Years30.value}
}

// size returns the loss from a unit rise at every maturity. Filers differ on its sign.
func (m byMaturity) size() float64 {
	risk := m.byKeyRate()
	return math.Abs(floats.Sum(risk[:])) * perBasisPoint
}

// rateRisk returns the loss from a unit rise in each key rate, in all currencies together.
// Some filers report a loss as positive and some as negative: the whole is taken to be a loss.
func (f *fundInfo) rateRisk() scenario.ByKeyRate {
	var risk scenario.ByKeyRate
	for _, currency := range f.Currencies {
		for k, dollars := range currency.DV01.byKeyRate() {
			risk[k] += dollars * perBasisPoint
		}
	}
	sign := math.Copysign(1, floats.Sum(risk[:]))
	for k := range risk {
		risk[k] *= sign
	}
	return risk
}

// chooseRisk puts the filing's own figures, which count its derivatives, in place of the positions'.
func (r *Report) chooseRisk(p *portfolio, filed scenario.ByKeyRate, netAssets float64) {
	stated, implied := floats.Sum(filed[:])/netAssets, floats.Sum(p.risk[:])/netAssets
	switch {
	case stated == 0 && implied != 0:
		r.notef("it files no rate risk, so its duration of %.1f years comes from its positions", implied)
	case stated > longestFund, stated > riskTolerance*max(implied, 1), stated < implied/(5*riskTolerance):
		r.notef("its filed rate risk gives a duration of %.3g years, which cannot be right;"+
			" the %.1f years of its positions are used", stated, implied)
	default:
		p.risk = filed
	}
}

// highYieldShare returns the share of the corporate bonds that gives the filing's high-yield spread risk.
func (r *Report) highYieldShare(f *fundInfo) float64 {
	fund := r.Fund
	high, all := f.HighYield.size(), f.HighYield.size()+f.InvestmentGrade.size()
	modelled := fund.Duration * fund.Allocation.Corporate * f.NetAssets.value
	if fund.Allocation.Corporate == 0 {
		return 0
	}
	if all == 0 {
		share := highYieldByName(fund.Name)
		r.notef("it files no spread risk, so by its name its corporate bonds are taken as %s", gradeName(share))
		return share
	}
	// The filed total also covers mortgage pools and sovereigns, so it may exceed the corporate bonds'.
	if modelled > 0 && all/f.NetAssets.value < longestFund {
		all = min(all, modelled)
	}
	return min(high/all, 1)
}

func gradeName(share float64) string {
	if share > 0 {
		return "high yield"
	}
	return "investment grade"
}

// months returns the three months to the last, oldest first. A month's opening assets are worked back
// from its closing ones; distributions that were reinvested are part of the return, not of the flow.
func (f *fundInfo) months(last int) []Month {
	flows := [...]flow{f.FirstFlow, f.SecondFlow, f.ThirdFlow}
	months := make([]Month, len(flows))
	assets := f.NetAssets.value
	for i, filed := range slices.Backward(flows[:]) {
		m := &months[i]
		m.Index = last - len(flows) + 1 + i
		m.Return, m.HasReturn = f.medianReturn(i)
		// Filers differ on the sign of redemptions.
		net := math.Abs(filed.Sales.value) - math.Abs(filed.Redemptions.value)
		assets = (assets - net) / (1 + m.Return)
		if !(assets > 0) {
			// The fund opened in this month.
			return months[i:]
		}
		m.Flow = round(net / assets)
		m.HasFlow = filed.Sales.given || filed.Redemptions.given
	}
	return months
}

// medianReturn returns the middle of the share classes' returns, which differ only by their fees.
func (f *fundInfo) medianReturn(month int) (float64, bool) {
	var returns []float64
	for _, c := range f.Classes {
		if r := [...]number{c.First, c.Second, c.Third}[month]; r.given && r.value > -100 {
			returns = append(returns, r.value/100)
		}
	}
	if len(returns) == 0 {
		return 0, false
	}
	slices.Sort(returns)
	return stat.Quantile(0.5, stat.Empirical, returns, nil), true
}
