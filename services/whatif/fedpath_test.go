package whatif

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/testenv"
)

const (
	fedHeader = "Scenario Name,Date,Real GDP growth,Unemployment rate,CPI inflation rate,3-month Treasury " +
		"rate,10-year Treasury yield," +
		"BBB corporate yield,Dow Jones Total Stock Market Index (Level),House Price Index (Level),Market " +
		"Volatility Index (Level)\n"
	fedHistory = "Actual,2029 Q3,2,4,2,4,4,,,,\nActual,2029 Q4,2,4,2,4,4,5,1000,200,20\n"
	fedSlump   = "Slump,2030 Q1,-10,7,0,0.5,2.5,6.5,600,180,50\nSlump,2030 Q2,-10,8,0,0.5,2.5,6.5,500,170,50\n"
)

func mapped(t *testing.T, text string) scenario.Path {
	p, err := ReadFedPath("slump.csv", []byte(text), table.Format{})
	testenv.OK(t, err)
	c, err := chain.NewCalibration()
	testenv.OK(t, err)
	today := scenario.Month{
		US: scenario.Economy{Unemployment: 0.05, ShortRate: 0.02, LongRate: 0.03, Spread: 0.02, Stress: 0.1},
		CA: scenario.Economy{Unemployment: 0.06, ShortRate: 0.01, LongRate: 0.035, Spread: 0.02, Stress: 0.2},
	}
	frame := scenario.Frame{SpreadFloor: 0.005, VIXPerStress: 60}
	return c.Scenarios.Path(scenario.Named{Table: p.Table()}, today, frame)
}

