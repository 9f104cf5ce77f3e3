package history

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

const percent = "percent"

// The cures for a wrong unit.
var (
	fromBasisPoints = table.SetScale.To("0.01")
	fromFractions   = table.SetScale.To("100")
	vouchForUnit    = table.SetScale.To("1").If("it is right")
)

func (s *scan) checkRange(series schemas.Series, value float64) error {
	err := series.CheckValue(value)
	switch {
	case err == nil || series.Unit != percent || s.reader.Scale != 0:
	case value > series.Range[1] && series.CheckValue(value/100) == nil:
		return table.Needs(fromBasisPoints.If("it is in basis points"), "%v", err)
	case value > 0 && series.CheckValue(value*100) == nil:
		return table.Needs(fromFractions.If("it is a fraction"), "%v", err)
	}
	return err
}

var (
	basisPoints = regexp.MustCompile(`\b(bps?|basis points?|points? de base)\b`)
	// transformed matches the units of FRED's changes and logs, as its API and its text files name them.
	transformed = regexp.MustCompile(`^(chg|ch1|pch|pc1|pca|cch|cca|log)$|\bchange\b|^natural log`)
	// transformedID matches the ids that FRED gives them in CSV.
	transformedID = regexp.MustCompile(`(?i)_(chg|ch1|pch|pc1|pca|cch|cca|log|nbd\d{8})$`)
)

// checkStatedUnit holds the unit that the header or the rows above it state against the series'.
func (s *scan) checkStatedUnit(p *pick) error {
	if p.target.foreign || s.reader.Scale != 0 {
		return nil
	}
	series, stated := p.target.series, table.Fold(s.stated("units", "unit"))
	if transformed.MatchString(stated) {
		return fmt.Errorf("the units are %q, but %s is a level; download it without a transformation",
			stated, series.ID)
	}
	if slices.ContainsFunc(p.value.titles, transformedID.MatchString) {
		return fmt.Errorf("%.60q is transformed, but %s is a level; download it without a transformation",
			p.value.title(), series.ID)
	}
	inBasisPoints := basisPoints.MatchString(stated) || slices.ContainsFunc(p.value.names, basisPoints.MatchString)
	if series.Unit == percent && inBasisPoints {
		return table.Needs(fromBasisPoints,
			"%.60q is in basis points, but %s is in percent", p.value.title(), series.ID)
	}
	return nil
}

// checkUnit catches wrong units that the range lets through.
func (s *scan) checkUnit(u *run) error {
	if u.foreign || s.reader.Scale != 0 {
		return nil
	}
	doubt := cmp.Or(checkFloors(u), checkCeilings(u), checkDecimals(u), s.checkJumps(u), checkWeeks(u))
	return s.reader.unlessVouched(u, doubt)
}

// unlessVouched returns a doubt about a run, or only notes it if the user vouches for the files.
func (r *reader) unlessVouched(u *run, doubt error) error {
	if doubt == nil || !r.Vouch {
		return doubt
	}
	r.report.Notes = append(r.report.Notes, fmt.Sprintf("vouched for: %s: %v", u.file, doubt))
	return nil
}

// isFlow reports whether a series may swing through zero from one period to the next,
// so that only equal periods compare.
func isFlow(series schemas.Series) bool {
	return series.Range[0] < 0 && series.Unit != percent && series.Unit != "price"
}

// unitFactor returns the power of ten, from a hundred up, that a ratio or its inverse is near; otherwise 1.
func unitFactor(ratio, tolerance float64) float64 {
	power := math.Round(math.Log10(ratio))
	if math.Abs(power) >= 2 && math.Abs(math.Log10(ratio)-power) <= math.Log10(tolerance) {
		return math.Pow(10, power)
	}
	return 1
}

// checkJumps refuses a series whose unit changes part of the way down, as when two downloads are pasted together.
func (s *scan) checkJumps(u *run) error {
	if isFlow(u.series) {
		return nil
	}
	for i := 1; i < len(u.points); i++ {
		a, b := u.points[i-1], u.points[i]
		low, high := min(a.value, b.value), max(a.value, b.value)
		// Rates near zero do move a hundredfold, but not from half a per cent.
		if low <= 0 || high < 50*low || high < 0.5 || int(b.period-a.period) > u.series.StaleDays {
			continue
		}
		if unitFactor(high/low, 1.25) != 1 {
			return table.Needs(vouchForUnit,
				"%s: %s goes from %g on %s to %g on %s, which looks like a change of unit (expected: %s); correct it",
				s.place(int(b.line)), u.series.ID, a.value, a.day, b.value, b.day, u.series.Unit)
		}
	}
	return nil
}

// checkAgainst refuses a run that is typically a hundred or a thousand times
// off other values of the same or nearby periods.
func checkAgainst(u *run, others []point, what string) error {
	if len(others) == 0 {
		return nil
	}
	reach := events.Date(u.series.StaleDays)
	if isFlow(u.series) {
		reach = 0
	}
	var ratios []float64
	next := 0
	for _, pt := range u.points {
		distance := func(other point) events.Date { return max(pt.period-other.period, other.period-pt.period) }
		for next+1 < len(others) && nearer(others[next+1].period, others[next].period, pt.period) {
			next++
		}
		if other := others[next]; distance(other) <= reach && pt.value*other.value > 0 {
			ratios = append(ratios, pt.value/other.value)
		}
	}
	if len(ratios) == 0 {
		return nil
	}
	slices.Sort(ratios)
	if factor := unitFactor(ratios[len(ratios)/2], 2); factor != 1 {
		return table.Needs(table.SetScale.To(table.FormatNumber(1/factor)),
			"%s is about %g times %s for the same dates (unit: %s)",
			u.series.ID, factor, what, u.series.Unit).Or(vouchForUnit)
	}
	return nil
}

// nearer reports whether the later of two periods is the one to compare with a third.
func nearer(later, earlier, period events.Date) bool {
	return later <= period || later-period < period-earlier
}
