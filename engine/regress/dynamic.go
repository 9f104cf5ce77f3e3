package regress

import "fmt"

// Cointegration specifies the long-run relation y[t] = β1·d[t] + β2·x[t] + e.
type Cointegration struct {
	Y Column
	X []Column
	// Trend adds t, counted from zero, to the constant in d.
	Trend bool
	// Leads and Lags count the changes of X on either side of t that absorb endogeneity.
	Leads, Lags int
	// Skip, if not nil, marks the periods that no row may draw on.
	Skip []bool
}

// DynamicOLS estimates the relation with leads and lags of Δx as further regressors. It
// returns the long-run coefficients: the constant, the trend if any, then one for each of X.
func DynamicOLS(c Cointegration) ([]float64, error) {
	n := len(c.Y.Values)
	if c.Leads < 0 || c.Lags < 0 || c.Skip != nil && len(c.Skip) != n {
		return nil, fmt.Errorf("%s needs leads and lags of zero or more, and a skip mark for every period or none",
			c.Y.Name)
	}
	if err := sameLength(c.Y, c.X); err != nil {
		return nil, err
	}
	rows := c.rows()
	x := []Column{Constant(len(rows))}
	if c.Trend {
		x = append(x, Gather("the trend", rows, func(t int) float64 { return float64(t) }))
	}
	for _, level := range c.X {
		x = append(x, level.Lag(rows, 0))
	}
	longRun := len(x)
	for _, level := range c.X {
		for lag := -c.Leads; lag <= c.Lags; lag++ {
			x = append(x, level.Change(rows, lag))
		}
	}
	fit, err := OLS(c.Y.Lag(rows, 0), x...)
	if err != nil {
		return nil, err
	}
	return fit.Coef[:longRun], nil
}

func (c Cointegration) rows() []int {
	var rows []int
	clean := 0
	for t := range c.Y.Values {
		if clean++; c.Skip != nil && c.Skip[t] {
			clean = 0
		}
		if clean >= c.Lags+c.Leads+2 {
			rows = append(rows, t-c.Leads)
		}
	}
	return rows
}

// Gather returns the column of value(t) for each t of rows.
func Gather(name string, rows []int, value func(t int) float64) Column {
	values := make([]float64, len(rows))
	for i, t := range rows {
		values[i] = value(t)
	}
	return Column{name, values}
}

// Lag returns c[t-lag] for each t of rows.
func (c Column) Lag(rows []int, lag int) Column {
	return Gather(lagged(c.Name, lag), rows, func(t int) float64 { return c.Values[t-lag] })
}

// Change returns c[t-lag] - c[t-lag-1] for each t of rows.
func (c Column) Change(rows []int, lag int) Column {
	change := func(t int) float64 { return c.Values[t-lag] - c.Values[t-lag-1] }
	return Gather(lagged("the change in "+c.Name, lag), rows, change)
}

func lagged(name string, lag int) string {
	if lag == 0 {
		return name
	}
	return fmt.Sprintf("%s[t%+d]", name, -lag)
}

func sameLength(y Column, x []Column) error {
	for _, column := range x {
		if len(column.Values) != len(y.Values) {
			return fmt.Errorf("%s has %d observations, but %s has %d",
				column.Name, len(column.Values), y.Name, len(y.Values))
		}
	}
	return nil
}
