package validate

import (
	"maps"
	"slices"

	"github.com/riskmon/riskmon/events"
)

// monthsOfMemory is how long a stress index takes to forget its level.
const monthsOfMemory = 12

var countryNames = [len(countries)]string{"US", "Canada"}

func scoreIndex(log *logbook, published Published) Section {
	section := Section{Name: "index", Title: "Stress index",
		Method: "Monthly means of the index, as it stood each day, " +
			"against published indices and recession months. The rival is VIX alone."}
	vix := log.vix.monthly()
	if len(vix) == 0 {
		section.lack("%s, the rival, has no value in the period", vixSeries)
		return section
	}
	for i, reference := range [...]struct {
		subject, source string
		values          Monthly
	}{
		{"US and the OFR's US component", "the OFR Financial Stress Index (column United States)", published.OFR},
		{
			"Canada and the Bank of Canada's index",
			"the Bank of Canada's stress index (FVI_FSI_CAN)",
			published.BankOfCanada,
		},
	} {
		index := log.index[i].monthly()
		levels := commonMonths(index, vix, reference.values, monthsOfMemory)
		switch {
		case len(index) == 0:
			section.lack("%s: the index has no value in the period%s", countryNames[i], log.silence("fsi", countries[i]))
		case len(levels.days) == 0:
			section.lack("%s: --published has no month of %s in common with the index and VIX",
				countryNames[i], reference.source)
		}
		section.contest(reference.subject, "VIX", correlation, levels)
		section.contest(reference.subject, "VIX", rankCorrelation, levels)
		section.contest(reference.subject+", monthly changes", "VIX", correlation,
			commonMonths(index.changes(), vix.changes(), reference.values.changes(), 1))
		recessions, whose := published.recessions(i)
		section.contest(countryNames[i]+" and "+whose+" recession months", "VIX", areaUnderROC,
			commonMonths(index, vix, recessions, monthsOfMemory))
	}
	if len(section.Contests) > 0 {
		section.Notes = append(section.Notes,
			"The indices share inputs and methods, so agreement is not proof that either measures stress.")
	}
	return section
}

// recessions returns a country's recession months and whose they are. The US dates stand in for Canada's.
func (p Published) recessions(country int) (Monthly, string) {
	if countries[country] != countries[0] && len(p.CARecessions) > 0 {
		return p.CARecessions, "Canadian"
	}
	return p.USRecessions, "US"
}

func commonMonths(model, rival, outcomes Monthly, span int) *sample {
	s := &sample{span: span}
	for _, month := range slices.Sorted(maps.Keys(model)) {
		other, hasRival := rival[month]
		if outcome, known := outcomes[month]; known && hasRival {
			s.add(events.MonthStart(month), model[month], other, outcome)
		}
	}
	return s
}

func (m Monthly) changes() Monthly {
	changes := make(Monthly, len(m))
	for month, value := range m {
		if before, ok := m[month-1]; ok {
			changes[month] = value - before
		}
	}
	return changes
}
