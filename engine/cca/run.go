package cca

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
)

// Request is one day's analysis. Every part is optional, but one is needed.
type Request struct {
	Params     Params `json:"params"`
	Seed       uint64 `json:"seed,omitzero"`
	Banks      []Firm `json:"banks,omitempty"`
	Corporates []Firm `json:"corporates,omitempty"`
	// Spreads are borrowers without shares, such as sovereigns.
	Spreads []Spread `json:"spreads,omitempty"`
	// Countries are monthly histories: one gives a VAR and several a global VAR.
	Countries []Country `json:"countries,omitempty"`
}

// Spread is a borrower's CDS or bond spread, as a fraction a year.
type Spread struct {
	ID     string  `json:"id"`
	Spread float64 `json:"spread"`
}

// Ratio is the expected-loss ratio that a spread implies.
type Ratio struct {
	ID                string  `json:"id"`
	ExpectedLossRatio float64 `json:"expected_loss_ratio"`
}

// Sector sums firms. Ratios and the distance are weighted by barrier.
type Sector struct {
	Firms             []Measures `json:"firms"`
	Illustrative      bool       `json:"illustrative"`
	DistanceToDefault float64    `json:"distance_to_default"`
	ExpectedLoss      float64    `json:"expected_loss"`
	ExpectedLossRatio float64    `json:"expected_loss_ratio"`
	FairValueSpread   float64    `json:"fair_value_spread"`
	// Guarantee sums the contingent liabilities for the firms that have a CDS.
	Guarantee *float64 `json:"guarantee,omitempty"`
}

// Refusal says why an entity has no result, or is left out of a joint one.
type Refusal = book.Refusal

// Result holds what the request allowed.
type Result struct {
	Banks      *Sector `json:"banks,omitempty"`
	Corporates *Sector `json:"corporates,omitempty"`
	// Tail is of the banks' expected losses, and GuaranteeTail of the guaranteed part.
	Tail          *Tail     `json:"tail,omitempty"`
	GuaranteeTail *Tail     `json:"guarantee_tail,omitempty"`
	Ratios        []Ratio   `json:"ratios,omitempty"`
	VAR           *VAR      `json:"var,omitempty"`
	Refused       []Refusal `json:"refused,omitempty"`
}

// Run answers a request. An invalid entity is listed in Result.Refused and the others go on.
func Run(request Request) (Result, error) {
	p := request.Params
	if err := p.Validate(); err != nil {
		return Result{}, fmt.Errorf("params: %w", err)
	}
	if len(request.Banks)+len(request.Corporates)+len(request.Spreads)+len(request.Countries) == 0 {
		return Result{}, errors.New("give banks, corporates, spreads or countries")
	}
	var result Result
	banks, bankRefusals := p.MeasureSector(request.Banks)
	corporates, corporateRefusals := p.MeasureSector(request.Corporates)
	result.Banks, result.Corporates, result.Refused = banks, corporates, append(bankRefusals, corporateRefusals...)
	if banks != nil {
		result.addTails(request)
	}
	for _, s := range request.Spreads {
		if err := within("spread, a fraction a year,", s.Spread, 0, 1); err != nil {
			result.Refused = append(result.Refused, Refusal{Entity: s.ID, Reason: err.Error()})
			continue
		}
		result.Ratios = append(result.Ratios, Ratio{s.ID, LossRatio(s.Spread, p.SpreadYears)})
	}
	if len(request.Countries) > 0 {
		var refused []Refusal
		result.VAR, refused = p.VAR.Estimate(request.Countries)
		result.Refused = append(result.Refused, refused...)
	}
	return result, nil
}

// MeasureSector measures each firm and sums those that are valid. The sector is nil when none is.
func (p Params) MeasureSector(firms []Firm) (*Sector, []Refusal) {
	var (
		sector   Sector
		refused  []Refusal
		barriers float64
	)
	for i, firm := range firms {
		m, err := p.Measure(firm)
		if firm.ID == "" || slices.ContainsFunc(firms[:i], func(f Firm) bool { return f.ID == firm.ID }) {
			err = fmt.Errorf("firm %d needs an id of its own", i+1)
		}
		if err != nil {
			refused = append(refused, Refusal{Entity: firm.ID, Reason: err.Error()})
			continue
		}
		sector.Firms = append(sector.Firms, m)
		sector.Illustrative = sector.Illustrative || m.Illustrative
		sector.DistanceToDefault += m.Barrier * m.DistanceToDefault
		sector.ExpectedLoss += m.ExpectedLoss
		barriers += m.Barrier
		if m.Guarantee != nil {
			if sector.Guarantee == nil {
				sector.Guarantee = new(float64)
			}
			*sector.Guarantee += m.Guarantee.Value
		}
	}
	if len(sector.Firms) == 0 {
		return nil, refused
	}
	sector.DistanceToDefault /= barriers
	sector.ExpectedLossRatio = sector.ExpectedLoss / barriers
	sector.FairValueSpread = FairValueSpread(sector.ExpectedLossRatio, p.SpreadYears)
	return &sector, refused
}

// addTails covers every bank that was measured, so that the tail and the expected loss are of the
// same banks. One without enough prices stays at today's loss.
func (r *Result) addTails(request Request) {
	p := request.Params
	var (
		margins           []margin
		whole, guaranteed []float64
		fitted, hasCDS    bool
	)
	for _, m := range r.Banks.Firms {
		firm := request.Banks[slices.IndexFunc(request.Banks, func(f Firm) bool { return f.ID == m.ID })]
		maxima, err := p.lossMaxima(firm, m)
		if err != nil && len(firm.Prices) > 0 {
			reason := "held at today's loss in the joint tail: " + err.Error()
			r.Refused = append(r.Refused, Refusal{Entity: m.ID, Reason: reason})
		}
		fitted = fitted || err == nil
		share := 0.0
		if m.Guarantee != nil {
			share, hasCDS = m.Guarantee.Share, true
		}
		margins = append(margins, margin{m.ID, maxima, m.ExpectedLoss, p.greatestLoss(m.Barrier)})
		whole, guaranteed = append(whole, 1), append(guaranteed, share)
	}
	if !fitted {
		return
	}
	joint := p.Tail.simulate(margins, request.Seed)
	r.Tail = p.Tail.summarise(margins, joint, whole)
	if hasCDS {
		r.GuaranteeTail = p.Tail.summarise(margins, joint, guaranteed)
	}
}
