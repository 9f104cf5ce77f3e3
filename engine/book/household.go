package book

// Household is one survey record, in dollars. It stands for Weight households.
type Household struct {
	Weight float64 `json:"weight"`
	Age    float64 `json:"age"`
	// Income is yearly and after tax.
	Income          float64 `json:"income"`
	FinancialAssets float64 `json:"financial_assets,omitzero"`
	HouseValue      float64 `json:"house_value,omitzero"`
	Mortgage        float64 `json:"mortgage,omitzero"`
	ConsumerDebt    float64 `json:"consumer_debt,omitzero"`
}

// Check lists what is wrong with the record.
func (h Household) Check() Problems {
	var p Problems
	p.positive("weight", h.Weight)
	p.within("age", h.Age, 15, 120)
	p.nonNegative("income", h.Income)
	p.nonNegative("financial_assets", h.FinancialAssets)
	p.nonNegative("house_value", h.HouseValue)
	p.nonNegative("mortgage", h.Mortgage)
	p.nonNegative("consumer_debt", h.ConsumerDebt)
	return p
}