func TestAPathMapsAsWorkedByHand(t *testing.T) {
	path, bare := mapped(t, fedHeader+fedHistory+fedSlump), mapped(t, fedHeader+fedSlump)
	for name, pair := range map[string][2]float64{
		"two quarters at -10% a year":     {path[6].CA.Output, math.Sqrt(0.9)},
		"a third of the first quarter":    {path[1].CA.Unemployment, 0.07},
		"the last level holds":            {path[36].CA.Unemployment, 0.10},
		"the short rate stops at zero":    {path[3].CA.ShortRate, 0},
		"the long rate":                   {path[3].CA.LongRate, 0.02},
		"BBB less the ten-year yield":     {path[3].CA.Spread, 0.05},
		"shares from the jump-off":        {path[6].CA.Equity, 0.5},
		"houses from the jump-off":        {path[3].US.HousePrices, 0.9},
		"30 points of VIX":                {path[3].CA.Stress, 0.7},
		"no jump-off: the file's level":   {bare[6].US.Unemployment, 0.08},
		"no jump-off: Canada's own start": {bare[6].CA.Unemployment, 0.09},
		"no jump-off: shares, by VIX":     {bare[6].CA.Equity, math.Exp(-0.015*30) * 500 / 600},
		"no jump-off: houses":             {bare[3].CA.HousePrices, 170.0 / 180},
		"US GDP":                          {path[6].US.RealGDP(), math.Sqrt(0.9)},
		"US industrial production":        {path[6].US.Output, math.Pow(0.9, 1.7/2)},
		"houses stand in for offices":     {path[3].US.CommercialProperty(), 0.9},
		"credit stays":                    {path[6].CA.BusinessCredit, 1},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
	if joined := mapped(t, "Table 4.A\n\n"+fedHeader+fedHistory+fedHeader+fedSlump); !slices.Equal(joined, path) {
		t.Error("a title, or two files joined with both their headers, give another path")
	}
	french := strings.NewReplacer(",", ";", ".", ",").Replace(fedHeader + fedSlump)
	if !slices.Equal(mapped(t, french), bare) {
		t.Error("semicolons and decimal commas give another path")
	}
}

func TestABadPathNamesItsFault(t *testing.T) {
	for text, want := range map[string]string{
		fedHeader:                       "one for each quarter",
		"Date,GDP\n2030 Q1,1\n":         "Unemployment rate",
		fedHeader + fedHistory:          "no scenario",
		fedHeader + fedSlump + fedSlump: "line 4",
		fedHeader + strings.Replace(fedSlump, "2030 Q2", "soon", 1): "not a quarter",
		fedHeader + strings.Replace(fedSlump, ",7,", ",0.07,", 1):   "per cent",
		fedHeader + strings.Replace(fedSlump, ",600,", ",,", 1):     "line 2: Dow Jones",
		fedHeader + strings.Replace(fedSlump, ",180,", ",low,", 1):  "House Price Index",
	} {
		if _, err := ReadFedPath("bad.csv", []byte(text), table.Format{}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %q", err, want)
		}
	}
}

func TestThePublishedScenarioReachesTheBanks(t *testing.T) {
	content, err := os.ReadFile(testenv.Shared(t, "data/formats/fed-2025-severely-adverse-domestic.csv"))
	testenv.OK(t, err)
	path, err := ReadFedPath("severely-adverse.csv", content, table.Format{})
	testenv.OK(t, err)
	c, err := calm(t).Compare(Question{Path: path}, false)
	testenv.OK(t, err)
	// Compounding the file's growth rates gives a fall of 7.8% to the trough.
	if _, trough := find(t, c, "ramm/adverse/ca/gdp_trough"); math.Abs(trough+0.078) > 0.0005 {
		t.Errorf("the trough is %v", trough)
	}
	if before, after := find(t, c, "mfraf/adverse/system/cet1_mean"); after >= before ||
		!strings.Contains(strings.Join(c.Notes, " "), "no row named Actual") {
		t.Errorf("capital goes from %v to %v, with notes %q", before, after, c.Notes)
	}
}

// The severe rule is a judgement, but it should be as deep and as long as the scenarios that it follows.
func TestTheSevereRuleLiesAmongThePublishedScenarios(t *testing.T) {
	read := func(name string) string {
		content, err := os.ReadFile(testenv.Shared(t, name))
		testenv.OK(t, err)
		return string(content)
	}
	c, err := chain.NewCalibration()
	testenv.OK(t, err)
	end2017 := scenario.Economy{Unemployment: 0.041, ShortRate: 0.012, LongRate: 0.024, Spread: 0.016}
	follow := func(s scenario.Named) scenario.Path {
		return c.Scenarios.Path(s, scenario.Month{US: end2017, CA: end2017}, scenario.Frame{})
	}
	var published []scenario.Path
	for _, text := range []string{
		read("data/scenarios/fed-2018-historic.csv") + read("data/scenarios/fed-2018-severely-adverse.csv"),
		read("data/formats/fed-2025-severely-adverse-domestic.csv"),
	} {
		file, err := ReadFedPath("published.csv", []byte(text), table.Format{})
		testenv.OK(t, err)
		published = append(published, follow(scenario.Named{Table: file.Table()}))
	}
	severe := follow(c.Scenarios.Standing()[0])
	for name, damage := range map[string]func(scenario.Economy) float64{
		"unemployment": func(e scenario.Economy) float64 { return e.Unemployment - end2017.Unemployment },
		"the spread":   func(e scenario.Economy) float64 { return e.Spread - end2017.Spread },
		"GDP":          func(e scenario.Economy) float64 { return 1 - e.RealGDP() },
		"houses":       func(e scenario.Economy) float64 { return 1 - e.HousePrices },
		"offices":      func(e scenario.Economy) float64 { return 1 - e.CommercialProperty() },
		"shares":       func(e scenario.Economy) float64 { return 1 - e.Equity },
	} {
		overNineQuarters := func(path scenario.Path) (mean float64) {
			for q := 1; q <= 9; q++ {
				mean += damage(path[3*q].US) / 9
			}
			return mean
		}
		got, a, b := overNineQuarters(severe), overNineQuarters(published[0]), overNineQuarters(published[1])
		t.Logf("%s: %.4f, against %.4f and %.4f", name, got, a, b)
		if got < 0.9*min(a, b) || got > 1.1*max(a, b) {
			t.Errorf("%s lies over a tenth outside them", name)
		}
	}
}
