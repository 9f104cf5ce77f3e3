package cdm

import (
	"fmt"
	"slices"
)

// Model is the estimated system with its bootstrap. It does not change once built.
type Model struct {
	// Sectors are those that could be estimated, in the order of Params.
	Sectors []*SectorModel
	// Problems says why any other was left out, or why the system fell back on OLS.
	Problems []Problem
	// Quarters counts the quarters of the short-run regressions.
	Quarters int

	params Params
}

// Problem is something wrong with one sector, or with the system if Sector is empty.
type Problem struct {
	Sector string
	Err    error
}

// SectorModel is one sector's equations, in logs.
type SectorModel struct {
	Sector
	// Total's regressors are LoanDrivers. Bad's are total loans, then Drivers.
	// With Params.Proportional, Bad explains non-performing loans per dollar lent.
	Total, Bad Equation

	sample     sample
	total, bad fitting
	// factors[draw][q] is what a draw's shocks multiply the ratio by, q quarters after the last one observed.
	factors [][drawnQuarters]float64

	totalDoubt, badDoubt doubt
	drawBound, meanBound bound
}

// Estimate fits every sector that has usable data. It fails only on invalid parameters.
func Estimate(p Params, data Data, seed uint64) (*Model, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	m := &Model{params: p}
	for _, sector := range p.Sectors {
		s := &SectorModel{Sector: sector}
		if err := s.fitLongRun(&m.params, data); err != nil {
			m.Problems = append(m.Problems, Problem{sector.Name, err})
		} else {
			m.Sectors = append(m.Sectors, s)
		}
	}
	for failed := m.fitAlone(); failed != nil; failed = m.fitAlone() {
		m.Problems = append(m.Problems, *failed)
		m.Sectors = slices.DeleteFunc(m.Sectors, func(s *SectorModel) bool { return s.Name == failed.Sector })
	}
	if len(m.Sectors) == 0 {
		return m, nil
	}
	var totals, bads []*fitting
	for _, s := range m.Sectors {
		totals, bads = append(totals, &s.total), append(bads, &s.bad)
	}
	for _, system := range [][]*fitting{totals, bads} {
		if err := fitJointly(system); err != nil {
			err = fmt.Errorf("each equation is estimated alone, because %w", err)
			m.Problems = append(m.Problems, Problem{Err: err})
			m.fitAlone()
			break
		}
	}
	m.bootstrap(seed)
	return m, nil
}

func (s *SectorModel) fitLongRun(p *Params, data Data) (err error) {
	if s.sample, err = newSample(*p, s.Sector, data); err != nil {
		return err
	}
	s.drawBound, s.meanBound = newBounds(*p, s.sample.ratios())
	s.total = fitting{relation: s.sample.loans, Equation: &s.Total, params: p}
	s.bad = fitting{relation: s.sample.bad, Equation: &s.Bad, params: p}
	if err := s.total.fitLongRun(s.Trend, false, s.sample.outlier); err != nil {
		return err
	}
	return s.bad.fitLongRun(s.Trend, p.Proportional, s.sample.outlier)
}

// fitAlone fits each short run by OLS on the quarters common to all sectors.
// It returns the first sector that stands in the way, or nil.
func (m *Model) fitAlone() *Problem {
	var common []int
	var shortest *SectorModel
	fewest := 0
	for i, s := range m.Sectors {
		usable := s.sample.usable(m.params)
		if i == 0 || len(usable) <= fewest {
			shortest, fewest = s, len(usable)
		}
		if i == 0 {
			common = usable
		}
		common = slices.DeleteFunc(common, func(q int) bool { return !slices.Contains(usable, q) })
	}
	m.Quarters = len(common)
	if shortest != nil && m.Quarters < m.params.MinQuarters {
		return &Problem{shortest.Name, fmt.Errorf(
			"%s is too short: after lags and outliers the sectors share %d quarters, and %d are needed",
			shortest.Ratio, m.Quarters, m.params.MinQuarters)}
	}
	for _, s := range m.Sectors {
		rows := make([]int, len(common))
		for i, quarter := range common {
			rows[i] = quarter - s.sample.first
		}
		for _, f := range []*fitting{&s.total, &s.bad} {
			if err := f.fitShortRun(rows); err != nil {
				return &Problem{s.Name, err}
			}
		}
	}
	return nil
}
