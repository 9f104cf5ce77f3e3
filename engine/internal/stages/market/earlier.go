package market

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
)

// Earlier is the moves in yields and spreads over the window before that of Observed.
// It is nil when the series do not reach back so far.
var Earlier = graph.NewInput[*scenario.Shock]("EarlierShock")

func (w window) readEarlier(v *state.View, _ *graph.Report) (*scenario.Shock, error) {
	end := v.Day().AddBusinessDays(-w.days)
	// The observed window's reader reports the stand-ins.
	m := quoter{view: v, rep: graph.NewReport("market"), start: end.AddBusinessDays(-w.days), end: end, home: w.home}
	shock, _ := m.bonds(w.betas)
	if m.err != nil {
		return nil, nil //nolint:nilerr // the funds' stage says what that means
	}
	return &shock, nil
}
