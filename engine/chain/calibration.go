package chain

import (
	"fmt"
	"iter"
	"reflect"
	"strings"

	"github.com/riskmon/riskmon/engine/abm"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Calibration is every model's parameters.
type Calibration struct {
	Run       RunParams       `json:"run"`
	Scenarios scenario.Params `json:"scenarios"`
	FSI       fsi.Params      `json:"fsi"`
	MFRAF     mfraf.Params    `json:"mfraf"`
	Ceto      ceto.Params     `json:"ceto"`
	Coupled   coupled.Params  `json:"coupled"`
	RAMM      ramm.Params     `json:"ramm"`
	CDM       cdm.Params      `json:"cdm"`
	HRAM      hram.Params     `json:"hram"`
	TDSA      tdsa.Params     `json:"tdsa"`

	CCA        cca.Params        `json:"cca"`
	Systemic   systemic.Params   `json:"systemic"`
	Network    network.Params    `json:"network"`
	CreditLoop creditloop.Params `json:"creditloop"`
	Reverse    reverse.Params    `json:"reverse"`
	// Panel and DepositRun are for US banks' filings.
	Panel      panel.Params      `json:"panel"`
	DepositRun depositrun.Params `json:"depositrun"`
	// ABM is for `riskmon model abm`; no stage reads it.
	ABM abm.Params `json:"abm"`
}

// section is a pointer to one field of a Calibration.
type section interface{ Validate() error }

// sections yields each field under its JSON key.
func (c *Calibration) sections() iter.Seq2[string, section] {
	return func(yield func(string, section) bool) {
		for field, value := range reflect.ValueOf(c).Elem().Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if !yield(name, value.Addr().Interface().(section)) {
				return
			}
		}
	}
}

// NewCalibration returns the defaults with each JSON object of overrides applied in turn.
func NewCalibration(overrides ...[]byte) (Calibration, error) {
	var c Calibration
	for name, params := range c.sections() {
		if err := schemas.DecodeDefaults(name, params); err != nil {
			return c, err
		}
	}
	err := c.apply(overrides...)
	return c, err
}

// With returns a copy with overrides applied. Objects merge; a list replaces the old list.
func (c Calibration) With(overrides []byte) (Calibration, error) {
	text, err := graph.Encode(c)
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
	for name, params := range c.sections() {
		if err := params.Validate(); err != nil {
			return fmt.Errorf("calibration of %s: %w", name, err)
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
