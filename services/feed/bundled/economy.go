package bundled

import (
	"math"
	"math/rand/v2"

	"github.com/riskmon/riskmon/events"
)

// crisis is a bump in stress: a straight climb, then an exponential decay. Lengths are in days.
type crisis struct {
	start                 events.Date
	size, climb, halfLife float64
}

func (c crisis) at(day events.Date) float64 {
	age := float64(day - c.start)
	if age < c.climb {
		return c.size * max(age, 0) / c.climb
	}
	return c.size * math.Exp2(-(age-c.climb)/c.halfLife)
}

// economy is the few hidden factors behind every simulated series. All of its numbers are made up.
type economy struct {
	random *rand.Rand
	crises []crisis
	// stress is near 0.05 in calm times and near 1 at the worst; jump is today's change in it.
	stress, jump, unease float64
	// slump follows stress over months, as the real economy does.
	slump float64
	// policy and term are the short rate and the long rate's premium over it, in per cent.
	policy, term float64
	// market is today's shock that all shares have in common.
	market float64
}

// newEconomy scatters smaller crises over the history, so that RAMM has a high regime
// to estimate, and puts the largest a third of the way from first to last.
func newEconomy(random *rand.Rand, start, first, last events.Date) *economy {
	e := &economy{random: random, policy: 4, term: 1.2}
	for day := start + 900; day < first-900; day += events.Date(1100 + random.IntN(900)) {
		e.crises = append(e.crises, crisis{day, 0.3 + 0.4*random.Float64(), 60, 110})
	}
	span := float64(last - first)
	e.crises = append(e.crises, crisis{first + events.Date(span/3), 1, min(span/6, 90) + 1, min(span/8, 120) + 1})
	return e
}

func (e *economy) step(day events.Date) {
	e.unease = 0.98*e.unease + 0.008*e.random.NormFloat64()
	stress := 0.05 + e.unease
	for _, c := range e.crises {
		stress += c.at(day)
	}
	stress = max(stress, 0)
	e.stress, e.jump = stress, stress-e.stress
	e.slump += (stress - e.slump) / 130
	e.policy = max(e.policy+(4.2-9*e.slump-e.policy)/200+0.015*e.shock(), 0.1)
	e.term += (1.2+2*e.slump-e.term)/300 + 0.03*e.shock()
	e.market = e.shock()
}

// shock is a normal draw whose size grows with stress.
func (e *economy) shock() float64 { return (0.8 + 3*e.stress) * e.random.NormFloat64() }

// process returns a series' next value each time that it is called.
type process func() float64

// noise is a persistent deviation with the given daily size.
func (e *economy) noise(size float64) process {
	level := 0.0
	return func() float64 {
		level = 0.95*level + size*e.shock()
		return level
	}
}

// yield is a government yield; share is how much of the term premium it carries.
func (e *economy) yield(share float64) process {
	own := e.noise(0.012)
	return func() float64 { return max(e.policy+share*e.term+own(), 0.01) }
}

// moneyRate is the short rate plus a premium, in per cent, at the worst of a crisis.
func (e *economy) moneyRate(premium float64) process {
	own := e.noise(0.008)
	return func() float64 { return max(e.policy+premium*(0.1+e.stress)+own(), 0.01) }
}

// spread runs from calm to worst with stress.
func (e *economy) spread(calm, worst float64) process {
	own := e.noise(0.01)
	return func() float64 { return (calm + (worst-calm)*e.stress) * math.Exp(own()) }
}

// price trends at a yearly rate, loses the share fall at the worst of a crisis, and is
// pulled back to trend so that it stays in range.
func (e *economy) price(start, growth, fall, volatility float64) process {
	trend, gap := math.Log(start), 0.0
	return func() float64 {
		trend += growth / 261
		gap = 0.999*gap + volatility*(0.8*e.market+0.6*e.shock())
		return math.Exp(trend + gap + math.Log(1-fall)*e.stress)
	}
}

// fund is a bond fund's NAV: carry, less duration times the rise in yields and spreads.
func (e *economy) fund(duration, worstSpread float64) process {
	carry, own := 0.0, e.noise(0.0005)
	return func() float64 {
		carry += 0.03 / 261
		return 20 * math.Exp(carry-duration*(e.policy+0.6*e.term+worstSpread*e.stress)/100+own())
	}
}

// activity is a monthly level that grows at a yearly rate, less drag for each unit of slump.
func (e *economy) activity(start, growth, drag, volatility float64) process {
	level := start
	return func() float64 {
		level *= math.Exp((growth-drag*(e.slump+e.stress-0.25)/2)/12 + volatility*e.random.NormFloat64())
		return level
	}
}

// lagging is a monthly or quarterly rate that runs from calm to worst with the slump.
func (e *economy) lagging(calm, worst float64) process {
	level := calm
	return func() float64 {
		level += 0.5*(calm+(worst-calm)*2*e.slump-level) + 0.015*calm*e.random.NormFloat64()
		return level
	}
}
