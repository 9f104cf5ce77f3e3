package systemic

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/solve"
)

// Fits is one estimation: the parameters, and the filters as they stood after its last day.
type Fits struct {
	Index GARCH
	// State names the variables that ΔCoVaR is conditioned on.
	State []string
	// Firms is by id.
	Firms map[string]FirmFit
}

// FirmFit is one firm's part of an estimation.
type FirmFit struct {
	GARCH GARCH
	DCC   DCC
	CoVaR CoVaR
	// Err says why there is no fit at all, and CoVaRErr why there is no CoVaR.
	Err, CoVaRErr error
}

func (f FirmFit) converged() bool {
	return max(f.GARCH.Status, f.DCC.Status, f.CoVaR.Status) == solve.Converged
}

// Estimate fits every firm on the panel's last WindowDays. Each search starts from last, unless
// that is nil. A firm that cannot be fitted says why in its FirmFit, and the others go on.
//
// State variables that lack a tenth of the window, or its last day, are left out. If none
// remains, the index's return and its volatility over a month serve.
func (p Params) Estimate(panel Panel, last *Fits) (*Fits, error) {
	panel = panel.last(p.WindowDays)
	if panel.Days() < p.MinDays {
		return nil, fmt.Errorf("the index has %d daily returns; estimation needs %d", panel.Days(), p.MinDays)
	}
	var lastIndex *GARCH
	if last != nil {
		lastIndex = &last.Index
	}
	index, shocks, err := FitGARCH(panel.Index, lastIndex)
	if err != nil {
		return nil, fmt.Errorf("the index: %w", err)
	}
	panel.State = slices.DeleteFunc(nearlyComplete(panel.State), func(s Series) bool {
		return math.IsNaN(s.Values[len(s.Values)-1])
	})
	if len(panel.State) == 0 {
		panel.State = marketState(panel.Index)
	}
	fits := &Fits{Index: index, Firms: make(map[string]FirmFit, len(panel.Firms))}
	for _, variable := range panel.State {
		fits.State = append(fits.State, variable.ID)
	}
	firms := make([]FirmFit, len(panel.Firms))
	rng.Blocks(len(firms), 1, func(i, _ int) {
		firm := panel.Firms[i]
		firms[i] = p.fitFirm(firm.Values, panel, shocks, last.startFor(firm.ID, fits.State))
	})
	for i, firm := range panel.Firms {
		fits.Firms[firm.ID] = firms[i]
	}
	return fits, nil
}

// start is where a firm's searches begin. Its zero value is a cold start.
type start struct {
	garch *GARCH
	dcc   *DCC
	covar CoVaR
}

func (f *Fits) startFor(id string, state []string) start {
	if f == nil {
		return start{}
	}
	fit, ok := f.Firms[id]
	if !ok || fit.Err != nil {
		return start{}
	}
	if !slices.Equal(f.State, state) {
		fit.CoVaR = CoVaR{}
	}
	return start{&fit.GARCH, &fit.DCC, fit.CoVaR}
}

func (p Params) fitFirm(returns []float64, panel Panel, indexShocks []float64, from start) FirmFit {
	if days := known(returns); days < p.MinDays {
		return FirmFit{Err: fmt.Errorf("%d daily returns are too few to estimate on; it needs %d", days, p.MinDays)}
	}
	garch, shocks, err := FitGARCH(returns, from.garch)
	if err != nil {
		return FirmFit{Err: err}
	}
	dcc, err := FitDCC(shocks, indexShocks, from.dcc)
	if err != nil {
		return FirmFit{Err: err}
	}
	covar, err := p.fitCoVaR(returns, panel.Index, panel.State, from.covar)
	return FirmFit{GARCH: garch, DCC: dcc, CoVaR: covar, CoVaRErr: err}
}
