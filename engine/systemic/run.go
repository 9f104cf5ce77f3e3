package systemic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Request is daily series on one calendar, oldest first. All end today; some may start later.
type Request struct {
	Params Params `json:"params"`
	// Index is the levels of the market index.
	Index []float64  `json:"index"`
	Firms []Firm     `json:"firms"`
	State []Variable `json:"state_variables,omitempty"`
}

// Firm is a listed firm. A price of zero is a day without one; on the last day, the firm has failed.
type Firm struct {
	ID     string    `json:"id"`
	Prices []float64 `json:"prices"`
	Balance
}

// Variable is a state variable as known at each day's close.
type Variable struct {
	ID     string    `json:"id"`
	Values []float64 `json:"values"`
}

// largest bounds every number given, which keeps sums and squares finite.
const largest = 1e100

// Run estimates on all the days given and returns the last day's measures.
// An invalid firm is listed in Result.Refused, and the others go on.
func Run(request Request) (Result, error) {
	p := request.Params
	if err := p.Validate(); err != nil {
		return Result{}, fmt.Errorf("params: %w", err)
	}
	if len(request.Firms) == 0 {
		return Result{}, errors.New("firms is empty")
	}
	if err := checkAll("index", request.Index, 1/largest); err != nil {
		return Result{}, err
	}
	days := max(len(request.Index)-1, 0)
	today := Today{Panel: Panel{Index: endingToday(logReturns(request.Index), days)}}
	for i, variable := range request.State {
		if err := checkAll(fmt.Sprintf("state_variables[%d].values", i), variable.Values, -largest); err != nil {
			return Result{}, err
		}
		// The place keeps two variables of one name apart.
		id := fmt.Sprintf("%s[%d]", variable.ID, i)
		today.Panel.State = append(today.Panel.State, Series{id, endingToday(variable.Values, days)})
	}
	var refused []Refusal
	for i, firm := range request.Firms {
		if err := firm.check(request.Firms[:i]); err != nil {
			refused = append(refused, Refusal{Entity: firm.ID, Reason: err.Error()})
			continue
		}
		returns := endingToday(logReturns(firm.Prices), days)
		today.Panel.Firms = append(today.Panel.Firms, Series{firm.ID, returns})
		today.Balances = append(today.Balances, firm.Balance)
	}
	fits, err := p.Estimate(today.Panel, nil)
	if err != nil {
		return Result{}, err
	}
	today.Fits = fits
	result := p.Measure(today)
	result.Refused = append(refused, result.Refused...)
	return result, nil
}

func (f Firm) check(earlier []Firm) error {
	switch {
	case f.ID == "" || slices.ContainsFunc(earlier, func(other Firm) bool { return other.ID == f.ID }):
		return fmt.Errorf("firm %d needs an id of its own", len(earlier)+1)
	case len(f.Prices) == 0:
		return errors.New("prices is empty")
	case f.Prices[len(f.Prices)-1] == 0:
		return errors.New("its last price is zero, so it has left the market")
	}
	return bounds.Join(checkAll("prices", f.Prices, 0), f.Balance.check())
}

func (b Balance) check() error {
	return bounds.Check(
		bounds.Of("market_value", b.MarketValue, 0, largest),
		bounds.Of("liabilities", b.Liabilities, 0, largest),
		bounds.Of("separate_accounts", b.SeparateAccounts, 0, b.Liabilities),
	)
}

func checkAll(field string, values []float64, lowest float64) error {
	for i, value := range values {
		if !(value >= lowest && value <= largest) {
			return bounds.Check(bounds.Of(fmt.Sprintf("%s[%d]", field, i), value, lowest, largest))
		}
	}
	return nil
}

// logReturns gives a move across days without a price to the day that ends them.
func logReturns(prices []float64) []float64 {
	returns, last := make([]float64, len(prices)), math.NaN()
	for t, price := range prices {
		returns[t] = math.NaN()
		if price > 0 {
			returns[t], last = math.Log(price)-last, math.Log(price)
		}
	}
	return returns
}

// endingToday cuts or pads the start of values to the given length.
func endingToday(values []float64, days int) []float64 {
	padding := slices.Repeat([]float64{math.NaN()}, max(0, days-len(values)))
	return append(padding, values[max(0, len(values)-days):]...)
}

// VolatilityInput is one series of daily prices, oldest first.
type VolatilityInput struct {
	Prices []float64 `json:"prices"`
}

// Volatility fits GJR-GARCH to the log returns of the prices.
func Volatility(in VolatilityInput) (GARCH, error) {
	const fewest = 100
	if len(in.Prices) <= fewest {
		return GARCH{}, fmt.Errorf("prices has %d values; it needs more than %d", len(in.Prices), fewest)
	}
	if err := checkAll("prices", in.Prices, 1/largest); err != nil {
		return GARCH{}, err
	}
	g, _, err := FitGARCH(logReturns(in.Prices), nil)
	return g, err
}

// CrisisInput is a firm whose beta is known. MarketValue and Liabilities are needed.
type CrisisInput struct {
	Params Params   `json:"params"`
	Beta   *float64 `json:"beta"`
	Balance
}

// CrisisOutput is the share of its value that the firm loses in a crisis, and the capital it then lacks.
type CrisisOutput struct {
	LRMES float64 `json:"lrmes"`
	SRISK float64 `json:"srisk"`
}

// Crisis applies Params.LRMES and Params.SRISK to checked inputs.
func Crisis(in CrisisInput) (CrisisOutput, error) {
	if err := in.Params.Validate(); err != nil {
		return CrisisOutput{}, fmt.Errorf("params: %w", err)
	}
	if in.Beta == nil || in.MarketValue == 0 || in.Liabilities == 0 {
		return CrisisOutput{}, errors.New("give beta, and market_value and liabilities above zero")
	}
	if err := bounds.Join(in.check(), bounds.Check(bounds.Of("beta", *in.Beta, -50, 50))); err != nil {
		return CrisisOutput{}, err
	}
	lrmes := in.Params.LRMES(*in.Beta)
	return CrisisOutput{lrmes, in.Params.SRISK(in.Balance, lrmes)}, nil
}
