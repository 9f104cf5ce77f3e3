package validate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// labelled is a metric of the model systemic, with its name in the scorecard.
type labelled struct{ metric, name string }

var (
	firmMeasures = []labelled{{"srisk", "SRISK"}, {"mes", "MES"}, {"delta_covar", "ΔCoVaR"}}
	firmRivals   = []labelled{{"market_value", "size"}, {"leverage", "leverage"}}
)

// june is what was said of the firms at the end of one June, and what followed.
type june struct {
	day  events.Date
	said events.Result
	// entities lists the firms whose fate is known, and losses the share of its price that each lost.
	entities  []string
	losses    []float64
	indexLoss float64
}

// firmsCard has one section, or none without a roster. It takes the dates as the user gave them,
// since the firms' years need not be those of the other series.
func firmsCard(in Input, calibration chain.Calibration) *Scorecard {
	card := &Scorecard{From: math.MaxInt32, To: math.MinInt32, Models: chain.Version}
	for i := range in.Feed {
		if e := &in.Feed[i]; e.Type == events.FirmPrice {
			card.From, card.To = min(card.From, e.Period), max(card.To, e.Period)
			card.Provenance = max(card.Provenance, e.Provenance)
		}
	}
	card.From, card.To = cmp.Or(in.From, card.From), cmp.Or(in.To, card.To)
	if slices.ContainsFunc(in.Feed, func(e events.Event) bool { return e.Type == events.FirmRoster }) {
		card.Sections = []Section{scoreFirms(in, calibration)}
	}
	return card
}

func scoreFirms(in Input, calibration chain.Calibration) Section {
	section := Section{Name: "firms", Title: "Measures from market prices", Method: "Each measure ranks the firms " +
		"at the end of June, and is scored on their losses to the end of the next year. A failed firm loses all. " +
		"The rivals are size, which is market value, and market leverage."}
	junes := walkJunes(in, calibration)
	if len(junes) == 0 {
		section.lack("no June in the period has measures and 18 months of prices after it")
		return section
	}
	worst := slices.MaxFunc(junes, func(a, b june) int { return cmp.Compare(a.indexLoss, b.indexLoss) })
	year := worst.day.Month() / 12
	for _, m := range firmMeasures {
		for _, rival := range firmRivals {
			shares, money := worst.samples(m, rival)
			if len(shares.days) == 0 {
				section.lack("%s against %s: no firm has both", m.name, rival.name)
				continue
			}
			subject := fmt.Sprintf("%s of June %d and ", m.name, year)
			section.contest(subject+"the share lost", rival.name, rankCorrelation, shares)
			section.contest(subject+"the money lost", rival.name, rankCorrelation, money)
			if len(junes) > 1 {
				subject = m.name + " of every June and the share lost"
				section.contest(subject, rival.name, meanRankCorrelation, everyJune(junes, m, rival))
			}
		}
	}
	section.Notes = append(section.Notes, fmt.Sprintf(
		"June %d comes before the index's worst 18 months, a change of %+.0f%%. "+
			"The measures are about losses in a crash, so in other years they need not rank the firms. "+
			"Firms share their fortunes, which the p-values of one June ignore.",
		year, -100*worst.indexLoss))
	return section
}

// meanRankCorrelation averages calls that are each one year's rank correlation.
var meanRankCorrelation = measure{
	"mean rank correlation", true, meanLoss("", func(call, _ float64) float64 { return call }).score,
}

func everyJune(junes []june, m, rival labelled) *sample {
	// Eighteen months overlap the next June's.
	years := &sample{span: 2}
	for _, j := range junes {
		s, _ := j.samples(m, rival)
		model, _ := spearman(s.model, s.outcomes)
		other, _ := spearman(s.rival, s.outcomes)
		if !math.IsNaN(model + other) {
			years.add(j.day, model, other, 0)
		}
	}
	return years
}

// samples has a case for each firm, with its loss as a share of its value and in money.
func (j june) samples(m, rival labelled) (shares, money *sample) {
	shares, money = &sample{span: 1, unordered: true}, &sample{span: 1, unordered: true}
	for i, entity := range j.entities {
		value := func(metric string) (events.Row, bool) {
			return j.said.Value(events.Key{Model: "systemic", Scenario: chain.Observed, Entity: entity, Metric: metric})
		}
		call, hasCall := value(m.metric)
		other, hasRival := value(rival.metric)
		size, _ := value("market_value")
		if hasCall && hasRival {
			shares.add(j.day, call.Value, other.Value, j.losses[i])
			money.add(j.day, call.Value, other.Value, j.losses[i]*size.Value)
		}
	}
	return shares, money
}

// walkJunes records each June's measures from what was known then, and only afterwards the outcomes.
func walkJunes(in Input, calibration chain.Calibration) []june {
	feed := slices.DeleteFunc(slices.Clone(in.Feed), func(e events.Event) bool {
		return !e.Type.IsFirmValue() && e.Type != events.FirmRoster && e.Type != events.Observation
	})
	slices.SortStableFunc(feed, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
	fold := state.New(in.Catalogue)
	front, back := chain.NewFront(fold), new(chain.Back)
	front.Recalibrate(calibration)
	var junes []june
	for year := feed[0].KnownAt.Year(); len(feed) > 0; year++ {
		day := events.NewDate(year, time.July, 1).AddBusinessDays(-1)
		fold.Advance(day.End())
		for ; len(feed) > 0 && !feed[0].KnownAt.After(day.End()); feed = feed[1:] {
			fold.Add(&feed[0])
		}
		if in.From != 0 && day < in.From || in.To != 0 && day > in.To {
			continue
		}
		said := back.Firms(front.GatherFirms(day)).Result(events.RunRef{Day: day}, events.ModelsLane)
		if slices.ContainsFunc(said.Rows, func(row events.Row) bool { return row.Metric == "mes" }) {
			junes = append(junes, june{day: day, said: said})
		}
	}
	hindsight := fold.View(events.DateOf(fold.AsOf()))
	for i := range junes {
		junes[i].addOutcomes(hindsight)
	}
	return slices.DeleteFunc(junes, func(j june) bool { return len(j.entities) == 0 })
}

func (j *june) addOutcomes(v *state.View) {
	roster, _ := v.FirmRoster()
	end := events.NewDate(j.day.Month()/12+1, time.December, 31)
	var known bool
	j.indexLoss, known = priceLoss(v.Firm(events.FirmPrice, roster.Index), j.day, end)
	if !known {
		return
	}
	for _, ticker := range roster.Firms {
		if loss, ok := priceLoss(v.Firm(events.FirmPrice, ticker), j.day, end); ok {
			j.entities, j.losses = append(j.entities, chain.FirmPrefix+ticker), append(j.losses, loss)
		}
	}
}

// priceLoss is unknown for prices that stop early without going to zero.
func priceLoss(prices state.Series, start, end events.Date) (float64, bool) {
	const holidays = 7
	first, last := prices.IndexAt(start), prices.IndexAt(end)
	if first < 0 || prices.Values[first] == 0 {
		return 0, false
	}
	known := prices.Values[last] == 0 || end-prices.Periods[last] <= holidays
	return 1 - prices.Values[last]/prices.Values[first], known
}
