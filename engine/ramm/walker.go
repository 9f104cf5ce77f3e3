package ramm

import (
	"slices"
	"sync"

	"github.com/riskmon/riskmon/engine/internal/simd"
)

// row holds one month of a batch of paths, in the order of plan.order.
type row [variableCount]simd.Vector

// perSlot holds one number for each place in plan.order.
type perSlot [variableCount]float32

var ones, minusOnes, horizons = simd.Fill(1), simd.Fill(-1), simd.Fill(Horizon)

// walker simulates one country's paths, a batch at a time and without allocating.
type walker struct {
	// The vectors come first, where they are aligned with the processor's cache lines.

	// values and path are the result: the VAR's variables month after month, and every level.
	values          [months * variableCount]simd.Vector
	path            [months]row
	scratch, nudges row
	regimes         simd.Choice
	x               []simd.Vector

	*plan
	// group is the current batch's draws. It is nil for a block that has no posterior.
	group *drawGroup
	// carry is 1 for each of the VAR's variables that adds to last month's level, and otherwise 0.
	carry, minusCarry perSlot
	low, high         perSlot
	satelliteRules    simd.Matrices
	scale             [1]float32
}

// idleWalkers spares each section of each day their allocation.
var idleWalkers = sync.Pool{New: func() any { return &[2]*walker{new(walker), new(walker)} }}

// takeWalkers returns a walker for each country. Give them back to idleWalkers when done.
func takeWalkers(plans [2]*plan) *[2]*walker {
	walkers := idleWalkers.Get().(*[2]*walker)
	for country, w := range walkers {
		w.begin(plans[country])
	}
	return walkers
}

// begin fills in the plan's past. A walk overwrites every later month.
func (w *walker) begin(pl *plan) {
	w.plan, w.carry, w.minusCarry = pl, perSlot{}, perSlot{}
	for i, value := range pl.history[:(today+1)*len(pl.variables)] {
		w.values[i] = simd.Fill(float32(value))
	}
	for slot, v := range pl.order {
		for t := range today + 1 {
			w.path[t][slot] = simd.Fill(float32(pl.levels[t][v]))
		}
		w.low[slot], w.high[slot] = float32(pl.floor[v]), float32(pl.ceiling[v])
		if v.isDifferenced() {
			w.carry[slot], w.minusCarry[slot] = 1, -1
		}
	}
	if pl.posterior != nil {
		w.x = make([]simd.Vector, pl.posterior.Shape.regressors()+pl.posterior.shockColumns())
		w.x[pl.posterior.Shape.regressors()-1] = ones
	}
	w.satelliteRules = simd.NewMatrices(len(pl.satellites), satelliteTerms)
	for i, v := range pl.satellites {
		loadings := pl.rules[v].loadings(pl.meanStress)
		for place := range simd.Places {
			w.satelliteRules.SetRow(place, i, 0, loadings)
		}
	}
}

// level returns a variable's level in month t.
func (w *walker) level(t int, v Variable) *simd.Vector { return &w.path[t][w.slot[v]] }

// walk simulates a batch. us is the finished US batch when the country is Canada, and otherwise nil.
func (w *walker) walk(group *drawGroup, shocks *batchShocks, us *walker) {
	w.group = group
	var foreign []simd.Vector
	if us != nil {
		foreign = us.values[:]
	}
	if group != nil {
		for t := w.start; t < months; t++ {
			w.step(t, foreign, shocks.countries[w.country][t-firstShock][:])
		}
		w.addAftershocks(shocks)
	}
	// The US spread stands in for Canada's.
	borrowsSpread := us != nil && us.group != nil && slices.Contains(w.satellites, Spread)
	for t := today; t < months; t++ {
		if t > today && (len(w.satellites) > 1 || !borrowsSpread) {
			w.follow(t)
		}
		switch {
		case borrowsSpread && w.fixed[t].has(Spread):
			*w.level(t, Spread) = w.judgedLevel(t, Spread)
		case borrowsSpread:
			*w.level(t, Spread) = *us.level(t, Spread)
		}
	}
}

