package fsi

import (
	"errors"
	"fmt"
)

// Transform turns a series into an indicator that rises with stress.
type Transform string

// The transforms.
const (
	// Level is the newest value.
	Level Transform = "level"
	// Volatility is the mean absolute change over VolatilityDays.
	Volatility Transform = "volatility"
	// ReturnVolatility is Volatility in logarithms, for prices.
	ReturnVolatility Transform = "return_volatility"
	// Drawdown is the fall from the high of the last WindowDays, as a fraction.
	Drawdown Transform = "drawdown"
	// Rise is the distance above the low of the last WindowDays.
	Rise Transform = "rise"
	// Swing is the absolute log change over SwingDays.
	Swing Transform = "swing"
)

// Indicator is one measure of stress in a segment.
type Indicator struct {
	Transform Transform `json:"transform"`
	// Series lists a basket; the indicator is the mean over its fresh members.
	Series []string `json:"series"`
	// Less, if set, is a series whose newest value is subtracted from a Level.
	Less string `json:"less,omitzero"`
}

// Segment is one market.
type Segment struct {
	Name       string      `json:"name"`
	Weight     float64     `json:"weight"`
	Indicators []Indicator `json:"indicators"`
}

// Params calibrates both indices.
type Params struct {
	// Decay is λ, the weight on yesterday's covariance.
	Decay float64 `json:"decay"`
	// StartYear is when indicators begin to collect the values they are ranked among.
	StartYear int `json:"start_year"`
	// WarmupDays is how many past values an indicator needs before it counts.
	WarmupDays  int `json:"warmup_days"`
	MinSegments int `json:"min_segments"`
	// VolatilityDays counts observations; WindowDays and SwingDays count calendar days.
	VolatilityDays int       `json:"volatility_days"`
	WindowDays     int       `json:"window_days"`
	SwingDays      int       `json:"swing_days"`
	US             []Segment `json:"us"`
	CA             []Segment `json:"ca"`

	Severity SeverityParams `json:"severity"`
}

// Validate reports the first parameter that the index cannot use.
func (p Params) Validate() error {
	switch {
	case !(p.Decay > 0 && p.Decay < 1):
		return fmt.Errorf("decay is %g; it must be between 0 and 1", p.Decay)
	case p.StartYear < 1900 || p.StartYear > 2100:
		return fmt.Errorf("start_year is %d; it must be from 1900 to 2100", p.StartYear)
	case min(p.WarmupDays, p.MinSegments, p.VolatilityDays, p.WindowDays, p.SwingDays) < 1:
		return errors.New("warmup_days, min_segments, volatility_days, window_days and swing_days must be at least 1")
	}
	for _, segments := range [][]Segment{p.US, p.CA} {
		named := make(map[string]bool)
		for _, segment := range segments {
			if segment.Name == "" || named[segment.Name] {
				return fmt.Errorf("segment %q needs a name of its own", segment.Name)
			}
			named[segment.Name] = true
			if err := segment.validate(); err != nil {
				return fmt.Errorf("segment %s: %w", segment.Name, err)
			}
		}
	}
	if err := p.Severity.validate(); err != nil {
		return fmt.Errorf("severity: %w", err)
	}
	return nil
}

func (s Segment) validate() error {
	if !(s.Weight > 0) || len(s.Indicators) == 0 {
		return errors.New("it needs a weight above zero and an indicator")
	}
	for _, indicator := range s.Indicators {
		if err := indicator.validate(); err != nil {
			return err
		}
	}
	return nil
}

func (i Indicator) validate() error {
	switch i.Transform {
	case Level, Volatility, ReturnVolatility, Drawdown, Rise, Swing:
	default:
		return fmt.Errorf("unknown transform %q", i.Transform)
	}
	if len(i.Series) == 0 {
		return errors.New("an indicator has no series")
	}
	if i.Less != "" && i.Transform != Level {
		return errors.New("less goes with the level transform only")
	}
	return nil
}
