package ramm

import "slices"

// walker simulates one country's paths, one at a time and without allocating.
type walker struct {
	*plan
	// draw, shocks and sign define the current path.
	draw   *Draw
	shocks *countryShocks
	sign   float64
	// values and path are its result: the VAR's variables, and every level.
	values []float64
	path   [months]levels

	// carry is 1 for each of the VAR's variables that adds to last month's level, and otherwise 0.
	carry        [variableCount]float64
	innovations  [months]innovation
	conditionals [months][2]conditional
	x            []float64
	z            [variableCount]float64
}

// innovation is a month's correlated shocks, kept for the antithetic path.
type innovation struct {
	dynamics *Dynamics
	shocks   *countryShocks
	values   [variableCount]float64
}

func newWalker(pl *plan) *walker {
	w := &walker{plan: pl, values: slices.Clone(pl.history), path: pl.levels}
	if pl.posterior != nil {
		w.x = make([]float64, pl.posterior.Shape.regressors())
	}
	for i, v := range pl.variables {
		if v.isDifferenced() {
			w.carry[i] = 1
		}
	}
	return w
}

// walk simulates a path under a draw from the country's shocks times sign.
// us is the finished US path when the country is Canada, and otherwise nil.
func (w *walker) walk(draw *Draw, shocks *countryShocks, sign float64, us *walker) {
	w.draw, w.shocks, w.sign = draw, shocks, sign
	var foreign []float64
	if us != nil {
		foreign = us.values
		if us.draw != nil && !slices.Contains(w.variables, Spread) {
			w.path[today][Spread] = us.path[today][Spread]
		}
	}
	for t := w.start; t < months; t++ {
		if draw != nil {
			w.step(t, foreign)
		}
		if t > today {
			w.follow(t, us)
		}
	}
}

// step advances the VAR's variables to month t.
func (w *walker) step(t int, foreign []float64) {
	regime := min(regimeOf(w.path[t-w.draw.Delay][Stress], w.draw.Threshold), len(w.draw.Regimes)-1)
	dynamics := &w.draw.Regimes[regime]
	y := w.values[t*len(w.variables):][:len(w.variables)]
	w.posterior.Shape.gather(w.x, w.values, foreign, t)
	mulVec(y, dynamics.Coefficients, w.x)
	if w.fixed[t] != 0 {
		w.condition(t, regime, y)
		return
	}
	noise, before, now := w.innovation(t, dynamics), &w.path[t-1], &w.path[t]
	for i, v := range w.variables {
		base := w.carry[i] * before[v]
		now[v] = w.bound(v, base+y[i]+w.sign*noise[i])
		y[i] = now[v] - base
	}
}

func (w *walker) innovation(t int, dynamics *Dynamics) *[variableCount]float64 {
	kept := &w.innovations[t]
	if kept.dynamics != dynamics || kept.shocks != w.shocks {
		kept.dynamics, kept.shocks = dynamics, w.shocks
		z := w.z[:len(w.variables)]
		for i, v := range w.variables {
			z[i] = float64(w.shocks[t-firstShock][v])
		}
		mulVec(kept.values[:len(w.variables)], dynamics.Root, z)
	}
	return &kept.values
}

func (w *walker) bound(v Variable, level float64) float64 {
	if level < w.floor[v] {
		return w.floor[v]
	}
	if level > w.ceiling[v] {
		return w.ceiling[v]
	}
	return level
}

func (w *walker) judgedLevel(t int, v Variable) float64 {
	if v.isIndex() {
		return w.path[today][v] + w.judged[t][v]
	}
	return w.judged[t][v]
}

// follow advances the satellite variables. The US spread stands in for Canada's.
func (w *walker) follow(t int, us *walker) {
	before, now := &w.path[t-1], &w.path[t]
	for _, v := range w.satellites {
		switch {
		case w.fixed[t].has(v):
			now[v] = w.judgedLevel(t, v)
		case v == Spread && us != nil && us.draw != nil:
			now[v] = us.path[t][v]
		default:
			now[v] = w.bound(v, before[v]+w.rules[v].change(before, now, w.meanStress))
		}
	}
}
