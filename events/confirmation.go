package events

import "fmt"

// Ruling is what the user says that a doubted value is.
type Ruling string

const (
	// Real values count as they stand.
	Real Ruling = "real"
	// NewBase values count, and the step to them does not: it is a split, a payout or a change of base.
	NewBase Ruling = "new_base"
)

// Confirmed is the Data of a Confirmation.
type Confirmed struct {
	As Ruling `json:"as"`
}

// Ruling returns what a Confirmation says.
func (e *Event) Ruling() (Ruling, error) {
	var data Confirmed
	if err := DecodeStrict(e.Data, &data); err != nil {
		return "", fmt.Errorf("data: %w", err)
	}
	if data.As != Real && data.As != NewBase {
		return "", fmt.Errorf("data.as is %.40q; use %s or %s", data.As, Real, NewBase)
	}
	return data.As, nil
}
