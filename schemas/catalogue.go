package schemas

import (
	_ "embed"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/goccy/go-yaml"
)

//go:embed catalogue.yaml
var bundledCatalogue []byte

// Frequency is how often a series is observed.
type Frequency string

// The frequencies that a series may have.
const (
	Daily     Frequency = "daily"
	Monthly   Frequency = "monthly"
	Quarterly Frequency = "quarterly"
)

// Source is a publisher's name for a series, written "publisher:id".
type Source string

// Publisher returns the part before the colon, such as "fred".
func (s Source) Publisher() string {
	publisher, _, _ := strings.Cut(string(s), ":")
	return publisher
}

// ID returns the publisher's own id, such as "VIXCLS".
func (s Source) ID() string {
	_, id, _ := strings.Cut(string(s), ":")
	return id
}

// Floor is a level that a series has not stayed under in the years From to To. A zero year leaves that end open.
type Floor struct {
	From  int     `json:"from,omitempty"`
	To    int     `json:"to,omitempty"`
	Value float64 `json:"value"`
}

// Series describes one canonical series.
type Series struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Fund, if set, is the fund whose NAV this series is.
	Fund      string    `json:"fund,omitempty"`
	Unit      string    `json:"unit"`
	Frequency Frequency `json:"frequency"`
	// LagDays is the time from the end of a period to its publication.
	LagDays int `json:"lag_days"`
	// Range is the lowest and the highest plausible value.
	Range [2]float64 `json:"range"`
	// Floors catch a file in fractions where per cent is expected, which the range lets through.
	Floors []Floor `json:"floors,omitempty"`
	// Ceilings are the converse, levels that the series stayed under; they catch basis points.
	Ceilings []Floor `json:"ceilings,omitempty"`
	// StaleDays is how long after the start of its newest period the series stops counting.
	StaleDays int `json:"stale_days"`
	// Ended, if set, is the last period that the publisher gave, as YYYY-MM-DD.
	Ended string `json:"ended,omitempty"`
	// Screen names how the series behaves, one of Screens; empty to go by its id and unit.
	Screen string `json:"screen,omitempty"`
	// Sources share one unit and frequency. For each period, the first that has a value wins.
	Sources []Source `json:"sources"`
}

// EndedBefore reports whether the series had been discontinued before the day that holds t.
// From then on no new value is expected, so the lack of one is no fault.
func (s Series) EndedBefore(t time.Time) bool {
	return s.Ended != "" && s.Ended < t.UTC().Format(time.DateOnly)
}

// Screens lists the kinds of series that the fold can screen for frozen and suspect values.
func Screens() []string {
	return []string{
		"equity_index", "share", "nav", "currency", "volatility", "commodity", "spread", "yield",
		"money_rate", "policy_rate", "price_index", "activity", "labour", "monthly_rate", "other", "none",
	}
}

// CheckValue reports a value outside the plausible range, which usually means a wrong unit.
func (s Series) CheckValue(value float64) error {
	if value >= s.Range[0] && value <= s.Range[1] {
		return nil
	}
	return fmt.Errorf("%g is outside the plausible range of %s, %g to %g (unit: %s); convert it, or widen the "+
		"range under catalogue in the config",
		value, s.ID, s.Range[0], s.Range[1], s.Unit)
}

var seriesID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,127}$`)

func (s Series) validate() error {
	switch {
	case !seriesID.MatchString(s.ID):
		return errors.New("id must be letters, digits, '.', '_' and '-'")
	case s.Frequency != Daily && s.Frequency != Monthly && s.Frequency != Quarterly:
		return fmt.Errorf("frequency is %q; use daily, monthly or quarterly", s.Frequency)
	case s.Screen != "" && !slices.Contains(Screens(), s.Screen):
		return fmt.Errorf("screen is %q; use one of %s", s.Screen, strings.Join(Screens(), ", "))
	case s.LagDays < 0:
		return errors.New("lag_days is negative")
	case s.StaleDays <= 0:
		return errors.New("stale_days must be positive")
	case !(s.Range[0] < s.Range[1]):
		return errors.New("range must be [lowest, highest]")
	}
	if _, err := time.Parse(time.DateOnly, s.Ended); s.Ended != "" && err != nil {
		return fmt.Errorf("ended is %.40q; write the last period as YYYY-MM-DD", s.Ended)
	}
	for _, source := range s.Sources {
		if source.Publisher() == "" || source.ID() == "" {
			return fmt.Errorf("source %q must be written publisher:id", source)
		}
	}
	return nil
}

// Catalogue is the set of canonical series. It does not change once built.
type Catalogue struct {
	series []Series
	byID   map[string]int
}

// NewCatalogue returns the bundled catalogue with the user's entries added.
// An entry with a bundled id replaces the bundled one.
func NewCatalogue(extra ...Series) (*Catalogue, error) {
	var bundled []Series
	if err := yaml.UnmarshalWithOptions(bundledCatalogue, &bundled, yaml.Strict()); err != nil {
		return nil, fmt.Errorf("bundled catalogue: %w", err)
	}
	c := &Catalogue{byID: make(map[string]int)}
	for _, s := range slices.Concat(bundled, extra) {
		if err := s.validate(); err != nil {
			return nil, fmt.Errorf("catalogue entry %q: %w", s.ID, err)
		}
		if i, ok := c.byID[s.ID]; ok {
			c.series[i] = s
			continue
		}
		c.byID[s.ID] = len(c.series)
		c.series = append(c.series, s)
	}
	return c, nil
}

// All returns every series in catalogue order. The caller must not change it.
func (c *Catalogue) All() []Series { return c.series }

// Lookup returns the series with the given canonical id.
func (c *Catalogue) Lookup(id string) (Series, bool) {
	i, ok := c.byID[id]
	if !ok {
		return Series{}, false
	}
	return c.series[i], true
}
