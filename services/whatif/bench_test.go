//go:build unix

package whatif

import (
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// BenchmarkCompare asks about 10 October 2008. N is a new number each time, so that no changed stage is cached.
func BenchmarkCompare(b *testing.B) {
	base, err := FromFeed(realdata.Catalogue(b), realdata.Events(b), nil, realdata.Date(b, "2008-10-10"))
	testenv.OK(b, err)
	for _, change := range []string{
		"vix=60.N",
		"gate=5.N%",
		"banks.cet1*=0.8N",
		"ramm.estimation.tightness=0.2N",
		"run.seed=N",
		"fsi.warmup_days=3N",
	} {
		b.Run(change, func(b *testing.B) {
			var before, after syscall.Rusage
			testenv.OK(b, syscall.Getrusage(syscall.RUSAGE_SELF, &before))
			for i := 0; b.Loop(); i++ {
				_, err := base.Compare(Question{Changes: []string{strings.Replace(change,
					"N", strconv.Itoa(11+i%80), 1)}}, false)
				testenv.OK(b, err)
			}
			testenv.OK(b, syscall.Getrusage(syscall.RUSAGE_SELF, &after))
			spent := after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano()
			b.ReportMetric(float64(spent)/1e6/float64(b.N), "cpu-ms/op")
		})
	}
}
