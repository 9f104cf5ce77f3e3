package words

import (
	"fmt"
	"math"
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
)

// StressKey returns the key of one of a country's rows of the stress model.
func StressKey(country, metric string) events.Key {
	return events.Key{Model: "fsi", Scenario: chain.Observed, Entity: country, Metric: metric}
}

// IndicatorOf returns the indicator whose part in severity, or in a jump, a row holds.
func IndicatorOf(key events.Key) (name string, ok bool) {
	for _, prefix := range []string{"severity_from_", "jump_from_"} {
		if name, ok := strings.CutPrefix(key.Metric, prefix); ok && key.Model == "fsi" {
			return name, true
		}
	}
	return "", false
}

// ReadingKey returns the key of an indicator's own reading.
func ReadingKey(country, indicator string) events.Key {
	return StressKey(country, "reading_"+indicator)
}

// Reading describes an indicator, as in "TED spread 4.58 points, the highest on record".
func Reading(key events.Key, value, rank float64) string {
	return fmt.Sprintf("%s %s, %s", Name(key), Value(key, value), Rank(rank))
}

// Rank places a value among its past, rounding so as never to overstate it.
func Rank(rank float64) string {
	side, share := "higher", rank
	if rank < 0.5 {
		side, share = "lower", 1-rank
	}
	switch {
	case rank >= 1:
		return "the highest on record"
	case share >= 0.99:
		return fmt.Sprintf("%s than on %.1f%% of days", side, math.Floor(1000*share)/10)
	default:
		return fmt.Sprintf("%s than on %.0f%% of days", side, math.Floor(100*share))
	}
}

// Driver describes a row that contributes to another. For a part of severity it gives the indicator's own reading.
func Driver(result *events.Result, row events.Row) string {
	if indicator, ok := IndicatorOf(row.Key); ok {
		reading, hasReading := result.Value(ReadingKey(row.Entity, indicator))
		rank, hasRank := result.Value(StressKey(row.Entity, "rank_"+indicator))
		if hasReading && hasRank {
			return Reading(reading.Key, reading.Value, rank.Value)
		}
	}
	return Name(row.Key) + " " + ValueIn(result, row.Key, row.Value)
}
