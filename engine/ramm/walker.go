package ramm

import (
	"math"
	"slices"
)

// walker simulates one country's paths, one at a time and without allocating.
type walker struct {
	*plan
	draw *Draw
	// values and path are the current path: the VAR's variables, and every level.
	values []float64
	path   [months]levels
	// conditionals caches, for the current draw, each partly fixed month's factor in each regime.
	conditionals [months][2]conditional
	x            []float64
	z, noise     [variableCount]float64
}

func newWalker(pl *plan) *walker {
	w := &walker{plan: pl, values: slices.Clone(pl.history), path: pl.levels}
	if pl.posterior != nil {
		w.x = make([]float64, pl.posterior.Shape.regressors())
	}
	return w
}

// walk simulates a path under a draw from the country's shocks times sign.
// us is the finished US path when the country is Canada, and otherwise nil.
func (w *walker) walk(draw *Draw, shocks *countryShocks, sign float64, us *walker) {
	w.draw = draw
	var foreign []float64
	if us != nil {
		foreign = us.values
		if us.draw != nil && !slices.Contains(w.variables, Spread) {
			w.path[today][Spread] = us.path[today][Spread]
		}
	}
	for t := w.start; t < months; t++ {
		if draw != nil {
			for i, v := range w.variables {
				w.z[i] = sign * float64(shocks[t-firstShock][v])
			}
			w.step(t, foreign)
		}
		if t > today {
			w.follow(t, us)
		}
	}
}

// step advances the VAR's variables to month t.
func (w *walker) step(t int, foreign []float64) {
	n := len(w.variables)
	regime := min(regimeOf(w.path[t-w.draw.Delay][Stress], w.draw.Threshold), len(w.draw.Regimes)-1)
	dynamics := &w.draw.Regimes[regime]
	w.posterior.Shape.gather(w.x, w.values, foreign, t)
	y, fixed := w.values[t*n:][:n], w.fixed[t]
	mulVec(y, dynamics.Coefficients, w.x)
	if fixed == 0 {
		mulVec(w.noise[:n], dynamics.Root, w.z[:n])
	} else {
		w.condition(t, regime, y)
	}
	before, now := &w.path[t-1], &w.path[t]
	for i, v := range w.variables {
		base := 0.0
		if v.isDifferenced() {
			base = before[v]
		}
		switch {
		case !fixed.has(v):
			now[v] = w.bound(v, base+y[i]+w.noise[i])
			y[i] = now[v] - base
		case t <= today:
			y[i] = w.history[t*n+i]
		default:
			now[v] = w.judgedLevel(t, v)
			y[i] = now[v] - base
		}
	}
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

// conditional is the Cholesky factor of a regime's covariance with a month's
// fixed variables ordered first. Solving for their standard shocks and drawing
// the rest then samples the conditional normal.
type conditional struct {
	draw  *Draw
	order []int
	fixed int
	root  []float64
}

// condition sets noise so that mean + noise meets month t's fixed variables.
func (w *walker) condition(t, regime int, mean []float64) {
	c, n := &w.conditionals[t][regime], len(mean)
	if c.draw != w.draw {
		if c.order == nil {
			c.arrange(w.variables, w.fixed[t])
		}
		c.draw = w.draw
		c.factor(w.draw.Regimes[regime].Root)
	}
	var z [variableCount]float64
	for a, i := range c.order {
		row, explained := c.root[a*n:][:a+1], 0.0
		for b, weight := range row[:a] {
			explained += weight * z[b]
		}
		z[a] = w.z[i]
		if a < c.fixed {
			z[a] = (w.target(t, i) - mean[i] - explained) / row[a]
		}
		w.noise[i] = explained + row[a]*z[a]
	}
}

// target returns the value that the VAR's i-th variable is fixed at in month t.
func (w *walker) target(t, i int) float64 {
	v := w.variables[i]
	switch {
	case t <= today:
		return w.history[t*len(w.variables)+i]
	case v.isDifferenced():
		return w.judgedLevel(t, v) - w.path[t-1][v]
	}
	return w.judgedLevel(t, v)
}

func (c *conditional) arrange(variables []Variable, fixed variableSet) {
	var free []int
	for i, v := range variables {
		if fixed.has(v) {
			c.order = append(c.order, i)
		} else {
			free = append(free, i)
		}
	}
	c.fixed, c.order = len(c.order), append(c.order, free...)
	c.root = make([]float64, len(variables)*len(variables))
}

// factor refactors root·root' in c's order.
func (c *conditional) factor(root []float64) {
	n := len(c.order)
	for a, i := range c.order {
		for b, j := range c.order[:a+1] {
			var sum float64
			for m := range min(i, j) + 1 {
				sum += root[i*n+m] * root[j*n+m]
			}
			for m := range b {
				sum -= c.root[a*n+m] * c.root[b*n+m]
			}
			if a == b {
				c.root[a*n+a] = math.Sqrt(max(sum, 1e-30))
			} else {
				c.root[a*n+b] = sum / c.root[b*n+b]
			}
		}
	}
}
