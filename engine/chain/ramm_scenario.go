package chain

import (
	"slices"

	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// macroParts is what the sector, fund and bank models take from RAMM.
type macroParts struct {
	baselinePath, adversePath Part[scenario.Path]
	// adverseMarket is the adverse scenario's worst quarter, applied to today's conditions.
	adverseMarket Part[scenario.Market]
}

// macroStages runs RAMM's scenarios. An analyst's path in the inputs replaces the adverse one.
func macroStages(r *run, in Inputs) macroParts {
	c := &in.Calibration.Value
	us := Optional[*ramm.Posterior]{in.USBlock}
	shocks := stage(r, "ramm/shocks", shocksInput{c.Run.Seed, c.RAMM.Simulation.Paths}, drawMacroShocks)
	stage(r, "ramm/responses", responseInput{us, in.CABlock, c.RAMM.Simulation.Impulse}, reportResponses)
	outlook := stage(r, "ramm/scenarios", outlookInput{us, in.CABlock, in.Macro, shocks, c.RAMM.Simulation}, simulateOutlook)

	parts := macroParts{
		baselinePath: pick(outlook, "baseline", func(s *ramm.Scenarios) scenario.Path { return s.Baseline }),
		adversePath:  pick(outlook, "adverse", func(s *ramm.Scenarios) scenario.Path { return s.Adverse }),
	}
	tail := pick(outlook, "tail", func(s *ramm.Scenarios) []scenario.Path { return s.Tail })
	if in.AdversePath.OK() {
		parts.adversePath = in.AdversePath
		tail = pick(in.AdversePath, "tail", func(path scenario.Path) []scenario.Path { return []scenario.Path{path} })
	}
	stage(r, "ramm/adverse", pathInput{parts.adversePath}, reportAdversePath)
	parts.adverseMarket = stage(r, "ramm/market", adverseMarketInput{tail, in.Market, c.RAMM.Market}, mapAdverseMarket)
	return parts
}

type shocksInput struct {
	Seed  uint64
	Paths int
}

func drawMacroShocks(in shocksInput, _ *report) (*ramm.Shocks, error) {
	return ramm.NewShocks(in.Seed, in.Paths), nil
}

type responseInput struct {
	US      Optional[*ramm.Posterior]
	CA      Part[*ramm.Posterior]
	Impulse float64
}

func reportResponses(in responseInput, rep *report) (struct{}, error) {
	responses, err := ramm.Respond(ramm.Model{in.US.Value, in.CA.Value}, in.Impulse)
	scenarios := [...]string{ramm.Low: "response_low", ramm.High: "response_high"}
	for _, response := range responses {
		metric := response.Variable.String()
		if response.Variable == ramm.Output {
			metric = "gdp"
		}
		metric += "_to_" + response.Origin.String() + "_stress"
		addQuantiles(rep.rows(scenarios[response.Regime], CA), metric, response.Horizon, response.Effect)
	}
	return struct{}{}, err
}

func addQuantiles(rows rowWriter, metric string, horizon int, q ramm.Quantiles) {
	rows.at(metric+"_p05", horizon, q.P05)
	rows.at(metric+"_p50", horizon, q.P50)
	rows.at(metric+"_p95", horizon, q.P95)
}

type outlookInput struct {
	US     Optional[*ramm.Posterior]
	CA     Part[*ramm.Posterior]
	Data   Part[ramm.Data]
	Shocks Part[*ramm.Shocks]
	Params ramm.SimulationParams
}

func simulateOutlook(in outlookInput, rep *report) (*ramm.Scenarios, error) {
	model := ramm.Model{in.US.Value, in.CA.Value}
	s, err := ramm.Simulate(model, in.Data.Value, in.Shocks.Value, in.Params)
	if err != nil {
		return nil, err
	}
	if !in.US.OK() {
		rep.status(US, events.MissingInput, in.US.Missing+"; scenarios hold US stress still and move the US by satellite rules")
	}
	for _, outlier := range s.Outliers {
		rep.status("", events.OutOfRange, outlier)
	}
	rows := rep.rows(Baseline, CA)
	for _, fan := range s.Fans {
		addQuantiles(rows, "gdp_growth", fan.Horizon, fan.GDPGrowth)
		addQuantiles(rows, "unemployment", fan.Horizon, fan.Unemployment)
		addQuantiles(rows, "stress", fan.Horizon, fan.Stress)
		for country, block := range model {
			if block != nil && len(block.Draws[0].Regimes) == 2 {
				rep.rows(Baseline, ramm.Country(country).String()).at("high_stress_probability", fan.Horizon, fan.HighStress[country])
			}
		}
	}
	return s, nil
}

type pathInput struct{ Path Part[scenario.Path] }

func reportAdversePath(in pathInput, rep *report) (struct{}, error) {
	us, ca := rep.rows(Adverse, US), rep.rows(Adverse, CA)
	trough, peak := 0.0, 0.0
	for h, month := range in.Path.Value {
		trough, peak = min(trough, month.CA.Output-1), max(peak, month.CA.Unemployment)
		if !slices.Contains(ramm.FanHorizons(), h) {
			continue
		}
		ca.at("gdp_change", h, month.CA.Output-1)
		ca.at("house_price_change", h, month.CA.HousePrices-1)
		ca.at("equity_change", h, month.CA.Equity-1)
		ca.at("unemployment", h, month.CA.Unemployment)
		ca.at("short_rate", h, month.CA.ShortRate)
		ca.at("long_rate", h, month.CA.LongRate)
		ca.at("spread", h, month.CA.Spread)
		ca.at("stress", h, month.CA.Stress)
		us.at("output_change", h, month.US.Output-1)
		us.at("stress", h, month.US.Stress)
	}
	ca.add("gdp_trough", trough)
	ca.add("unemployment_peak", peak)
	return struct{}{}, nil
}

type adverseMarketInput struct {
	Paths  Part[[]scenario.Path]
	Today  Part[scenario.Market]
	Params ramm.MarketParams
}

func mapAdverseMarket(in adverseMarketInput, rep *report) (scenario.Market, error) {
	quarter, err := ramm.WorstQuarter(in.Params, in.Paths.Value...)
	if err != nil {
		return scenario.Market{}, err
	}
	market := quarter.Market(in.Today.Value.Conditions, in.Params)
	rows := rep.rows(Adverse, "market")
	rows.add("short_rate_shock", quarter.ShortRate)
	rows.add("long_rate_shock", quarter.LongRate)
	rows.add("spread_shock", quarter.Spread)
	rows.add("equity_shock", quarter.Equity)
	rows.add("vix", market.Conditions.VIX)
	rows.add("funding_spread", market.Conditions.FundingSpread)
	return market, nil
}
