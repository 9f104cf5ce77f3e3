package validate

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/state"
)

const lastYear = "each bank's last year"

// flowFields lists what is scored along the actual path.
var flowFields = [...]struct {
	name      string
	filed     fdic.Field
	projected func(panel.Quarter) float64
}{
	{"provisions", fdic.Provisions, func(q panel.Quarter) float64 { return q.Provisions }},
	{"net income", fdic.NetIncome, func(q panel.Quarter) float64 { return q.NetIncome }},
}

// crisisYears are the year-ends that are scored one by one: the last two before the crisis.
var crisisYears = []int{2006, 2007}

func byID(tested *chain.USBanks) map[string]*chain.USBank {
	banks := make(map[string]*chain.USBank, len(tested.Banks))
	for i := range tested.Banks {
		banks[tested.Banks[i].ID] = &tested.Banks[i]
	}
	return banks
}

func (s *bankScorer) scoreActualPath(quarter fdic.Quarter) {
	const quarters, mostGrowth, thousandsInBillion = 8, 1.5, 1e6
	// A path starts from the month before the run's, and reserves look a year past the horizon.
	path, err := chain.RealisedPath(s.outcomes, s.day.Month()-1, 3*(quarters+4))
	if err != nil || len(path) < 3*(quarters-1) || len(s.editions[quarter+quarters].Filings) == 0 {
		return
	}
	tested, err := s.back.USBanks(s.inputs, path)
	if err != nil {
		s.actual.lack("%s: %v", quarter, err)
		return
	}
	banks, apart := byID(tested), slices.Contains(crisisYears, quarter.Year())
	for i, flow := range flowFields {
		year := crossSection()
		into := &year
		if !apart {
			into = &s.others[i]
			// Banks share each year's news, and two years overlap.
			into.span = max(into.span, 2*len(tested.Banks))
		}
		for _, start := range s.editions[quarter].Filings {
			bank := banks[start.ID()]
			first, second := s.editions[quarter+4].Find(start.Cert), s.editions[quarter+quarters].Find(start.Cert)
			if bank == nil || first == nil || second == nil {
				continue
			}
			assets := start.Value(fdic.Assets)
			if !start.Has(flow.filed) || !first.Has(flow.filed) || !second.Has(flow.filed) ||
				second.Value(fdic.Assets) > mostGrowth*assets {
				continue
			}
			projected := thousandsInBillion * flow.projected(bank.Outcome.Through(quarters))
			actual := first.Value(flow.filed) + second.Value(flow.filed)
			into.add(s.day, 100*projected/assets, 200*start.Value(flow.filed)/assets, 100*actual/assets)
		}
		s.actual.contest(fmt.Sprintf("From %d: %s", quarter.Year(), flow.name), lastYear, absoluteError, &year)
	}
}

// texasRatio is bad loans and foreclosed property over tangible equity and reserves.
func texasRatio(f *fdic.Filing) float64 {
	cushion := f.Value(fdic.Equity) - f.Value(fdic.Intangibles) + f.Value(fdic.Reserves)
	if cushion <= 0 {
		return math.MaxFloat32
	}
	return (f.Value(fdic.NonCurrent) + f.Value(fdic.Foreclosed)) / cushion
}

func (s *bankScorer) scoreFailures(quarter fdic.Quarter) {
	const years, fewestFailures, leastArea = 3, 5, 0.85
	end := state.QuarterEnd(quarter + 4*years)
	closings := slices.Collect(maps.Values(s.keys.closings))
	// The list is taken to be whole through the year of its last failure.
	if len(closings) == 0 || state.FDICQuarter(slices.Max(closings)).Year() < quarter.Year()+years {
		return
	}
	tested, err := s.back.USBanks(s.inputs, nil)
	if err != nil {
		s.failures.lack("%s: %v", quarter, err)
		return
	}
	banks := byID(tested)
	texas, leverage := crossSection(), crossSection()
	for _, filing := range s.editions[quarter].Filings {
		bank := banks[filing.ID()]
		closed, failed := s.keys.closings[filing.ID()]
		if bank == nil || failed && closed <= s.day {
			continue
		}
		outcome := 0.0
		if failed && closed <= end {
			outcome = 1
		}
		texas.add(s.day, bank.Fragility, texasRatio(filing), outcome)
		leverage.add(s.day, bank.Fragility, -filing.Value(fdic.Tier1)/filing.Value(fdic.Assets), outcome)
	}
	failures := floats.Sum(texas.outcomes)
	if failures < fewestFailures || int(failures) == len(texas.outcomes) {
		return
	}
	subject := fmt.Sprintf("%d: %.0f failures", quarter.Year(), failures)
	area, _ := concordance(texas.model, texas.outcomes)
	rival, _ := concordance(texas.rival, texas.outcomes)
	s.failures.Aims = append(s.failures.Aims,
		Aim{subject + ", area under ROC", leastArea, 1, area, "the Texas ratio", rival})
	s.failures.contest(subject, "the Texas ratio", areaUnderROC, &texas)
	s.failures.contest(subject, "the leverage ratio", areaUnderROC, &leverage)
}
