// Package firms reads the roster's listed firms for the models that price them.
//
// Their returns travel in two parts, so that a day's job carries a month of them and not years.
package firms

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/systemic"
)

// Prefix begins the entity of a firm's rows, before its ticker.
const Prefix = "firm_"

var (
	// Earlier is the days before this month.
	Earlier = graph.NewInput[Past]("FirmsPast")
	// Current is this month's days, and the firms' figures today.
	Current = graph.NewInput[Month]("FirmsMonth")
)

// Total is the entity of sums over the roster in a model whose system is something else.
const Total = "firms"

// CountKey is the metric of the row whose entity is the firms' currency.
const CountKey = "firms"

// Money is the unit of amounts in the roster's currency, which the row with CountKey names.
var Money = metric.Unit{
	Name: "billions of the firms' currency", Axis: "Billions of the firms' currency",
	Scale: 1, Decimals: 1, Suffix: metric.Money.Suffix,
}

// UnitFor restates an amount that another model declares, if the row is about the roster.
func UnitFor(entity string, declared metric.Unit) metric.Unit {
	if declared.Suffix == Money.Suffix && (entity == Total || strings.HasPrefix(entity, Prefix)) {
		return Money
	}
	return declared
}

// Model reads the inputs. It comes before the models that use them.
var Model = graph.Model{
	Name:   "firms",
	Title:  "The listed firms",
	Inputs: []graph.Port{Earlier, Current},
	Metrics: []metric.Metric{
		metric.New(CountKey, "Firms measured", metric.Count,
			"The roster's firms that trade today. The entity is the currency of their amounts."),
	},
	Compute: func(r *graph.Run) {
		if Current.Of(r).OK() && Followed(r) {
			graph.Stage(r, "firms", countInput{Current.Of(r)}, reportCount)
		}
	},
	Gather: func(s *graph.Source) {
		p := graph.Params[systemic.Params](s.Run)
		Current.Read(s, "systemic/month", graph.With(p, readMonth))
		Earlier.Set(s, past(s, p))
	},
}

type countInput struct{ Month graph.Part[Month] }

func reportCount(in countInput, rep *graph.Report) (graph.None, error) {
	rep.Rows(stages.Observed, in.Month.Value.Currency).Add(CountKey, float64(len(in.Month.Value.Firms)))
	rep.Name(Total, "All listed firms")
	for _, firm := range in.Month.Value.Firms {
		rep.Name(firm.ID, strings.ToUpper(strings.TrimPrefix(firm.ID, Prefix)))
	}
	return graph.None{}, nil
}

// Followed reports whether there is a roster to report on. Without one the models are silent.
func Followed(r *graph.Run) bool {
	month := Current.Of(r)
	return month.Missing != "" || len(month.Value.Firms) > 0
}

// Days is returns and state variables on the index's calendar. Firms go by their entities.
type Days struct {
	Index        Column
	Firms, State []Named
}

// Named is one firm's returns or one state variable.
type Named struct {
	ID     string
	Values Column
}

// Past holds every firm of the roster, whether or not it still trades.
type Past struct {
	Days
	// Estimations holds the number of days that each monthly estimation has seen,
	// from the last cold start to this month's.
	Estimations []int
}

// Month holds the firms that trade today.
type Month struct {
	Days
	Currency string
	// Figures follows Firms.
	Figures []Figures
}

// Figures is a firm's size and spread today, in billions and as a fraction a year.
type Figures struct {
	systemic.Balance
	CDS *float64 `json:",omitzero"`
}

// Panel returns the days as the mathematics takes them.
func (d Days) Panel() systemic.Panel {
	convert := func(all []Named) []systemic.Series {
		series := make([]systemic.Series, len(all))
		for i, named := range all {
			series[i] = systemic.Series{ID: named.ID, Values: named.Values}
		}
		return series
	}
	return systemic.Panel{Index: d.Index, Firms: convert(d.Firms), State: convert(d.State)}
}

// After returns the month's days after up to count earlier ones.
func (m Month) After(earlier Past, count int) systemic.Panel {
	before, panel := earlier.Panel().Window(len(earlier.Index), count), m.Panel()
	panel.Index = slices.Concat(before.Index, panel.Index)
	prepend(panel.Firms, before.Firms, before.Days())
	prepend(panel.State, before.State, before.Days())
	return panel
}

// prepend gives missing days to a series that before lacks, as when explain mixes two runs' inputs.
func prepend(series, before []systemic.Series, days int) {
	earlier := make(map[string][]float64, len(before))
	for _, s := range before {
		earlier[s.ID] = s.Values
	}
	for i, s := range series {
		values, ok := earlier[s.ID]
		if !ok {
			values = slices.Repeat([]float64{math.NaN()}, days)
		}
		series[i].Values = slices.Concat(values, s.Values)
	}
}

// Column is daily values. It travels as their bits, since JSON has no NaN for a missing day.
type Column []float64

const floatBytes = 8

// AppendBits appends the values' bits to b.
func (c Column) AppendBits(b []byte) []byte {
	for _, value := range c {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(value))
	}
	return b
}

// MarshalText writes the bits in base 64.
func (c Column) MarshalText() ([]byte, error) {
	return base64.StdEncoding.AppendEncode(nil, c.AppendBits(make([]byte, 0, floatBytes*len(c)))), nil
}

// UnmarshalText reads what MarshalText wrote.
func (c *Column) UnmarshalText(text []byte) error {
	bits, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(bits)%floatBytes != 0 {
		return errors.New("a column of returns is damaged")
	}
	*c = make(Column, len(bits)/floatBytes)
	for i := range *c {
		(*c)[i] = math.Float64frombits(binary.LittleEndian.Uint64(bits[floatBytes*i:]))
	}
	return nil
}
