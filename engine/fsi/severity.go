package fsi

import "math"

// SeverityReading is severity on one day.
type SeverityReading struct {
	// Valid is false when too few indicators count; the other fields are then not set.
	Valid bool
	// Value is in standard deviations above the past's mean.
	Value float64
	// Rank places Value among its own past values and itself; 1 is a record.
	Rank float64
	// Change is the rise in Value that today's observations caused.
	Change float64
	// JumpThreshold is the Change that is extraordinary. It is Absent on the first day.
	JumpThreshold float64
	// Drivers are the indicators that count, in the order of the calibration.
	Drivers []Driver
}

// Driver is one indicator's part in a SeverityReading.
type Driver struct {
	// Indicator is the position in the list given to NewSeverity.
	Indicator int
	// Reading is in the indicator's own unit, and Rank places it among its past; 1 is a record.
	Reading, Rank float64
	// Contribution and Change sum, over the drivers, to the reading's Value and Change.
	Contribution, Change float64
}

// Severity says how far markets are from their own past, where the index's ranks saturate:
//
//	severity = Σ w_i (x_i - mean_i) / sd_i,  change = Σ w_i (x_i - previous_i) / sd_i
//
// The mean and standard deviation are over all committed days. The weights sum to one. They
// are equal once every indicator has FullWeightDays of past, and until then in proportion to
// its length, since a few calm years understate the deviation.
type Severity struct {
	params     *Params
	indicators []severityPast
	values     past
	changes    past
	// readings holds a row of all indicators for each of the days, which had a valid reading.
	readings []float32
	days     []severityDay

	roleTaken []bool
	drivers   []Driver
}

type severityDay struct {
	day   int32
	value float64
}

// severityPast is one indicator's committed values.
type severityPast struct {
	// role is the position of the indicator that this one stands in for, or its own.
	role   int
	sorted past
	// mean and squares follow Welford's recurrence; squares sums the squared deviations.
	mean, squares float64
}

func (p *severityPast) add(x float64) {
	p.sorted.insert(x)
	step := x - p.mean
	p.mean += step / float64(p.sorted.len())
	p.squares += step * (x - p.mean)
}

func (p *severityPast) deviation() float64 {
	return math.Sqrt(p.squares / float64(max(p.sorted.len()-1, 1)))
}

// varies is false for a past that is flat but for rounding, which gives no scale.
func (p *severityPast) varies() bool { return p.deviation() > 1e-9*max(1, math.Abs(p.mean)) }

// NewSeverity returns one country's severity with no history.
func NewSeverity(params *Params, indicators []SeverityIndicator) *Severity {
	s := &Severity{
		params:     params,
		indicators: make([]severityPast, len(indicators)),
		roleTaken:  make([]bool, len(indicators)),
	}
	for i, indicator := range indicators {
		s.indicators[i].role = i
		if first := positionOf(indicators[:i], indicator.StandsInFor); first >= 0 {
			s.indicators[i].role = s.indicators[first].role
		}
	}
	return s
}

// Peek returns today's reading without recording it, at the cost of a rank for each indicator.
// today holds the indicators, Absent where there is none, and previous what each would be
// without today's observations. The reading's Drivers are valid until the next call.
func (s *Severity) Peek(today, previous []float64) SeverityReading {
	totalWeight := s.chooseDrivers(today)
	if len(s.drivers) < max(s.params.Severity.MinIndicators, 1) {
		return SeverityReading{}
	}
	reading := SeverityReading{Valid: true, JumpThreshold: s.jumpThreshold(), Drivers: s.drivers}
	for k := range s.drivers {
		driver := &s.drivers[k]
		history := &s.indicators[driver.Indicator]
		scale := s.weight(history) / totalWeight / history.deviation()
		driver.Rank = history.sorted.rank(driver.Reading)
		driver.Contribution = scale * (driver.Reading - history.mean)
		// An indicator that comes or goes moves the level, but is no jump.
		if before := previous[driver.Indicator]; !math.IsNaN(before) {
			driver.Change = scale * (driver.Reading - before)
		}
		reading.Value += driver.Contribution
		reading.Change += driver.Change
	}
	reading.Rank = s.values.rank(reading.Value)
	return reading
}

// Commit returns a day's reading and makes it part of the past. Days count calendar days, and ascend.
func (s *Severity) Commit(day int32, today, previous []float64) SeverityReading {
	reading := s.Peek(today, previous)
	for i, x := range today {
		if !math.IsNaN(x) {
			s.indicators[i].add(x)
		}
	}
	if reading.Valid {
		s.values.insert(reading.Value)
		s.changes.insert(reading.Change)
		s.days = append(s.days, severityDay{day, reading.Value})
		for _, x := range today {
			s.readings = append(s.readings, float32(x))
		}
	}
	return reading
}

// chooseDrivers takes, for each role, the first indicator that has a value and a past.
func (s *Severity) chooseDrivers(today []float64) (totalWeight float64) {
	s.drivers = s.drivers[:0]
	clear(s.roleTaken)
	for i, x := range today {
		history := &s.indicators[i]
		warm := history.sorted.len() >= s.params.WarmupDays && history.varies()
		if math.IsNaN(x) || !warm || s.roleTaken[history.role] {
			continue
		}
		s.roleTaken[history.role] = true
		s.drivers = append(s.drivers, Driver{Indicator: i, Reading: x})
		totalWeight += s.weight(history)
	}
	return totalWeight
}

func (s *Severity) weight(history *severityPast) float64 {
	return float64(min(history.sorted.len(), s.params.Severity.FullWeightDays))
}

// jumpThreshold is the change that one past day in JumpOnceInDays exceeded.
func (s *Severity) jumpThreshold() float64 {
	n, p := s.changes.len(), &s.params.Severity
	if n == 0 {
		return Absent()
	}
	return max(s.changes.at(n-1-n/p.JumpOnceInDays), p.LeastJump)
}
