package holdings

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/book"
)

// settleCurrency returns the currency of the lines' values, once it has put them all in one.
func (r *Report) settleCurrency(stated string, lines []line, rates Rates) (string, error) {
	held := map[string]float64{}
	largest := ""
	for _, l := range lines {
		if l.currency != "" {
			held[l.currency] += math.Abs(l.value)
		}
		if held[l.currency] > held[largest] {
			largest = l.currency
		}
	}
	currency := cmp.Or(stated, largest)
	switch {
	case currency == "":
		r.notef("it names no currency, and is read as Canadian dollars")
		return book.CAD, nil
	case stated == "" && len(held) > 1 && weightsFollowValues(lines):
		r.notef("its weights show that the values are in one currency, taken as %s, which it holds most", largest)
	case stated == "" && len(held) > 1:
		return book.CAD, r.convert(lines, rates)
	}
	return currency, checkCurrency(currency)
}

func checkCurrency(currency string) error {
	if currency != book.CAD && currency != book.USD {
		return fmt.Errorf("it has values in %.10q, and only CAD and USD can be converted; give them in either,"+
			" and say which in the heading, as in Market value (CAD)", currency)
	}
	return nil
}

// weightsFollowValues reports whether each line's weight is its share of the values as they are written.
func weightsFollowValues(lines []line) bool {
	var values, weights float64
	for _, l := range lines {
		values, weights = values+l.value, weights+l.weight
	}
	// Weights are rounded, so they are compared by currency.
	gaps := map[string]float64{}
	for _, l := range lines {
		gaps[l.currency] += l.value/values - l.weight/weights
	}
	for _, gap := range gaps {
		if !(math.Abs(gap) < 0.01) {
			return false
		}
	}
	return true
}

// convert puts lines that are each in a currency of their own into Canadian dollars.
func (r *Report) convert(lines []line, rates Rates) error {
	for _, l := range lines {
		if err := checkCurrency(cmp.Or(l.currency, book.CAD)); err != nil {
			return err
		}
	}
	rate, ok := rates(r.AsOf)
	if !ok {
		return errors.New("it has values in both CAD and USD; give that day's ca.usd with it, or if they are" +
			" all in one currency, say so in the heading, as in Market value (CAD)")
	}
	for i, l := range lines {
		if l.currency == book.USD {
			lines[i].value *= rate
		}
	}
	r.notef("its values in USD are converted at %g Canadian dollars each", rate)
	return nil
}