// step advances the VAR's variables to month t.
func (w *walker) step(t int, foreign []simd.Vector, shocks []simd.Half) {
	n, shape := len(w.variables), &w.posterior.Shape
	for place, split := range w.group.splits {
		trigger, threshold := &w.path[t-split.Delay][0], float32(split.Threshold)
		for path := place; path < simd.Width; path += drawsPerBatch {
			alternative := int32(place)
			if trigger[path] > threshold {
				alternative += drawsPerBatch
			}
			w.regimes[path] = alternative
		}
	}
	at := gatherLags(shape, w.x, w.values[:], foreign, t)
	simd.Mirror(w.x[at+1:], shocks)
	y, before, now := w.values[t*n:][:n], w.path[t-1][:n], w.path[t][:n]
	w.group.dynamics.MulTo(y, w.x, &w.regimes)
	if w.fixed[t] != 0 {
		w.condition(t, y)
	}
	simd.AddScaled(now, y, w.carry[:], before)
	simd.Clamp(now, w.low[:], w.high[:])
	simd.AddScaled(y, now, w.minusCarry[:], before)
	if w.fixed[t] == 0 {
		return
	}
	for i, v := range w.variables {
		if w.fixed[t].has(v) {
			now[i], y[i] = w.fixedValue(t, i)
		}
	}
}

// condition moves month t's free variables by their regression on the fixed ones' misses.
func (w *walker) condition(t int, y []simd.Vector) {
	misses := w.scratch[:len(y)]
	for i, v := range w.variables {
		misses[i] = y[i]
		if w.fixed[t].has(v) {
			_, misses[i] = w.fixedValue(t, i)
		}
	}
	simd.AddScaled(misses, misses, minusOnes[:], y)
	w.group.gain(w.posterior, w.fixed[t]).MulTo(w.nudges[:], misses, &w.regimes)
	simd.AddScaled(y, y, ones[:], w.nudges[:])
}

// fixedValue returns the VAR's i-th variable as observed or judged in month t: its level, and what the VAR sees.
func (w *walker) fixedValue(t, i int) (level, modelled simd.Vector) {
	v := w.variables[i]
	if t <= today {
		return simd.Fill(float32(w.levels[t][v])), simd.Fill(float32(w.history[t*len(w.variables)+i]))
	}
	level = w.judgedLevel(t, v)
	for path := range modelled {
		modelled[path] = level[path] - w.carry[i]*w.path[t-1][i][path]
	}
	return level, modelled
}

func (w *walker) judgedLevel(t int, v Variable) simd.Vector {
	level := simd.Fill(float32(w.judged[t][v]))
	if v.isIndex() {
		for path, start := range w.level(today, v) {
			level[path] += start
		}
	}
	return level
}

// follow advances the satellite variables. Their rules read unemployment, so if that is one
// of them, a first pass settles it.
func (w *walker) follow(t int) {
	n, passes := len(w.variables), 1
	if slices.Contains(w.satellites, Unemployment) {
		passes = 2
	}
	before, now, terms := w.path[t-1][n:], w.path[t][n:], w.scratch[:satelliteTerms]
	copy(now, before)
	if w.slot[Stress] >= n && w.fixed[t].has(Stress) {
		*w.level(t, Stress) = w.judgedLevel(t, Stress)
	}
	for range passes {
		terms[0], terms[1], terms[2] = ones, *w.level(t-1, Stress), *w.level(t, Stress)
		terms[3], terms[4] = *w.level(t-1, Unemployment), *w.level(t, Unemployment)
		w.satelliteRules.MulTo(w.nudges[:], terms, &firstAlternative)
		simd.AddScaled(now, before, ones[:], w.nudges[:])
		simd.Clamp(now, w.low[n:], w.high[n:])
		for i, v := range w.satellites {
			if w.fixed[t].has(v) {
				now[i] = w.judgedLevel(t, v)
			}
		}
	}
}

var firstAlternative = simd.FirstChoice()

// losses returns, for each path, minus the sum over the horizon of log output against today's.
func (w *walker) losses() simd.Vector {
	sum, slot := w.scratch[:1], w.slot[Output]
	sum[0] = simd.Vector{}
	simd.AddScaled(sum, sum, horizons[:], w.path[today][slot:])
	for t := today + 1; t < months; t++ {
		simd.AddScaled(sum, sum, minusOnes[:], w.path[t][slot:])
	}
	return sum[0]
}
