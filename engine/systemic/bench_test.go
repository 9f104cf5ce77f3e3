package systemic

import (
	"fmt"
	"testing"
)

// BenchmarkFirms is the per-firm work of an average day: the filters, and a 21st of an estimation.
func BenchmarkFirms(b *testing.B) {
	const month = 21
	for _, firms := range []int{20, 200} {
		b.Run(fmt.Sprint(firms), func(b *testing.B) {
			p, panel := defaults(b), simulate(1, 1260+2*month, firms, 9)
			last, _ := p.Estimate(panel.Window(1260, 1260), nil)
			for b.Loop() {
				fits, _ := p.Estimate(panel.Window(1260+month, 1260), last)
				for day := 1; day <= month; day++ {
					p.MeasureFirms(Today{Panel: panel.Window(1260+month+day, 500), Fits: fits, NewDays: day})
				}
			}
			b.ReportMetric(1e3*b.Elapsed().Seconds()/float64(b.N*month), "ms/day")
		})
	}
}

// BenchmarkEstimators times one cold estimation of each kind, as the scripts in testdata do for R and statsmodels.
func BenchmarkEstimators(b *testing.B) {
	p, panel := defaults(b), referencePanel()
	firm := panel.Firms[0].Values
	b.Run("garch", func(b *testing.B) {
		for b.Loop() {
			_, _, _ = FitGARCH(firm, nil)
		}
	})
	b.Run("covar", func(b *testing.B) {
		for b.Loop() {
			_, _ = p.fitCoVaR(firm, panel.Index, panel.State, CoVaR{})
		}
	})
	b.Run("decomposition", func(b *testing.B) {
		year := panel.last(252).Firms
		for b.Loop() {
			_, _ = p.Connectedness.Decompose(year)
		}
	})
}
