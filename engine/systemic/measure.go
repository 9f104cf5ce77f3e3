package systemic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
)

const tradingDays = 252

// system is the entity of a refusal that is about no one firm.
const system = "system"

// Today is what one day's measures are made from.
type Today struct {
	// Panel ends today, and holds the firms that still trade.
	Panel Panel
	// Balances follows Panel.Firms.
	Balances []Balance
	// Fits has seen all but the panel's last NewDays. If it is nil, only the measures
	// that need no estimation are given.
	Fits    *Fits
	NewDays int
}

// Result is one day's measures. A measure that the data do not allow is nil.
type Result struct {
	Firms []Measures `json:"firms"`
	// SRISK sums the firms' shortfalls; a surplus offsets nothing.
	SRISK *float64 `json:"srisk,omitzero"`
	// SRISKToCapital is SRISK over the capital ratio times those firms' debt, the most it can be.
	SRISKToCapital  *float64       `json:"srisk_to_capital,omitzero"`
	Connectedness   *Connectedness `json:"connectedness,omitzero"`
	AbsorptionRatio *float64       `json:"absorption_ratio,omitzero"`
	Refused         []Refusal      `json:"refused,omitempty"`
	// Unsettled lists the entities whose estimation stopped at its limit.
	Unsettled []string `json:"unsettled,omitempty"`
}

// Measures is one firm's part in systemic risk. Losses are positive fractions.
type Measures struct {
	ID string `json:"id"`
	// MES is the mean loss on the index's worst days.
	MES *float64 `json:"mes,omitzero"`
	// Exposure is present once the firm has been estimated.
	Exposure   *Exposure `json:"exposure,omitzero"`
	DeltaCoVaR *float64  `json:"delta_covar,omitzero"`
	// Shortfall needs a market value and liabilities as well.
	Shortfall *Shortfall `json:"shortfall,omitzero"`
}

// Exposure is how a firm is expected to move with the index on the next day.
type Exposure struct {
	// Volatility is a fraction a year.
	Volatility  float64 `json:"volatility"`
	Correlation float64 `json:"correlation"`
	Beta        float64 `json:"beta"`
	LRMES       float64 `json:"lrmes"`
}

// Shortfall is a firm's lack of capital in a crisis.
type Shortfall struct {
	SRISK float64 `json:"srisk"`
	// Share is of the system's SRISK.
	Share float64 `json:"share"`
	// Leverage is debt plus market value, over market value.
	Leverage float64 `json:"leverage"`
}

// Refusal says why an entity lacks a measure.
type Refusal = book.Refusal

func (r *Result) refuse(entity, format string, args ...any) {
	r.Refused = append(r.Refused, Refusal{Entity: entity, Reason: fmt.Sprintf(format, args...)})
}

// Measure returns every measure for the panel's last day.
func (p Params) Measure(today Today) Result {
	result := p.MeasureFirms(today)
	if today.Panel.Days() >= p.MinDays {
		p.addJoint(&result, today)
	}
	return result
}

// MeasureFirms is Measure without connectedness and the absorption ratio, whose cost grows
// faster than the number of firms.
func (p Params) MeasureFirms(today Today) Result {
	var result Result
	if days := today.Panel.Days(); days < p.MinDays {
		result.refuse(system, "the index has %d daily returns; the measures need %d", days, p.MinDays)
		return result
	}
	year := today.Panel.last(p.MESDays)
	worst := worstDays(year.Index, p.Tail)
	for _, firm := range year.Firms {
		m := Measures{ID: firm.ID}
		if loss, ok := meanLoss(firm.Values, worst); ok {
			m.MES = &loss
		} else {
			result.refuse(firm.ID, "there is no MES, as too many of the index's worst days lack a return")
		}
		result.Firms = append(result.Firms, m)
	}
	if today.Fits != nil {
		p.addFitted(&result, today)
		p.addShortfalls(&result, today.Balances)
	}
	return result
}

// addFitted runs the filters over the days since the estimation.
func (p Params) addFitted(result *Result, today Today) {
	recent, index := today.Panel.last(today.NewDays), today.Fits.Index
	shocks := make([]float64, recent.Days())
	for t, r := range recent.Index {
		shocks[t] = index.Update(r)
	}
	if !(FirmFit{GARCH: index}).converged() {
		result.Unsettled = append(result.Unsettled, system)
	}
	state, stateErr := stateToday(today.Panel, today.Fits.State)
	if stateErr != nil {
		result.refuse(system, "%v", stateErr)
	}
	for i, firm := range recent.Firms {
		fit, ok := today.Fits.Firms[firm.ID]
		if !ok {
			result.refuse(firm.ID, "it was not in the last estimation")
			continue
		}
		if fit.Err != nil {
			result.refuse(firm.ID, "%v", fit.Err)
			continue
		}
		if !fit.converged() {
			result.Unsettled = append(result.Unsettled, firm.ID)
		}
		for t, r := range firm.Values {
			fit.DCC.Update(fit.GARCH.Update(r), shocks[t])
		}
		correlation := fit.DCC.Correlation()
		beta := correlation * math.Sqrt(fit.GARCH.Variance/index.Variance)
		volatility := math.Sqrt(tradingDays * fit.GARCH.Variance)
		result.Firms[i].Exposure = &Exposure{volatility, correlation, beta, p.LRMES(beta)}
		if fit.CoVaRErr != nil {
			result.refuse(firm.ID, "%v", fit.CoVaRErr)
		} else if stateErr == nil {
			result.Firms[i].DeltaCoVaR = new(fit.CoVaR.Delta(state))
		}
	}
}

func (p Params) addShortfalls(result *Result, balances []Balance) {
	var total, debt float64
	for i, b := range balances {
		m := &result.Firms[i]
		if m.Exposure == nil || b.MarketValue <= 0 || b.Liabilities <= 0 {
			continue
		}
		m.Shortfall = &Shortfall{SRISK: p.SRISK(b, m.Exposure.LRMES), Leverage: 1 + p.Debt(b)/b.MarketValue}
		total += max(m.Shortfall.SRISK, 0)
		debt += p.Debt(b)
	}
	if debt == 0 {
		return
	}
	result.SRISK, result.SRISKToCapital = &total, new(total/(p.CapitalRatio*debt))
	for _, m := range result.Firms {
		if m.Shortfall != nil && m.Shortfall.SRISK > 0 {
			m.Shortfall.Share = m.Shortfall.SRISK / total
		}
	}
}

func (p Params) addJoint(result *Result, today Today) {
	ratio, err := p.Absorption.Ratio(nearlyComplete(today.Panel.last(p.Absorption.WindowDays).Firms))
	if err != nil {
		result.refuse(system, "there is no absorption ratio: %v", err)
	} else {
		result.AbsorptionRatio = &ratio
	}

	firms := nearlyComplete(today.Panel.last(p.Connectedness.WindowDays).Firms)
	if most := p.Connectedness.MaxFirms; len(firms) > most {
		size := make(map[string]float64, len(today.Balances))
		for i, b := range today.Balances {
			size[today.Panel.Firms[i].ID] = b.MarketValue
		}
		slices.SortStableFunc(firms, func(a, b Series) int { return cmp.Compare(size[b.ID], size[a.ID]) })
		result.refuse(system, "connectedness covers the largest %d of %d firms", most, len(firms))
		firms = firms[:most]
	}
	result.Connectedness, err = p.Connectedness.Decompose(firms)
	if err != nil {
		result.refuse(system, "there is no connectedness: %v", err)
	}
}
