package state

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/state/internal/screen"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

const (
	// always is earlier than any day.
	always = events.Date(math.MinInt32)
	// rescreened is how many of the newest periods can change without a walk from the first.
	rescreened = 4
)

// screened is the part of a history that models may use. It is brought up to date when it is read.
type screened struct {
	profile   *screen.Profile
	frequency schemas.Frequency
	findings  []screen.Finding
	// series and vintages are set only where they differ from the history's own.
	series     Series
	vintages   []Vintage
	provenance events.Provenance

	// from is the first period, and fromKnown the first day known, that has changed since the last screening.
	from, fromKnown events.Date
	// saved is the screen after the period savedAt.
	saved   screen.Screen
	savedAt events.Date
	// asked is the last day on which related series were looked at.
	asked events.Date
}

func (s *State) newHistory(about subject) *history {
	h := &history{newestRevised: always}
	h.usable = screened{from: always, fromKnown: always, savedAt: never, asked: always}
	entry := schemas.Series{Screen: "none"}
	switch about.Type {
	case events.Observation:
		entry, _ = s.catalogue.Lookup(about.Name)
	case events.FundNAV:
		entry = s.fundEntry(about.Name)
	}
	h.usable.profile, h.usable.frequency = screen.ProfileOf(entry), entry.Frequency
	s.series[about] = h
	return h
}

// fundEntry returns the catalogue's entry for a fund's NAVs, or one that stands for it.
func (s *State) fundEntry(fund string) schemas.Series {
	all := s.catalogue.All()
	if i := slices.IndexFunc(all, func(e schemas.Series) bool { return e.Fund == fund }); i >= 0 {
		return all[i]
	}
	return schemas.Series{ID: fund, Fund: fund, Frequency: schemas.Daily}
}

// usableSeries returns the values that models may use, adjusted for splits and new bases.
func (s *State) usableSeries(about subject, h *history) Series {
	if h.usable.from != never {
		s.rescreen(about, h)
	}
	if h.usable.series.Len() == 0 {
		return h.current
	}
	return h.usable.series
}

func (h *history) usableVintages() []Vintage {
	if h.usable.vintages == nil {
		return h.vintages
	}
	return h.usable.vintages
}

func (s *State) rescreen(about subject, h *history) {
	u := &h.usable
	source := h.current
	if h.mixed {
		source, u.from, u.savedAt = withoutInterlopers(source), always, never
	}
	findings := u.walk(source, &evidence{s, about, u})
	// Nearly every change is a new value after all that is irregular, and leaves the rest as it is.
	plainAfter := always
	for _, f := range findings {
		plainAfter = max(plainAfter, f.To)
	}
	atEdge := u.from > plainAfter && slices.Equal(findings, u.findings)
	u.findings = findings
	switch {
	case len(findings) == 0 && !h.mixed:
		u.series = Series{}
	case atEdge:
		u.series.replaceFrom(u.from, source)
	default:
		u.series = adjusted(source, findings)
	}
	u.provenance = h.current.newest[0].Provenance
	if h.mixed {
		u.provenance = slices.MaxFunc(u.series.newest, byProvenance).Provenance
	}
	observation := about.Type == events.Observation
	extended := observation && atEdge && h.extendVintages(plainAfter)
	if observation && !extended {
		before := h.usableVintages()
		u.vintages = h.screenVintages()
		s.backdate(about.Name, firstDifference(before, h.usableVintages()))
	}
	u.from, u.fromKnown = never, never
}

func byProvenance(a, b Vintage) int { return int(a.Provenance) - int(b.Provenance) }

// walk screens the series, from where it last stood if nothing before that has changed.
func (u *screened) walk(series Series, evidence screen.Evidence) []screen.Finding {
	walker, next := u.saved, series.IndexAt(u.savedAt)+1
	if u.from <= u.savedAt {
		walker, next, u.savedAt = screen.New(u.profile, u.frequency), 0, never
	}
	for i := next; i < series.Len(); i++ {
		v := &series.newest[i]
		walker.Next(screen.Point{
			Period: v.Period, Value: v.Value, Total: v.TotalReturn,
			Split: float64(v.Split), Distribution: float64(v.Distribution),
		}, evidence)
		if i == series.Len()-1-rescreened {
			u.saved, u.savedAt = walker, v.Period
		}
	}
	return walker.Findings()
}

