package firms

import (
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/events"
)

// span says which days make the Past.
type span struct {
	// Days is how many come before the cold start.
	Days  int
	Daily systemic.DailyParams
}

// sample identifies the data behind the Past without holding it.
type sample struct {
	Roster book.FirmRoster
	Month  int
	// Digest covers every value that the Past reads.
	Digest stages.Digest
}

type pastInput struct {
	Sample graph.Part[sample]
	Span   span
}

// past is built again only when a cheap digest shows a new month or a revision.
func past(s *graph.Source, p *systemic.Params) graph.Part[Past] {
	if !Followed(s.Run) {
		return graph.NewPart(Past{}, events.Observed)
	}
	days := max(p.WindowDays, p.RecentDays(), graph.Params[cca.Params](s.Run).HistoryDays())
	in := pastInput{Span: span{days, p.Daily}}
	in.Sample = graph.Read(s, "systemic/sample", in.Span.readSample)
	// The stage reads the fold beside its input, which is safe because the digest covers all that it reads.
	return graph.Stage(s.Run, "systemic/past", in, func(in pastInput, _ *graph.Report) (Past, error) {
		return in.Span.read(s.View(), in.Sample.Value), nil
	})
}

// coldStart returns the last month, up to the given one, whose estimation ignores earlier fits.
func (s span) coldStart(month int) int { return month - month%12%s.Daily.ColdStartMonths }

// bounds returns the index's first and last positions in the Past of a month.
func (s span) bounds(index state.Series, month int) (first, last int) {
	return max(0, lastBefore(index, s.coldStart(month))-s.Days), lastBefore(index, month)
}

func (s span) readSample(v *state.View, _ *graph.Report) (sample, error) {
	roster, _ := v.FirmRoster()
	out := sample{Roster: roster, Month: v.Day().Month()}
	index := v.Firm(events.FirmPrice, roster.Index)
	first, last := s.bounds(index, out.Month)
	if last < 0 {
		return out, nil
	}
	from, to := index.Periods[first]-events.Date(s.Daily.StaleDays), index.Periods[last]
	add := func(series state.Series) {
		out.Digest.Add(series, series.IndexAt(from-1)+1, series.IndexAt(to)+1)
	}
	add(index)
	for _, ticker := range roster.Firms {
		l := readListing(v, ticker)
		add(l.prices)
		add(l.values)
	}
	for _, id := range roster.StateVariables {
		add(v.Firm(events.StateVariable, id))
	}
	return out, nil
}

func (s span) read(v *state.View, from sample) Past {
	index := v.Firm(events.FirmPrice, from.Roster.Index)
	first, last := s.bounds(index, from.Month)
	c := newCalendar(index, first, last)
	out := Past{Days: Days{Index: c.returns}}
	for _, ticker := range from.Roster.Firms {
		returns, _ := c.returnsOf(readListing(v, ticker), s.Daily)
		out.Firms = append(out.Firms, Named{Prefix + ticker, returns})
	}
	for _, id := range from.Roster.StateVariables {
		levels := c.levels(v.Firm(events.StateVariable, id), s.Daily.StaleDays)
		out.State = append(out.State, Named{id, levels})
	}
	for month := s.coldStart(from.Month); month <= from.Month; month++ {
		days, _ := slices.BinarySearch(c.days, events.MonthStart(month))
		out.Estimations = append(out.Estimations, max(days-1, 0))
	}
	return out
}
