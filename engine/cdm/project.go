package cdm

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Today ties a scenario to the data.
type Today struct {
	// Month is 12·year + month - 1, plus the fraction of the month gone by.
	Month float64 `json:"month"`
	// Levels holds the newest level of each driver that a path gives only as an index.
	Levels scenario.Month `json:"levels"`
}

// Project runs the model along a path, for its whole quarters up to Horizon.
func (m *Model) Project(today Today, path scenario.Path) (*Forecast, error) {
	if len(m.Sectors) == 0 {
		return nil, errors.New("no sector could be estimated")
	}
	if len(path) < 4 {
		return nil, fmt.Errorf("the scenario has %d months; it needs today and at least three more", len(path))
	}
	if err := path.Check(); err != nil {
		return nil, err
	}
	f := &Forecast{Quarters: min(Horizon, (len(path)-1)/3)}
	for _, s := range m.Sectors {
		sector, err := s.project(m.params, today, path, f.Quarters)
		if err != nil {
			f.Problems = append(f.Problems, Problem{s.Name, err})
			continue
		}
		f.Sectors = append(f.Sectors, sector)
	}
	f.judge(m.params)
	f.average()
	return f, nil
}

// project simulates total loans, then non-performing ones, from the last quarter observed.
func (s *SectorModel) project(p Params, today Today, path scenario.Path, quarters int) (SectorForecast, error) {
	observed := s.sample.length
	// Quarter t of the sample ends at position t, and today lies at position now.
	now := today.Month/3 - float64(s.sample.first) - 1
	late := now - float64(observed-1)
	if !(late >= 0 && late <= Horizon) {
		return SectorForecast{}, fmt.Errorf(
			"the data of %s end in %s, which is after today or over three years before",
			s.Ratio, quarterName(s.sample.first+observed-1))
	}
	length := int(math.Ceil(now)) + quarters + 1
	lengthen := func(values []float64) []float64 { return slices.Concat(values, make([]float64, length-observed)) }
	continued := func(drivers []Driver, history []term) [][]float64 {
		x := make([][]float64, len(drivers))
		for i, driver := range drivers {
			x[i] = lengthen(history[i].Values)
			bridge(x[i], observed, now, driver.along(path, &today.Levels))
		}
		return x
	}
	total, bad := lengthen(s.sample.loans.y.Values), lengthen(s.sample.bad.y.Values)
	ofTotal := continued(s.LoanDrivers, s.sample.loans.x)
	ofBad := append([][]float64{total}, continued(s.Drivers, s.sample.bad.x[1:])...)
	heldTotal := s.Total.extend(total, ofTotal, observed, p.Extrapolation, nil)
	heldBad := s.Bad.extend(bad, ofBad, observed, p.Extrapolation, s.sample.ceiling(s.drawBound.limit(), total))

	f := SectorForecast{
		Name: s.Name, Held: heldTotal || heldBad, model: s,
		lateQuarters: int(late), latePart: late - math.Floor(late),
	}
	ratios := make([]float64, length)
	for t := range ratios {
		free := s.sample.ratio(bad[t], total[t])
		if !(free > 0) {
			return SectorForecast{}, fmt.Errorf("the drivers of %s have no usable level today", s.Ratio)
		}
		const material = 0.9
		ratios[t] = s.meanBound.apply(free)
		f.Held = f.Held || ratios[t] < material*free
	}
	for back := int(now); back >= 0; back-- {
		f.Past = append(f.Past, interpolate(ratios, now-float64(back)))
	}
	for q := range quarters + 1 {
		f.Point = append(f.Point, interpolate(ratios, now+float64(q)))
	}
	onTotal := s.totalDoubt.pushes(total, ofTotal, observed-1, p.Extrapolation)
	onBad := s.badDoubt.pushes(bad, ofBad, observed-1, p.Extrapolation)
	f.variants = s.variants(f.Point, late, onTotal, onBad)
	return f, nil
}

// bridge fills a driver's quarterly means from observed on: in a straight line up to today, then along the path.
func bridge(quarterly []float64, observed int, now float64, monthly []float64) {
	const middle = -0.5
	last, lastAt := quarterly[observed-1], float64(observed-1)+middle
	for t := observed; t < len(quarterly); t++ {
		if at := float64(t) + middle; at < now {
			quarterly[t] = last + (monthly[0]-last)*(at-lastAt)/(now-lastAt)
		} else {
			quarterly[t] = interpolate(monthly, 3*(at-now))
		}
	}
}
