//go:build unix

package chain_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
)

func processCPU() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail for the process itself
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkReverseStream reports the CPU time that the stream adds to a day of the 2008 replay.
func BenchmarkReverseStream(b *testing.B) {
	inputs := replayInputs(b, 1)
	for b.Loop() {
		var spent time.Duration
		back, estimates := new(chain.Back), 1
		for i, in := range inputs {
			back.ObservedStages(in)
			started := processCPU()
			back.StreamReverse(in)
			spent += processCPU() - started
			if i > 0 && in.Moves.Hash != inputs[i-1].Moves.Hash {
				estimates++
			}
		}
		b.ReportMetric(spent.Seconds()*1000/float64(len(inputs)), "cpu-ms/day")
		b.ReportMetric(float64(estimates), "estimates")
	}
}
