package events

import "fmt"

// Provenance says where a number came from. Larger values are weaker.
type Provenance uint8

const (
	// Observed numbers rest on real data alone.
	Observed Provenance = iota
	// Illustrative numbers rest in part on a bundled bank, fund or household book.
	Illustrative
	// Simulated numbers rest in part on the bundled feed.
	Simulated
)

var provenanceNames = [...]string{"observed", "illustrative", "simulated"}

func (p Provenance) String() string { return provenanceNames[p] }

// MarshalText writes the provenance's name.
func (p Provenance) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads a provenance's name.
func (p *Provenance) UnmarshalText(text []byte) error {
	for i, name := range provenanceNames {
		if name == string(text) {
			*p = Provenance(i)
			return nil
		}
	}
	return fmt.Errorf("provenance is %.40q; use observed, illustrative or simulated", text)
}
