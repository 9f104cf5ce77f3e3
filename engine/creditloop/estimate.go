package creditloop

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/regress"
)

// Blocks is the three estimated blocks.
type Blocks struct {
	Macro []Equation `json:"macro"`
	// Defaults is in log odds.
	Defaults Panel `json:"defaults"`
	Lending  Panel `json:"lending"`
	// Credit holds total credit growth in the last quarters of history.
	Credit []float64 `json:"credit"`
}

// Equation is one variable of the macro block.
type Equation struct {
	Name     string  `json:"name"`
	Constant float64 `json:"constant"`
	// OnMacro[l][k] multiplies variable k at lag l+1, and OnCredit[l] credit growth at lag l+1.
	OnMacro  [][]float64 `json:"on_macro"`
	OnCredit []float64   `json:"on_credit"`
	// CreditEffect is the sum of OnCredit.
	CreditEffect       float64 `json:"credit_effect"`
	CreditEffectStdErr float64 `json:"credit_effect_std_err"`
	// OnGDPShock is the same-quarter response to a unit shock to GDP growth, which is ordered first.
	OnGDPShock float64 `json:"on_gdp_shock"`
	// Recent holds the last quarters of history.
	Recent []float64 `json:"recent"`
}

// Panel is a dynamic panel with a fixed effect for each unit.
type Panel struct {
	Members     []Member `json:"members"`
	Persistence float64  `json:"persistence"`
	// OnMacro[l][k] multiplies variable k at lag FirstLag + l.
	FirstLag int         `json:"first_lag"`
	OnMacro  [][]float64 `json:"on_macro"`
	// OnControl multiplies the unit's own variable. Unless ControlEstimated, it is a judgement.
	OnControl        float64 `json:"on_control"`
	ControlEstimated bool    `json:"control_estimated"`
}

// Member is one unit's fixed effect and where it stands.
type Member struct {
	Name   string  `json:"name"`
	Effect float64 `json:"effect"`
	Last   float64 `json:"last"`
	// Mean is over the sample, in the unit's own scale and not in log odds.
	Mean float64 `json:"mean"`
}

// Estimate fits the blocks by least squares. Units that cannot be used are refused and the rest go on.
func (p Params) Estimate(history History) (Blocks, []Refusal, error) {
	h, refused, err := p.prepare(history)
	if err != nil {
		return Blocks{}, refused, err
	}
	blocks := Blocks{Credit: last(h.Credit, p.Lags)}
	if blocks.Macro, err = fitMacro(h, p.Lags); err != nil {
		return blocks, refused, fmt.Errorf("macro block: %w", err)
	}
	if blocks.Defaults, err = fitPanel(h.Defaults, logOdds, h.Macro, 0, 0); err != nil {
		return blocks, refused, fmt.Errorf("default-rate block: %w", err)
	}
	if blocks.Lending, err = fitPanel(h.Lending, func(x float64) float64 { return x }, h.Macro, 1, p.Lags); err != nil {
		return blocks, refused, fmt.Errorf("lending block: %w", err)
	}
	if !blocks.Lending.ControlEstimated {
		blocks.Lending.OnControl = p.CapitalResponse
	}
	return blocks, refused, nil
}

func logOdds(rate float64) float64 { return math.Log(rate / (1 - rate)) }

// lagged returns the last n values as they stood lag quarters earlier.
func lagged(name string, values []float64, n, lag int) regress.Column {
	return regress.Column{Name: fmt.Sprintf("%s at lag %d", name, lag), Values: values[len(values)-lag-n:][:n]}
}

func macroColumns(macro []Series, n, firstLag, lastLag int) []regress.Column {
	var columns []regress.Column
	for lag := firstLag; lag <= lastLag; lag++ {
		for _, s := range macro {
			columns = append(columns, lagged(s.Name, s.Values, n, lag))
		}
	}
	return columns
}

