package ramm

import "math"

// conditional is the Cholesky factor of a regime's covariance with a month's
// fixed variables ordered first. Solving for their standard shocks and drawing
// the rest then samples the conditional normal.
type conditional struct {
	draw  *Draw
	order []int
	fixed int
	root  []float64
}

// condition turns y from month t's mean into a draw that meets its fixed variables.
func (w *walker) condition(t, regime int, y []float64) {
	c, n := &w.conditionals[t][regime], len(y)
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
		v, mean := w.variables[i], y[i]+explained
		base, now := w.carry[i]*w.path[t-1][v], &w.path[t][v]
		switch {
		case a >= c.fixed:
			z[a] = w.sign * float64(w.shocks[t-firstShock][v])
			*now = w.bound(v, base+mean+row[a]*z[a])
			y[i] = *now - base
			continue
		case t <= today:
			y[i] = w.history[t*n+i]
		default:
			*now = w.judgedLevel(t, v)
			y[i] = *now - base
		}
		z[a] = (y[i] - mean) / row[a]
	}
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
