package systemic

import (
	"testing"

	"github.com/riskmon/riskmon/engine/solve"
)

// The expected values are printed by testdata/reference.R (fGarch 4022.89, quantreg 5.94)
// and testdata/reference.py (statsmodels 0.13.5).

func referenceFits(t *testing.T) (Panel, *Fits) {
	t.Helper()
	panel := referencePanel()
	fits, err := defaults(t).Estimate(panel, nil)
	if err != nil || !fits.Firms["f0"].converged() || fits.Index.Status != solve.Converged {
		t.Fatal(fits, err)
	}
	return panel, fits
}

// fGarch starts its recursion a little differently, which moves the fourth decimal.
func TestGARCHAndDCCMatchR(t *testing.T) {
	_, fits := referenceFits(t)
	inPerCent := func(g GARCH) []float64 { return []float64{1e4 * g.Omega, g.Alpha, g.Gamma, g.Beta} }
	firm := fits.Firms["f0"]
	expect(t, "the index's GARCH", inPerCent(fits.Index), []float64{0.059617, 0.031184, 0.078770, 0.885833}, 5e-4)
	expect(t, "the firm's GARCH", inPerCent(firm.GARCH), []float64{0.067573, 0.035807, 0.110896, 0.872869}, 5e-4)
	dcc := []float64{firm.DCC.A, firm.DCC.B, firm.DCC.Correlation()}
	expect(t, "DCC", dcc, []float64{0.050090, 0.895484, 0.520703}, 5e-4)
}

func TestCoVaRMatchesQuantregAndStatsmodels(t *testing.T) {
	panel, fits := referenceFits(t)
	c := fits.Firms["f0"].CoVaR
	expect(t, "the tail", c.Tail, []float64{-0.021351822092, 2.038690130e-4, -1.007065949e-3, -4.147739649e-4}, 1e-11)
	expect(t, "the median", c.Median, []float64{-1.82532974e-4, 1.993197967e-4, -3.565529565e-5, 1.430660585e-4}, 1e-11)
	expect(t, "the system", c.System, []float64{0.4044136763, -0.01668599591, -1.382387167e-5, -4.184554274e-5}, 1e-10)
	// statsmodels only approaches the optimum, by reweighted least squares.
	expect(t, "the tail", c.Tail, []float64{-0.0213512496, 2.037886e-4, -1.0071283e-3, -4.148127e-4}, 1e-6)

	m := defaults(t).Measure(Today{Panel: panel, Fits: fits}).Firms[0]
	expect(t, "ΔCoVaR and MES", []float64{*m.DeltaCoVaR, *m.MES}, []float64{0.008342285641, 0.011092471982}, 1e-11)
}

func TestJointMeasuresMatchStatsmodelsAndNumPy(t *testing.T) {
	p := defaults(t)
	for lags, want := range map[int][]float64{
		1: {0.2342789579, 0.5733205189, 0.0271434284, 0.1242525853, 0.0410045094, 0.3419208235},
		2: {0.2368472804, 0.5589512388, 0.0267014709, 0.1276723423, 0.0498276677, 0.3550385461},
	} {
		p.Connectedness.Lags = lags
		result := p.Measure(Today{Panel: referencePanel()})
		c := result.Connectedness
		expect(t, "f1's shares and the total", append(c.Shares[1], c.Total), want, 1e-9)
		expect(t, "the absorption ratio", []float64{*result.AbsorptionRatio}, []float64{0.4651699234}, 1e-9)
		if c.To[0] <= c.From[0] || c.To[1] >= c.From[1] {
			t.Errorf("f0 leads f1, yet they give %v and take %v", c.To[:2], c.From[:2])
		}
	}
}
