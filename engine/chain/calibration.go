package chain

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/abm"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Calibration is every model's parameters.
type Calibration struct {
	Run     RunParams      `json:"run"`
	FSI     fsi.Params     `json:"fsi"`
	MFRAF   mfraf.Params   `json:"mfraf"`
	Ceto    ceto.Params    `json:"ceto"`
	Coupled coupled.Params `json:"coupled"`
	RAMM    ramm.Params    `json:"ramm"`
	CDM     cdm.Params     `json:"cdm"`
	HRAM    hram.Params    `json:"hram"`
	TDSA    tdsa.Params    `json:"tdsa"`

	CCA        cca.Params        `json:"cca"`
	Network    network.Params    `json:"network"`
	CreditLoop creditloop.Params `json:"creditloop"`
	Reverse    reverse.Params    `json:"reverse"`
	// ABM is for `riskmon model abm`; no stage reads it.
	ABM abm.Params `json:"abm"`
}

func (c *Calibration) sections() []section {
	return []section{
		newSection("run", &c.Run),
		newSection("fsi", &c.FSI),
		newSection("mfraf", &c.MFRAF),
		newSection("ceto", &c.Ceto),
		newSection("coupled", &c.Coupled),
		newSection("ramm", &c.RAMM),
		newSection("cdm", &c.CDM),
		newSection("hram", &c.HRAM),
		newSection("tdsa", &c.TDSA),
		newSection("cca", &c.CCA),
		newSection("network", &c.Network),
		newSection("creditloop", &c.CreditLoop),
		newSection("reverse", &c.Reverse),
		newSection("abm", &c.ABM),
	}
}

// RunParams is what the models share.
type RunParams struct {
	Seed uint64 `json:"seed"`
	// ShockDays is the number of business days of market moves in the observed scenario.
	ShockDays int `json:"shock_days"`
	// RateShock is the parallel rise in yields of the rate_shock scenario.
	RateShock float64 `json:"rate_shock"`
}

// Validate reports the first parameter out of range.
func (p RunParams) Validate() error {
	if p.ShockDays < 1 || p.ShockDays > 1000 {
		return errors.New("shock_days must be from 1 to 1000")
	}
	if p.RateShock < -0.2 || p.RateShock > 0.2 {
		return errors.New("rate_shock must be a fraction from -0.2 to 0.2")
	}
	return nil
}

type section struct {
	name           string
	load, validate func() error
}

func newSection[P interface{ Validate() error }](name string, params *P) section {
	return section{
		name:     name,
		load:     func() error { return schemas.Defaults(name, params) },
		validate: func() error { return (*params).Validate() },
	}
}

// NewCalibration returns the defaults with each JSON object of overrides applied in turn.
func NewCalibration(overrides ...[]byte) (Calibration, error) {
	var c Calibration
	for _, s := range c.sections() {
		if err := s.load(); err != nil {
			return c, err
		}
	}
	err := c.apply(overrides...)
	return c, err
}

// With returns a copy with overrides applied. Objects merge; a list replaces the old list.
func (c Calibration) With(overrides []byte) (Calibration, error) {
	text, err := encode(c)
	if err != nil {
		return c, err
	}
	var changed Calibration
	err = changed.apply(text, overrides)
	return changed, err
}

func (c *Calibration) apply(overrides ...[]byte) error {
	for _, text := range overrides {
		if len(text) == 0 {
			continue
		}
		if err := events.DecodeStrict(text, c); err != nil {
			return fmt.Errorf("calibration: %w", err)
		}
	}
	for _, s := range c.sections() {
		if err := s.validate(); err != nil {
			return fmt.Errorf("calibration of %s: %w", s.name, err)
		}
	}
	return nil
}

// Rules returns the fold's admission rules for these models.
func Rules(catalogue *schemas.Catalogue) state.Rules {
	return state.Rules{Catalogue: catalogue, CheckCalibration: func(overrides []byte) error {
		_, err := NewCalibration(overrides)
		return err
	}}
}
