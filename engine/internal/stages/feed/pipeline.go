package feed

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/events"
)

// Pipeline declares the rows of events.Result.HealthRows. It has no stage.
var Pipeline = graph.Model{
	Name:  events.PipelineModel,
	Title: "The pipeline's health (not exported or verified)",
	Metrics: []metric.Metric{
		metric.New("events", "Events", metric.Count, "Messages in the input topics so far."),
		metric.New("dead_letters", "Dead letters", metric.Count, "Messages refused so far."),
		metric.New("lag", "Lag", metric.Count, "Messages in the log that the tracker had not yet read."),
		metric.New("seconds", "Run time", metric.Seconds, "Time spent in stages. A reused stage takes none."),
		metric.New("stages", "Stages", metric.Count, "Stages that the lane ran or reused."),
		metric.New("stages_reused", "Stages reused", metric.Count, "Stages whose inputs had not changed."),
		metric.New("statuses", "Statuses", metric.Count, "Reasons to doubt or miss a number in the lane."),
		metric.New("index_missing", "Index missing", metric.Count,
			"1 when a country that has had a stress index has none, or no country has had one. Only rules see it."),
		metric.New("stalled", "Stalled", metric.Count,
			"1 when runs, models or storage have been awaited too long. Only live rules see it."),
		metric.New("seconds_waited", "Time waited", metric.Seconds,
			"How long runs, models or storage have been awaited. Only live rules see it."),
	},
}
