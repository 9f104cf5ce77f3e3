package state

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
)

// FirmRoster returns the listed firms in force, and false if none was ever sent.
func (v *View) FirmRoster() (book.FirmRoster, bool) {
	e := v.readWhole(events.FirmRoster)
	if e == nil {
		return book.FirmRoster{}, false
	}
	return admitted[book.FirmRoster](e), true
}

// Firm returns one kind of value of a listed firm or a state variable; it is empty if never fed.
// A price or state variable whose id is in the catalogue is that series.
func (v *View) Firm(kind events.Type, id string) Series {
	if kind == events.FirmPrice || kind == events.StateVariable {
		if _, ok := v.Catalogue().Lookup(id); ok {
			return v.Series(id)
		}
	}
	return v.read(subject{kind, id})
}

func admitFirmRoster(e *events.Event) error {
	roster, err := decodeData[book.FirmRoster](e)
	if err != nil {
		return err
	}
	return roster.Check().Err()
}

// admitFirmValue refuses an entity that no roster could list, whose values would be lost unseen.
func admitFirmValue(e *events.Event) error {
	if ticker := book.Ticker(e.Entity); ticker != e.Entity {
		return fmt.Errorf("entity is %q; write it as %q", e.Entity, ticker)
	}
	return nil
}
