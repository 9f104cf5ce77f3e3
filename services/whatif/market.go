package whatif

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/scenario"
)

// largestRate bounds any rate, spread or move in them. More is surely a slip of the unit.
const largestRate = 0.5

func keyRateNames() (names []string) {
	for _, years := range scenario.KeyRateYears() {
		names = append(names, fmt.Sprintf("rates.%gy", years))
	}
	return names
}

func spreadNames() (names []string) {
	for _, rating := range scenario.Ratings() {
		names = append(names, "spreads."+rating)
	}
	return names
}

func marketNames() []string {
	return slices.Concat([]string{
		"shock",
		"rates",
		"spreads",
		"equity",
		"vix",
		"bill_rate",
		"funding_spread",
		"repo_spread",
	}, keyRateNames(), spreadNames())
}

func (out *changed) changeMarket(changes []change) error {
	if len(changes) == 0 {
		return nil
	}
	if !out.inputs.Market.OK() {
		return changes[0].errorf("the run has no market to change: %s", out.inputs.Market.Missing)
	}
	market := out.inputs.Market.Value
	for _, c := range changes {
		if err := c.applyToMarket(&market); err != nil {
			return err
		}
		if c.name == "shock" {
			out.inputs = out.inputs.WithoutShock()
		}
	}
	out.inputs = out.inputs.WithMarket(market)
	out.Notes = append(out.Notes, "Market changes come on top of the observed quarter. The stress scenarios "+
		"take the new levels, and any move that is worse than their own; "+
		"the stress index and the macro outlook stay as they were.")
	return nil
}

func (c change) applyToMarket(m *scenario.Market) (err error) {
	now := &m.Conditions
	switch first, _, _ := strings.Cut(c.name, "."); first {
	case "shock":
		m.Shock = (scenario.Shock{})
		if c.operator != set || c.value != "none" {
			err = c.errorf("write shock=none, which clears the observed quarter's moves")
		}
	case "rates":
		err = c.moveRates(m)
	case "spreads":
		err = c.moveSpreads(m)
	case "equity":
		err = c.moveEquity(&m.Shock)
	case "vix":
		was := now.VIX
		err = c.setLevel(&now.VIX, points, 1, 200)
		m.Shock.VIX += now.VIX - was
	case "bill_rate":
		err = c.setLevel(&now.BillRate, rate, -0.1, largestRate)
	case "funding_spread":
		err = c.setLevel(&now.FundingSpread, rate, 0, largestRate)
	case "repo_spread":
		err = c.setLevel(&now.RepoSpread, rate, 0, largestRate)
	}
	return err
}

func (c change) setLevel(level *float64, m measure, lowest, highest float64) (err error) {
	if *level, err = c.level(*level, m); err != nil || *level >= lowest && *level <= highest {
		return err
	}
	u := m.units[len(m.units)-1]
	return c.errorf("%s would be %.4g%s; it must be from %g%[3]s to %[5]g%[3]s", c.name,
		*level/u.scale, u.suffix, lowest/u.scale, highest/u.scale)
}

// shift adds the change to the one move that it names among names, or else to all of them.
func (c change) shift(moves []float64, names []string, limit func(i int, move float64) float64) error {
	move, err := c.move(rate)
	for i := range moves {
		if err == nil && (c.name == names[i] || !strings.Contains(c.name, ".")) {
			moves[i] += limit(i, move)
			if math.Abs(moves[i]) > largestRate || math.Abs(move) > largestRate {
				err = c.errorf("the quarter's move would be over %g%%; check the unit (100bp is 1%%)", 100*largestRate)
			}
		}
	}
	return err
}

func (c change) moveRates(m *scenario.Market) error {
	return c.shift(m.Shock.Rates[:], keyRateNames(), func(i int, move float64) float64 {
		// A parallel move takes the bill rate with it, as far as zero.
		if bill := &m.Conditions.BillRate; i == 0 && c.name == "rates" {
			*bill = max(*bill+move, min(*bill, 0))
		}
		return move
	})
}

func (c change) moveSpreads(m *scenario.Market) error {
	return c.shift(m.Shock.Spreads[:], spreadNames(), func(i int, move float64) float64 {
		move = max(move, -max(0, m.Conditions.Spreads[i]))
		m.Conditions.Spreads[i] += move
		return move
	})
}

func (c change) moveEquity(shock *scenario.Shock) error {
	move, err := c.move(share)
	shock.Equity += (1 + shock.Equity) * move
	if err == nil && (move < -1 || shock.Equity > 5) {
		err = c.errorf("shares can fall by at most 100%% and rise by at most 500%%")
	}
	return err
}
