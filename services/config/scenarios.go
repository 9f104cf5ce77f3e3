package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/fedfile"
)

// scenarioFiles is a calibration with only the keys that lead to a scenario's file spelt out.
type scenarioFiles struct {
	Scenarios struct {
		Named []namedScenario `json:"named"`
		Rest  jsontext.Value  `json:",embed"`
	} `json:"scenarios"`
	Rest jsontext.Value `json:",embed"`
}

type namedScenario struct {
	File  string         `json:"file,omitzero"`
	Table jsontext.Value `json:"table,omitzero"`
	Rest  jsontext.Value `json:",embed"`
}

// withScenarioFiles puts the content of each named scenario's file in place of its name. The
// calibration is an event, so a run then depends on the log alone and not on a file that may change.
func (o Overrides) withScenarioFiles(folder string) (Overrides, error) {
	var c scenarioFiles
	hasFile := func(s namedScenario) bool { return s.File != "" }
	if json.Unmarshal(o, &c) != nil || !slices.ContainsFunc(c.Scenarios.Named, hasFile) {
		// Checking the calibration names whatever is wrong with its shape.
		return o, nil //nolint:nilerr // see above
	}
	for i := range c.Scenarios.Named {
		if err := c.Scenarios.Named[i].readFile(folder); err != nil {
			return nil, fmt.Errorf("calibration.scenarios.named[%d]: %w", i, err)
		}
	}
	text, err := json.Marshal(c)
	if err != nil {
		return nil, err
	}
	value := jsontext.Value(text)
	err = value.Canonicalize()
	return Overrides(value), err
}

func (s *namedScenario) readFile(folder string) error {
	if s.File == "" {
		return nil
	}
	if s.Table != nil {
		return fmt.Errorf("give either the file %s or a table", s.File)
	}
	path := s.File
	if !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	read, err := fedfile.Read(path, content, table.Format{})
	if err != nil {
		return err
	}
	s.File = ""
	s.Table, err = json.Marshal(read)
	return err
}