func fitMacro(h History, lags int) ([]Equation, error) {
	n, k := len(h.Credit)-lags, len(h.Macro)
	columns := append(macroColumns(h.Macro, n, 1, lags), regress.Constant(n))
	// With each later lag written as its difference from the first, the first's
	// coefficient is the sum of them all, and comes with its standard error.
	first := lagged("credit", h.Credit, n, 1)
	columns = append(columns, first)
	for lag := 2; lag <= lags; lag++ {
		column := lagged("credit", h.Credit, n, lag)
		column.Values = floats.SubTo(make([]float64, n), column.Values, first.Values)
		columns = append(columns, column)
	}
	var (
		equations []Equation
		gdpShocks []float64
	)
	for i, s := range h.Macro {
		fit, err := regress.OLS(regress.Column{Name: s.Name, Values: last(s.Values, n)}, columns...)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			gdpShocks = fit.Residuals
		}
		at := lags*k + 1
		onCredit := slices.Clone(fit.Coef[at:])
		onCredit[0] -= floats.Sum(onCredit[1:])
		equations = append(equations, Equation{
			Name: s.Name, Constant: fit.Coef[at-1], OnMacro: slices.Collect(slices.Chunk(fit.Coef[:at-1], k)),
			OnCredit:     onCredit,
			CreditEffect: fit.Coef[at], CreditEffectStdErr: fit.StdErr[at],
			OnGDPShock: floats.Dot(fit.Residuals, gdpShocks) / max(floats.Dot(gdpShocks, gdpShocks),
				math.SmallestNonzeroFloat64),
			Recent: last(s.Values, lags),
		})
	}
	return equations, nil
}

// fitPanel is the within estimator: least squares on each unit's deviations from its own means.
func fitPanel(units []Unit, transform func(float64) float64, macro []Series, firstLag, lastLag int) (Panel, error) {
	if len(units) == 0 {
		return Panel{}, errors.New("it has no usable series")
	}
	panel := Panel{FirstLag: firstLag, ControlEstimated: !slices.ContainsFunc(units, func(u Unit) bool {
		return len(u.Control) == 0
	})}
	var (
		pooled []regress.Column // the dependent variable, then the regressors
		means  [][]float64
	)
	for _, u := range units {
		values, n := make([]float64, len(u.Values)), len(u.Values)-max(1, lastLag)
		for t, value := range u.Values {
			values[t] = transform(value)
		}
		columns := []regress.Column{{Name: "the panel", Values: last(values, n)}, lagged("the panel", values, n, 1)}
		columns = append(columns, macroColumns(macro, n, firstLag, lastLag)...)
		if panel.ControlEstimated {
			columns = append(columns, lagged("the control", u.Control, n, 1))
		}
		if pooled == nil {
			pooled = make([]regress.Column, len(columns))
		}
		mean := make([]float64, len(columns))
		for j, column := range columns {
			mean[j], pooled[j].Name = stat.Mean(column.Values, nil), column.Name
			pooled[j].Values = append(pooled[j].Values, column.Values...)
			floats.AddConst(-mean[j], last(pooled[j].Values, n))
		}
		means = append(means, mean)
		panel.Members = append(panel.Members, Member{
			Name: u.Name,
			Last: values[len(values)-1],
			Mean: stat.Mean(u.Values, nil),
		})
	}
	fit, err := regress.OLS(pooled[0], pooled[1:]...)
	if err != nil {
		return panel, err
	}
	panel.Persistence = fit.Coef[0]
	panel.OnMacro = slices.Collect(slices.Chunk(fit.Coef[1:][:(lastLag-firstLag+1)*len(macro)], len(macro)))
	if panel.ControlEstimated {
		panel.OnControl = fit.Coef[len(fit.Coef)-1]
	}
	for i, mean := range means {
		panel.Members[i].Effect = mean[0] - floats.Dot(fit.Coef, mean[1:])
	}
	return panel, nil
}

// member returns the first of the names that the panel has, or else the average member.
func (p Panel) member(names ...string) (m Member, found bool) {
	for _, name := range names {
		if i := slices.IndexFunc(p.Members, func(m Member) bool { return m.Name == name }); i >= 0 {
			return p.Members[i], true
		}
	}
	for _, other := range p.Members {
		n := float64(len(p.Members))
		m.Effect += other.Effect / n
		m.Last += other.Last / n
	}
	return m, false
}

// next steps one unit. macro holds a row for each quarter up to the new one.
func (p Panel) next(effect, previous, control float64, macro [][]float64) float64 {
	value := effect + p.Persistence*previous + p.OnControl*control
	for l, coefficients := range p.OnMacro {
		value += floats.Dot(coefficients, macro[len(macro)-1-p.FirstLag-l])
	}
	return value
}
