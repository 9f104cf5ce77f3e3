package panel

import "github.com/riskmon/riskmon/engine/book"

// Sector is a type of loan.
type Sector int

// The sectors.
const (
	Business Sector = iota
	Construction
	// CommercialProperty is finished property: apartments, offices, shops and the like.
	CommercialProperty
	Mortgages
	Cards
	// Consumer leaves out cards.
	Consumer
	// OtherLoans is the rest: to farms, governments, financial firms and abroad, and leases.
	OtherLoans

	// Sectors is the number of sectors.
	Sectors
)

func (s Sector) String() string {
	return [Sectors]string{
		book.Business, "construction", book.CommercialProperty, book.Mortgages,
		book.Cards, book.Consumer, "other",
	}[s]
}

// Title names the sector for a reader.
func (s Sector) Title() string {
	return [Sectors]string{
		"Business loans", "Construction loans", "Commercial property loans", "Mortgages",
		"Credit cards", "Other consumer loans", "Other loans",
	}[s]
}

// Follows returns the published charge-off rate that moves the sector's losses.
func (s Sector) Follows() Rate {
	return [Sectors]Rate{
		BusinessRate, PropertyRate, PropertyRate, MortgageRate, CardRate, CardRate, BusinessRate,
	}[s]
}

// BySector holds a number for each sector.
type BySector [Sectors]float64

// Sum returns the total over sectors.
func (b *BySector) Sum() float64 {
	total := 0.0
	for _, value := range b {
		total += value
	}
	return total
}

func (b *BySector) dot(other *BySector) float64 {
	total := 0.0
	for s, value := range b {
		total += value * other[s]
	}
	return total
}

// Rate is one of the charge-off rates that the Federal Reserve publishes for all banks.
type Rate int

// The published rates.
const (
	BusinessRate Rate = iota
	// PropertyRate covers construction and finished commercial property together.
	PropertyRate
	MortgageRate
	CardRate

	// Rates is the number of published rates.
	Rates
)

func (r Rate) String() string {
	return [Rates]string{book.Business, book.CommercialProperty, book.Mortgages, book.Cards}[r]
}

// ByRate holds a number for each published rate.
type ByRate [Rates]float64

// SectorValues is a parameter with a value for each sector.
type SectorValues struct {
	Business           float64 `json:"business"`
	Construction       float64 `json:"construction"`
	CommercialProperty float64 `json:"commercial_property"`
	Mortgages          float64 `json:"mortgages"`
	Cards              float64 `json:"cards"`
	Consumer           float64 `json:"consumer"`
	Other              float64 `json:"other"`
}

// BySector returns the values in the order of the sectors.
func (v SectorValues) BySector() BySector {
	return BySector{
		v.Business, v.Construction, v.CommercialProperty, v.Mortgages, v.Cards, v.Consumer, v.Other,
	}
}
