package book

// Refusal says what a model left out of its results, and why.
type Refusal struct {
	// Entity is the id of a bank, firm, country or experiment, or "system".
	Entity string `json:"entity"`
	Reason string `json:"reason"`
}
