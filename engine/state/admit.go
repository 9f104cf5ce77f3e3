package state

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// The books that a roster can list.
const (
	FundBook = "funds"
	BankBook = "banks"
)

// Rules decides which events the fold takes.
type Rules struct {
	Catalogue *schemas.Catalogue
	// CheckCalibration refuses parameters that the models cannot use.
	CheckCalibration func(overrides []byte) error
}

// Admit checks a decoded event against the catalogue and the books' own checks.
// It is safe to call from many goroutines.
func (r Rules) Admit(e *events.Event) error {
	switch e.Type {
	case events.Observation:
		series, ok := r.Catalogue.Lookup(e.Series)
		if !ok {
			return fmt.Errorf("series %q is not in the catalogue; "+
				"correct the id or add it under catalogue in the config", e.Series)
		}
		if series.Fund != "" {
			return fmt.Errorf("%s is a fund's price; send it as type %s with entity %q",
				e.Series, events.FundNAV, series.Fund)
		}
		return series.CheckValue(e.Value)
	case events.FundHoldings:
		return admitEntry(e, func(f book.Fund) (string, book.Problems) { return f.ID, f.Check() })
	case events.BankFiling:
		return admitEntry(e, func(b book.Bank) (string, book.Problems) { return b.ID, b.Check() })
	case events.FDICFilings:
		return admitFDIC(e)
	case events.Interbank:
		return admitList(e, book.Exposure.Check)
	case events.Households:
		return admitList(e, book.Household.Check)
	case events.Roster:
		if e.Entity != FundBook && e.Entity != BankBook {
			return fmt.Errorf("entity is %q; a roster is for %q or %q", e.Entity, FundBook, BankBook)
		}
		_, err := decodeData[[]string](e)
		return err
	case events.Retraction:
		_, err := e.Scope()
		return err
	case events.Confirmation:
		if _, ok := r.Catalogue.Lookup(e.Series); !ok && e.Series != "" {
			return fmt.Errorf("series %q is not in the catalogue", e.Series)
		}
		_, err := e.Ruling()
		return err
	case events.BatchOpened:
		_, err := decodeData[events.Manifest](e)
		return err
	case events.Calibration:
		return r.CheckCalibration(e.Data)
	case events.FirmRoster:
		return admitFirmRoster(e)
	}
	if e.Type.IsFirmValue() {
		return admitFirmValue(e)
	}
	return nil
}

func admitEntry[T any](e *events.Event, check func(T) (id string, problems book.Problems)) error {
	entry, err := decodeData[T](e)
	if err != nil {
		return err
	}
	id, problems := check(entry)
	if id != e.Entity {
		return fmt.Errorf("data.id is %.200q but entity is %q", id, e.Entity)
	}
	if id == events.System {
		return errors.New("the id system is reserved for totals")
	}
	return problems.Err()
}

func admitList[T any](e *events.Event, check func(T) book.Problems) error {
	list, err := decodeData[[]T](e)
	if err != nil {
		return err
	}
	for i, entry := range list {
		if err := check(entry).Err(); err != nil {
			return fmt.Errorf("data[%d]: %w", i, err)
		}
	}
	return nil
}

func decodeData[T any](e *events.Event) (data T, err error) {
	if err := events.DecodeStrict(e.Data, &data); err != nil {
		return data, fmt.Errorf("data: %w", err)
	}
	return data, nil
}

// sourceRank puts a producer's own label after all of the catalogue's sources.
func sourceRank(series schemas.Series, source string) uint8 {
	if i := slices.Index(series.Sources, schemas.Source(source)); i >= 0 {
		return uint8(min(i, 254))
	}
	return 255
}
