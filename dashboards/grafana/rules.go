package grafana

// ruleWindow, in seconds, outlasts a long weekend. It counts back from now, so a rule never sees a replay.
const ruleWindow = 5 * 24 * 60 * 60

// rule fires for each label set whose newest value is above zero.
type rule struct {
	uid, title, severity, summary, sql string
}

func liveMetric(model, metric string) string {
	return "SELECT as_of AS time, toString(entity) AS entity, toString(provenance) AS provenance, value\nFROM daily\n" +
		"WHERE timeline = 'live' AND model = '" + model + "' AND metric = '" + metric +
		"' AND scenario = 'observed' AND $__timeFilter(as_of)\nORDER BY time"
}

var rules = []rule{
	{
		"riskmon-high-stress", "High financial stress", "critical",
		"The {{ $labels.entity }} stress index is above its threshold ({{ $labels.provenance }}).",
		liveMetric("ramm", "high_regime"),
	},
	{
		"riskmon-rule-firing", "A riskmon rule is firing", "warning",
		"Rule {{ $labels.rule }} is firing for {{ $labels.entity }} ({{ $labels.provenance }}).",
		"SELECT now() AS time, toString(rule) AS rule, entity, toString(argMax(a.provenance, as_of)) AS provenance,\n" +
			"  toFloat64(argMax(state, as_of) = 'firing') AS value\nFROM alerts AS a\nWHERE timeline = " +
			"'live'\nGROUP BY rule, entity\nORDER BY time",
	},
	{
		"riskmon-stale-series",
		"Stale series",
		"warning",
		"At least one series is past its staleness limit.",
		liveMetric("feed", "stale_series"),
	},
	{
		"riskmon-silent", "No results", "critical", "No live run has reached ClickHouse for five days.",
		"SELECT now() AS time, toFloat64(count() = 0) AS value\nFROM runs\nWHERE timeline = 'live' AND " +
			"$__timeFilter(as_of)",
	},
}

// alertRules returns the provisioning file of the rules, each a query, a reduction and a threshold.
func alertRules() ([]byte, error) {
	var list []object
	for _, r := range rules {
		list = append(list, object{
			"uid": r.uid, "title": r.title, "condition": "C", "for": "0s", "noDataState": "OK", "execErrState": "Error",
			"labels": object{"severity": r.severity}, "annotations": object{"summary": r.summary},
			"data": []object{
				step("A", datasource["uid"], target("A", r.sql, timeSeriesFormat)),
				step("B", "__expr__", object{
					"type":       "reduce",
					"expression": "A",
					"reducer":    "last",
					"settings":   object{"mode": "dropNN"},
				}),
				step("C", "__expr__", object{
					"type":       "threshold",
					"expression": "B",
					"conditions": []object{{"evaluator": object{"type": "gt", "params": []int{0}}}},
				}),
			},
		})
	}
	return indented(object{
		"apiVersion": 1,
		"groups":     []object{{"orgId": 1, "name": tag, "folder": tag, "interval": "1m", "rules": list}},
	})
}

func step(refID string, datasourceUID any, model object) object {
	model["refId"] = refID
	return object{
		"refId":             refID,
		"datasourceUid":     datasourceUID,
		"model":             model,
		"relativeTimeRange": object{"from": ruleWindow, "to": 0},
	}
}