// withoutInterlopers leaves out the values that lie between values of stronger provenance.
// A simulated tick thus counts, and labels results, until the observed feed goes on.
func withoutInterlopers(series Series) Series {
	var kept Series
	strongestAfter := make([]events.Provenance, series.Len())
	strongest := events.Simulated
	for i, v := range slices.Backward(series.newest) {
		strongest = min(strongest, v.Provenance)
		strongestAfter[i] = strongest
	}
	strongest = events.Simulated
	for i, v := range series.newest {
		strongest = min(strongest, v.Provenance)
		if v.Provenance <= max(strongest, strongestAfter[i]) {
			kept.Put(v)
		}
	}
	return kept
}

// adjusted returns a copy of the series without what the findings omit, on the base of its newest value.
func adjusted(series Series, findings []screen.Finding) Series {
	all := slices.Clone(series.newest)
	var rescales []screen.Finding
	for _, f := range findings {
		if f.Rescale != 0 {
			rescales = append(rescales, f)
		}
	}
	slices.SortStableFunc(rescales, func(a, b screen.Finding) int { return int(a.From - b.From) })
	value, total := 1.0, 1.0
	for i := range slices.Backward(all) {
		for n := len(rescales); n > 0 && rescales[n-1].From > all[i].Period; n-- {
			value, total = value*rescales[n-1].Rescale, total*rescales[n-1].RescaleTotal
			rescales = rescales[:n-1]
		}
		all[i].Value *= value
		all[i].TotalReturn *= total
	}
	omitted := make([]bool, len(all))
	for _, f := range findings {
		for i := series.IndexAt(f.To); f.Omits() && i >= 0 && series.Periods[i] >= f.From; i-- {
			omitted[i] = true
		}
	}
	kept := Series{Periods: make([]events.Date, 0, len(all)), Values: make([]float64, 0, len(all)), newest: all[:0]}
	for i, v := range all {
		if !omitted[i] {
			kept.Put(v)
		}
	}
	return kept
}

// replaceFrom makes the periods from the given one on those of another series.
func (s *Series) replaceFrom(period events.Date, source Series) {
	own, other := s.IndexAt(period-1)+1, source.IndexAt(period-1)+1
	s.Periods = append(s.Periods[:own], source.Periods[other:]...)
	s.Values = append(s.Values[:own], source.Values[other:]...)
	s.newest = append(s.newest[:own], source.newest[other:]...)
}

// extendVintages copies the newly known vintages, if none of them needs screening, and reports whether it did.
func (h *history) extendVintages(plainAfter events.Date) bool {
	u := &h.usable
	if u.vintages == nil {
		return h.isPlain()
	}
	knownSince := func(vintages []Vintage) int {
		i, _ := slices.BinarySearchFunc(vintages, u.fromKnown, func(v Vintage, day events.Date) int {
			return int(int64(v.KnownOn()) - int64(day))
		})
		return i
	}
	tail := h.vintages[knownSince(h.vintages):]
	if slices.ContainsFunc(tail, func(v Vintage) bool { return v.Period <= max(plainAfter, h.newestRevised) }) {
		return false
	}
	u.vintages = append(u.vintages[:knownSince(u.vintages)], tail...)
	return true
}

func (h *history) isPlain() bool { return h.usable.series.Len() == 0 && h.newestRevised == always }

// screenVintages returns the vintages of the usable periods, on their base, or nil if that is all of them
// as they stand. It also leaves out a stray value that a revision has since put right.
func (h *history) screenVintages() []Vintage {
	if h.isPlain() {
		return nil
	}
	usable, profile := h.usable.series, h.usable.profile
	if usable.Len() == 0 {
		usable = h.current
	}
	kept := make([]Vintage, 0, len(h.vintages))
	var known Series
	for _, v := range h.vintages {
		i, found := slices.BinarySearch(usable.Periods, v.Period)
		inForce := h.current.newest[h.current.IndexAt(v.Period)]
		if !found || v.Provenance > inForce.Provenance {
			continue
		}
		// A value on a base that was later revised is far from its revision, but not from the one before it.
		before := known.IndexAt(v.Period - 1)
		if before >= 0 && profile.Far(inForce.Value, v.Value) && profile.Far(known.Values[before], v.Value) {
			continue
		}
		known.Put(v)
		if v.Value == inForce.Value {
			v.Value = usable.Values[i]
		} else if usable.Values[i] != inForce.Value {
			v.Value *= usable.Values[i] / inForce.Value
		}
		kept = append(kept, v)
	}
	return kept
}

// firstDifference returns the first day known on which two lists of vintages differ.
func firstDifference(a, b []Vintage) events.Date {
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	day := never
	for _, rest := range [][]Vintage{a[i:], b[i:]} {
		if len(rest) > 0 {
			day = min(day, rest[0].KnownOn())
		}
	}
	return day
}
