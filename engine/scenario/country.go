package scenario

// Country names one of a path's economies. The zero value is Canada.
type Country string

// The economies that a path covers.
const (
	Canada       Country = "ca"
	UnitedStates Country = "us"
)

// String returns the prefix of the country's series, which is also the entity of its rows.
func (c Country) String() string {
	if c == "" {
		return string(Canada)
	}
	return string(c)
}

// Series returns the catalogue's id for one of the country's series, such as "ca.unemployment".
func (c Country) Series(name string) string { return c.String() + "." + name }

// Of returns one country's economy.
func (m Month) Of(country Country) Economy {
	if country == UnitedStates {
		return m.US
	}
	return m.CA
}
