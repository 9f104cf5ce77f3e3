package whatif

import (
	"fmt"
	"io"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Reversal is the full reverse stress test of a run.
type Reversal struct {
	Heading
	// Regime is high, low, or empty when all months are pooled.
	Regime string `json:"regime"`
	// Months counts the past moves behind the covariance, and RegimeMonths those that began in the regime.
	Months       int      `json:"months"`
	RegimeMonths int      `json:"regime_months"`
	MaxDistance  float64  `json:"max_distance"`
	Breaches     []Breach `json:"breaches"`
}

// Breach is the answer for one limit. Distance is nil out of range; After and Move are set only when a move was found.
type Breach struct {
	Limit      chain.Limit       `json:"limit"`
	Outcome    chain.Outcome     `json:"outcome"`
	Today      float64           `json:"today"`
	After      *float64          `json:"after"`
	Distance   *float64          `json:"distance"`
	Move       []FactorMove      `json:"move"`
	Provenance events.Provenance `json:"provenance"`
}

// FactorMove is one factor's part of a move.
type FactorMove struct {
	Factor string `json:"factor"`
	// Change is a fraction, or points of VIX. Deviations is the same in the factor's own standard deviations.
	Change     float64 `json:"change"`
	Deviations float64 `json:"deviations"`
}

// limitTerms is how a limit is written and shown.
type limitTerms struct {
	title, key string
	measure    measure
	format     format
}

var limits = map[string]limitTerms{
	chain.CET1Limit:   {"System CET1, 5th percentile, under", "cet1_tail", rate, percentage},
	chain.FreezeLimit: {"Probability of a freeze over", "freeze", share, percentage},
	chain.PremiumLimit: {
		"Liquidity premium over",
		"premium_bps",
		measure{[]unit{{"bps", 1}, {"bp", 1}, {"%", 100}}, rate.example},
		basisPoints,
	},
}

// chooseLimits reads each NAME or NAME=LEVEL, and returns the names with the calibration changes that set the levels.
func chooseLimits(texts []string) (names, changes []string, err error) {
	for _, text := range texts {
		c := change{text: text, name: text}
		if parsed, err := parseChange(text); err == nil && parsed.operator == set {
			c = parsed
		}
		terms, known := limits[c.name]
		if !known {
			return nil, nil, c.errorf("the limits are %s, %s and %s, as in premium or premium=50bp",
				chain.CET1Limit, chain.FreezeLimit, chain.PremiumLimit)
		}
		names = append(names, c.name)
		if c.value != "" {
			level, err := c.number(terms.measure)
			if err != nil {
				return nil, nil, err
			}
			changes = append(changes, fmt.Sprintf("reverse.limits.%s=%.12g", terms.key, level))
		}
	}
	if len(names) == 0 {
		names = []string{chain.CET1Limit, chain.FreezeLimit, chain.PremiumLimit}
	}
	return names, changes, nil
}

// Reverse searches for the most plausible move that breaks each limit, after
// the question's changes. No limits means all.
func (b *Base) Reverse(q Question, chosen []string) (*Reversal, error) {
	names, levels, err := chooseLimits(chosen)
	if err != nil {
		return nil, err
	}
	q.Changes = append(levels, q.Changes...)
	c, err := b.apply(q)
	if err != nil {
		return nil, err
	}
	c.Changes = c.Changes[len(levels):]
	for _, status := range c.inputs.Statuses {
		if status.Model == "reverse" {
			c.Notes = append(c.Notes, "Note: "+status.Message+".")
		}
	}
	moves := c.inputs.Moves.Value
	r := &Reversal{
		c.Heading,
		moves.Regime,
		moves.Estimate.Months,
		moves.Estimate.RegimeMonths,
		c.inputs.Calibration.Value.Reverse.MaxDistance,
		nil,
	}
	for _, name := range names {
		found, err := b.back.Reverse(c.inputs, name)
		if err != nil {
			return nil, err
		}
		r.Breaches = append(r.Breaches, newBreach(found, &moves.Estimate.Covariance))
	}
	return r, nil
}

func newBreach(found chain.Breach, covariance *reverse.Covariance) Breach {
	b := Breach{Limit: found.Limit, Outcome: found.Outcome, Today: found.Today, Provenance: found.Provenance}
	if found.Outcome != chain.NotInRange {
		b.Distance = &found.Distance
	}
	if found.Outcome != chain.Found {
		return b
	}
	b.After = &found.After
	for factor := range reverse.Factors {
		move := FactorMove{Factor: factor.String(), Change: found.Quoted(factor)}
		if deviation := covariance.Deviation(factor); deviation > 0 {
			move.Deviations = found.Move[factor] / deviation
		}
		b.Move = append(b.Move, move)
	}
	return b
}

var factorFormats = [reverse.Factors]struct {
	title string
	format
}{
	reverse.ShortRate:     {"short rate", format{1e4, 0, "", " bp"}},
	reverse.LongRate:      {"long rate", format{1e4, 0, "", " bp"}},
	reverse.Spread:        {"Baa spread", format{1e4, 0, "", " bp"}},
	reverse.Equity:        {"shares", format{100, 1, "", "%"}},
	reverse.VIX:           {"VIX", format{1, 1, "", ""}},
	reverse.FundingSpread: {"funding spread", format{1e4, 0, "", " bp"}},
}

// WriteText prints each limit's answer for a person.
func (r *Reversal) WriteText(out io.Writer) error {
	return r.write(out, r.Notes, func(w io.Writer) {
		if r.Regime == "" {
			fmt.Fprintf(w, "Covariance of %d past moves.\n", r.Months)
		} else {
			fmt.Fprintf(w, "Covariance of the %s regime: %d of %d past moves.\n", r.Regime, r.RegimeMonths, r.Months)
		}
		for _, b := range r.Breaches {
			terms := limits[b.Limit.Name]
			fmt.Fprintf(w, "\n%s %s (today %s, %s)\n", terms.title, terms.format.level(&b.Limit.Level),
				terms.format.level(&b.Today), b.Provenance)
			switch b.Outcome {
			case chain.BrokenAlready:
				fmt.Fprintln(w, "  The limit is broken already, with no further move.")
			case chain.NotInRange:
				fmt.Fprintf(w, "  The search found no move within %g standard deviations that breaks the limit.\n",
					r.MaxDistance)
			case chain.Found:
				fmt.Fprintf(w, "  The nearest move is %.2f standard deviations away, and leads to %s:\n",
					*b.Distance, terms.format.level(b.After))
			}
			for i, move := range b.Move {
				fmt.Fprintf(w, "    %s\t%8s\t%8s\n", factorFormats[i].title,
					factorFormats[i].change(move.Change), deviations.change(move.Deviations))
			}
		}
	})
}

// Grid returns a row for each limit.
func (r *Reversal) Grid() table.Grid {
	header := words("limit", "outcome", "provenance", "level", "today", "after", "distance")
	for factor := range reverse.Factors {
		header = append(header, words("move_"+factor.String())...)
	}
	grid := table.Grid{Rows: [][]table.Cell{header}}
	for _, b := range r.Breaches {
		cells := append(words(b.Limit.Name, string(b.Outcome), b.Provenance.String()), optional(&b.Limit.Level),
			optional(&b.Today), optional(b.After), optional(b.Distance))
		for _, move := range b.Move {
			cells = append(cells, optional(&move.Change))
		}
		grid.Rows = append(grid.Rows, append(cells, make([]table.Cell, len(header)-len(cells))...))
	}
	return grid
}
