package screen

import (
	"math"
	"path"
	"slices"

	"github.com/riskmon/riskmon/schemas"
)

// Measure says how the step between two values is taken.
type Measure uint8

const (
	// Unscreened series have no step.
	Unscreened Measure = iota
	// Log is the logarithm of the ratio.
	Log
	// Points is the difference, in the series' unit.
	Points
)

// Profile is how one kind of series behaves. Every figure is a judgement.
type Profile struct {
	Measure Measure
	// Calm is the largest step of one period that needs no explanation. Crisis is the
	// largest that related series can explain, and the limit when none has reported.
	Calm, Crisis float64
	// Shock is the step at which this series fully explains a step in a related one.
	Shock float64
	// Stress is the sign of a step in a panic; zero for a kind that does not tell one.
	Stress float64
	// HasBase is set where only changes carry meaning, so that a split or a new base can be taken out.
	HasBase bool
	// FrozenAfter is the fewest repeats that can make a run frozen; zero for never.
	FrozenAfter int
	// Pinned is the rate up to which a floor can hold it still for months.
	Pinned float64
	// Related lists the series that can explain a step.
	Related []string
}

var (
	indices = []string{"us.equity", "ca.equity", "us.nasdaq"}
	markets = slices.Concat(indices, []string{"us.vix"})
	banks   = []string{
		"us.bank.jpm", "us.bank.bac", "us.bank.c", "us.bank.wfc", "us.bank.gs", "us.bank.ms",
		"ca.bank.ry", "ca.bank.td", "ca.bank.bns", "ca.bank.bmo", "ca.bank.cm", "ca.bank.na",
	}
	rates = []string{
		"us.bill_1m", "us.bill_3m", "us.yield_2y", "us.yield_5y", "us.yield_10y",
		"ca.bill_1m", "ca.bill_3m", "ca.yield_2y", "ca.yield_5y", "ca.yield_10y", "ca.yield_long",
	}
	spreads = []string{"us.spread.baa", "us.spread.investment_grade", "us.spread.high_yield"}

	shares  = slices.Concat(markets, banks)
	bonds   = slices.Concat(markets, rates, spreads)
	economy = slices.Concat(indices, []string{"us.unemployment", "ca.unemployment"})
)

// profiles has an entry for each of schemas.Screens.
var profiles = map[string]*Profile{
	"none": {},
	"equity_index": {
		Measure: Log, Calm: 0.08, Crisis: 0.3, Shock: 0.05, Stress: -1, HasBase: true, FrozenAfter: 5, Related: shares,
	},
	"share": {
		Measure: Log, Calm: 0.22, Crisis: 0.6, Shock: 0.1, Stress: -1, HasBase: true, FrozenAfter: 5, Related: shares,
	},
	"nav":        {Measure: Log, Calm: 0.04, Crisis: 0.2, HasBase: true, FrozenAfter: 10, Related: bonds},
	"currency":   {Measure: Log, Calm: 0.04, Crisis: 0.2, FrozenAfter: 5, Related: markets},
	"volatility": {Measure: Log, Calm: 0.6, Crisis: 2.2, Shock: 0.5, Stress: 1, FrozenAfter: 5, Related: shares},
	"commodity":  {Measure: Log, Calm: 0.6, Crisis: 0.6, FrozenAfter: 10},
	"spread":     {Measure: Log, Calm: 0.35, Crisis: 1.2, Shock: 0.15, Stress: 1, FrozenAfter: 20, Related: bonds},
	"yield":      {Measure: Points, Calm: 0.45, Crisis: 1.5, Shock: 0.25, FrozenAfter: 10, Pinned: 0.3, Related: bonds},
	"money_rate": {Measure: Points, Calm: 0.8, Crisis: 3, Shock: 0.4, FrozenAfter: 20, Pinned: 1, Related: bonds},
	// Overnight rates spike alone at the end of a quarter, and sit on the policy rate for years.
	"policy_rate": {Measure: Points, Calm: 3.5, Crisis: 8, Related: bonds},

	"price_index":  {Measure: Log, Calm: 0.04, Crisis: 0.1, HasBase: true, FrozenAfter: 9, Related: economy},
	"activity":     {Measure: Log, Calm: 0.06, Crisis: 0.25, HasBase: true, FrozenAfter: 4, Related: economy},
	"labour":       {Measure: Log, Calm: 0.3, Crisis: 1.6, Shock: 0.2, FrozenAfter: 12, Related: economy},
	"monthly_rate": {Measure: Points, Calm: 1.5, Crisis: 6, Related: bonds},
	"other":        {Measure: Log, Calm: 0.5, Crisis: 1.3, Related: markets},
}

