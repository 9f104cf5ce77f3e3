package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/testenv"
)

const slump = "Scenario Name,Date,Real GDP growth,Unemployment rate,CPI inflation rate,3-month Treasury rate," +
	"10-year Treasury yield,BBB corporate yield,Dow Jones Total Stock Market Index (Level)," +
	"House Price Index (Level),Commercial Real Estate Price Index (Level),Market Volatility Index (Level)\n" +
	"Slump,2030 Q1,-10,7,0,0.5,2.5,6.5,600,180,250,50\n"

func loadBeside(t *testing.T, csv, named string) (config.Config, error) {
	folder := t.TempDir()
	path := filepath.Join(folder, "riskmon.yaml")
	yaml := "calibration:\n  run: {seed: 7}\n  scenarios:\n    severe: {gdp_fall: 0.09}\n    named: " + named
	testenv.OK(t, os.WriteFile(path, []byte(yaml), 0o600))
	testenv.OK(t, os.WriteFile(filepath.Join(folder, "slump.csv"), []byte(csv), 0o600))
	return config.Load(path)
}

func TestAScenarioFileBecomesPartOfTheCalibration(t *testing.T) {
	c, err := loadBeside(t, slump, "[{name: bust, rule: {house_price_fall: 0.4}}, {name: fed, file: slump.csv}]")
	testenv.OK(t, err)
	got, err := chain.NewCalibration(c.Calibration)
	testenv.OK(t, err)
	named := got.Scenarios.Named
	if got.Run.Seed != 7 || got.Scenarios.Severe.GDPFall != 0.09 || named[0].Rule.HousePriceFall != 0.4 {
		t.Errorf("the other settings changed: %s", c.Calibration)
	}
	first := named[1].Table.Quarters[0]
	if first.Unemployment != 0.07 || first.CommercialPrices != 250 || strings.Contains(string(c.Calibration), ".csv") {
		t.Errorf("the file became %s", c.Calibration)
	}
}

func TestABadScenarioFileNamesItsPlace(t *testing.T) {
	for want, named := range map[string]string{
		"named[0]: open ":                 "[{name: a, file: absent.csv}]",
		"slump.csv: line 2: Unemployment": "[{name: a, file: slump.csv}]",
		"either the file":                 "[{name: a, file: slump.csv, table: {}}]",
		"fiel":                            "[{name: a, fiel: slump.csv}]",
		"named/0/file":                    "[{name: a, file: 7}]",
	} {
		_, err := loadBeside(t, strings.Replace(slump, ",7,", ",,", 1), named)
		if err == nil || !strings.Contains(strings.ReplaceAll(err.Error(), "named.0.file", "named/0/file"), want) {
			t.Errorf("got %v, want it to say %q", err, want)
		}
	}
}
