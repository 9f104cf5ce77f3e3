package fsi

import "github.com/riskmon/riskmon/engine/internal/metric"

var metrics = []metric.Metric{
	metric.New("value", "Stress index", metric.Index,
		"High when many market segments are stressed at once, each ranked against its own past."),
	metric.New("segments", "Market segments in the index", metric.Count,
		"Segments that have fresh series and enough history."),
	metric.New("contribution_*", "Contribution of * to the index", metric.Index,
		"The segments' contributions add up to the index."),
	metric.New("score_*", "Stress score of *", metric.Index,
		"The mean rank of a segment's indicators among their own past values."),
}
