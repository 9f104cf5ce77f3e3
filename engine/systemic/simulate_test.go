package systemic

import (
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/schemas"
)

func defaults(tb testing.TB) Params {
	tb.Helper()
	var p Params
	if err := schemas.Defaults("systemic", &p); err != nil {
		tb.Fatal(err)
	}
	return p
}

// The parameters behind simulate.
var (
	trueGARCH = GARCH{Omega: 4e-6, Alpha: 0.03, Gamma: 0.1, Beta: 0.9}
	trueDCC   = DCC{A: 0.04, B: 0.93, Mean: 0.6}
)

// simulate draws from the model with its own recursions, not those under test.
// The state variables are persistent noise.
func simulate(seed uint64, days, firms, variables int) Panel {
	streams := rng.New(seed, "test")
	returns := func(shocks []float64) []float64 {
		g, variance, out := trueGARCH, 2e-4, make([]float64, days)
		for t, z := range shocks {
			out[t] = z * math.Sqrt(variance)
			variance = g.Omega + g.Alpha*out[t]*out[t] + g.Gamma*math.Pow(min(out[t], 0), 2) + g.Beta*variance
		}
		return out
	}
	market, random := make([]float64, days), streams.Draw(0)
	for t := range market {
		market[t] = random.NormFloat64()
	}
	panel := Panel{Index: returns(market)}
	for i := range firms {
		random, shocks := streams.Draw(1+i), make([]float64, days)
		a, b, own, other, cross := trueDCC.A, trueDCC.B, 1.0, 1.0, trueDCC.Mean
		for t, m := range market {
			rho := cross / math.Sqrt(own*other)
			z := rho*m + math.Sqrt(1-rho*rho)*random.NormFloat64()
			shocks[t] = z
			own, other = 1-a-b+a*z*z+b*own, 1-a-b+a*m*m+b*other
			cross = (1-a-b)*trueDCC.Mean + a*z*m + b*cross
		}
		panel.Firms = append(panel.Firms, Series{fmt.Sprint("f", i), returns(shocks)})
	}
	for k := range variables {
		random, values := streams.Draw(-1-k), make([]float64, days)
		for t := 1; t < days; t++ {
			values[t] = 0.95*values[t-1] + random.NormFloat64()
		}
		panel.State = append(panel.State, Series{fmt.Sprint("s", k), values})
	}
	return panel
}

// referencePanel is what the scripts in testdata were run on. f1 follows f0 by a day.
func referencePanel() Panel {
	panel := simulate(1, 1260, 5, 3)
	for t := 1; t < panel.Days(); t++ {
		panel.Firms[1].Values[t] += 0.5 * panel.Firms[0].Values[t-1]
	}
	return panel
}

var panelFile = flag.String("panel", "", "write the reference panel to this CSV `file`")

func TestMain(m *testing.M) {
	flag.Parse()
	if *panelFile == "" {
		os.Exit(m.Run())
	}
	panel, text := referencePanel(), new(strings.Builder)
	text.WriteString("index,f0,f1,f2,f3,f4,s0,s1,s2")
	for t, r := range panel.Index {
		fmt.Fprint(text, "\n", r)
		for _, s := range append(panel.Firms[:5:5], panel.State...) {
			fmt.Fprint(text, ",", s.Values[t])
		}
	}
	if err := os.WriteFile(*panelFile, []byte(text.String()+"\n"), 0o600); err != nil {
		panic(err)
	}
}

func expect(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Errorf("%s is %.8g, want %.8g", what, got, want)
			return
		}
	}
}