// bundled gives the profile of the series whose unit and frequency do not tell it. The first match counts.
var bundled = []struct{ pattern, profile string }{
	{"us.vix", "volatility"},
	{"*.equity", "equity_index"},
	{"us.nasdaq", "equity_index"},
	{"*.yield_*", "yield"},
	{"us.fed_funds", "policy_rate"},
	{"*.repo", "policy_rate"},
	{"us.spread.*", "spread"},
	{"*.cpi", "price_index"},
	{"*.house_prices*", "price_index"},
	{"us.output", "activity"},
	{"*.gdp*", "activity"},
	{"us.loans.*", "activity"},
	{"ca.credit.*", "activity"},
	{"*.unemployment*", "labour"},
	{"us.delinquency.*", "other"},
	{"ca.mortgage_arrears", "other"},
}

// ProfileOf returns the profile that a catalogue entry names, or else the one that its id and unit suggest.
func ProfileOf(series schemas.Series) *Profile { return profiles[profileName(series)] }

func profileName(series schemas.Series) string {
	if series.Screen != "" {
		return series.Screen
	}
	if series.Fund != "" {
		return "nav"
	}
	for _, known := range bundled {
		// The patterns are well formed.
		if matches, _ := path.Match(known.pattern, series.ID); matches {
			return known.profile
		}
	}
	daily, positive := series.Frequency == schemas.Daily, series.Range[0] > 0
	switch {
	case series.Unit == "percent" && daily:
		return "money_rate"
	case series.Unit == "percent":
		return "monthly_rate"
	case series.Unit == "price" && daily && series.Range[0] >= 0:
		return "share"
	case series.Unit == "price" && daily:
		return "commodity"
	case series.Unit == "ratio" && daily && positive:
		return "currency"
	case positive:
		return "other"
	}
	return "none"
}

// Step returns the move from one value to another. A logarithm has none to or from a negative price.
func (p *Profile) Step(from, to float64) float64 {
	switch {
	case p.Measure == Points:
		return to - from
	case p.Measure == Log && from > 0 && to > 0:
		return math.Log(to / from)
	}
	return 0
}

// Far reports whether two values are further apart than a calm period takes a series.
func (p *Profile) Far(from, to float64) bool {
	return math.Abs(p.Step(from, to)) > p.Calm || p.slipped(from, to)
}

// Testimony returns how fully a step of this series explains a step in a related one, from 0 to 1.
// A step that may itself be a fault is not credible, and neither is a value that has not moved.
func (p *Profile) Testimony(from, to float64) (strength float64, credible bool) {
	size := math.Abs(p.Step(from, to))
	if p.Shock == 0 || size == 0 || size > p.Crisis || p.slipped(from, to) || p.slipped(to, from) {
		return 0, false
	}
	return min(size/p.Shock, 1), true
}

// Panics reports whether a step is beyond the calm limit and towards stress, and is no obvious fault.
func (p *Profile) Panics(from, to float64) bool {
	return p.Stress*p.Step(from, to) > p.Calm && !p.looksMechanical(from, to)
}

// looksMechanical reports whether a step is just what a zero, a lost sign, a moved point or a split would make it.
func (p *Profile) looksMechanical(from, to float64) bool {
	// A rate near zero can truly rise tenfold in a panic.
	if p.Measure == Points {
		return to == 0
	}
	if from <= 0 || to <= 0 {
		return p.slipped(from, to)
	}
	step := p.Step(from, to)
	return likePowerOfTen(step) || p.HasBase && likeSplit(step)
}

func likePowerOfTen(step float64) bool {
	return math.Abs(step) > 1 && math.Abs(math.Remainder(step, math.Ln10)) < slipTolerance
}

const (
	// nearZero is the rate, in points, within which a zero, a tenfold step and a flat run are all normal.
	nearZero = 0.15
	// slipTolerance is how near, in logs, a ratio must be to a power of ten to look like one.
	slipTolerance = 0.12
	// absurdRatio is beyond any step of a price that later values should confirm by merely staying there.
	absurdRatio = 6
)

// slipped reports whether a value looks like a slip of the pen: a gap written as zero, a lost sign or a moved point.
func (p *Profile) slipped(from, to float64) bool {
	switch {
	case p.Measure == Unscreened || from == 0:
		return false
	case p.Measure == Points && math.Abs(to-from) <= nearZero:
		return false
	case to == 0:
		return true
	}
	size := math.Abs(math.Log(math.Abs(to / from)))
	if to/from < 0 {
		return size < slipTolerance
	}
	if p.Measure == Log {
		return from > 0 && size > math.Log(absurdRatio)
	}
	return likePowerOfTen(size)
}

// likeSplit reports whether a step in logs is near the ratio of a common split or consolidation.
func likeSplit(step float64) bool {
	const tolerance = 0.04
	return slices.ContainsFunc([]float64{1.5, 2, 2.5, 3, 4, 5}, func(ratio float64) bool {
		return math.Abs(math.Abs(step)-math.Log(ratio)) < tolerance
	})
}

// AllRelated holds, in order, the ids that any profile lists as related.
var AllRelated = slices.Compact(slices.Sorted(slices.Values(slices.Concat(shares, bonds, economy))))
