package dashboards

// The panels that the page also shows outside their board.
const (
	StatusList  = "statuses"
	StaleSeries = "stale-series"
)

// PipelineBoard is the id of the board whose numbers differ from one execution to the next.
const PipelineBoard = "pipeline"

func pipeline() Board {
	const intake = "pipeline/signal/system/"
	return Board{
		ID: PipelineBoard, Title: "Pipeline", Scenarios: []string{"models", "signal"},
		Description: "The health of the feeds and services. The signal lane computes the index; the models lane " +
			"computes the rest.",
		Panels: []Panel{
			{
				ID: "intake", Title: "Intake", Kind: Stats, Wide: true,
				Description: "Messages in the input topics, those not yet read, and those refused, at the last run.",
				Series: []Series{
					declared(intake + "events"),
					declared(intake + "lag"),
					declared(intake + "dead_letters"),
					series("Signal run time", intake+"seconds"),
				},
			},
			{
				ID: StatusList, Title: "Statuses", Kind: Statuses, Wide: true, Empty: "Every model ran on complete, fresh inputs.",
				Description: "Reasons to doubt or miss a number in the last run of each lane.",
			},
			{
				ID: StaleSeries, Title: "Stale series", Kind: Bars, Ranked: true, Positive: true, Empty: "No series is overdue.",
				Description: "Days by which a series is past its staleness limit, by the run's clock. The statuses " +
					"say what the models did about it.",
				Series: []Series{series("Overdue", "feed/observed/*/days_overdue")},
			},
			{
				ID: "feeds", Title: "Series fed", Kind: History,
				Flat:        "The counts change only when a series is first fed, goes stale or recovers.",
				Description: "Series that have ever had a value, and those among them that are stale.",
				Series: []Series{
					series("Fed", "feed/observed/system/series"),
					series("Stale", "feed/observed/system/stale_series"),
				},
			},
			{
				ID: "lag", Title: "Lag", Kind: History,
				Flat:        "At zero the tracker has kept up with the log.",
				Description: "Messages in the log that the tracker had not read at each day's last run.",
				Series:      []Series{series("Messages", intake+"lag")},
			},
			{
				ID: "dead-letters", Title: "Dead letters", Kind: History,
				Flat:        "No message was refused in these dates.",
				Description: "Messages refused so far. Each step up is new bad input.",
				Series:      []Series{series("Messages", intake+"dead_letters")},
			},
			{
				ID: "run-time", Title: "Run time by model", Kind: History,
				Flat:        "A model whose inputs seldom change takes almost no time.",
				Description: "Time spent in each day's last run. A reused stage takes none.",
				Series:      []Series{series("", "pipeline//*/seconds").as(Stacked)},
			},
			{
				ID: "stage-reuse", Title: "Stages reused", Kind: History,
				Flat:        "Each run has the same stages.",
				Description: "A stage whose inputs have not changed is not computed again.",
				Series: []Series{
					declared("pipeline//system/stages"),
					series("Reused", "pipeline//system/stages_reused"),
				},
			},
		},
	}
}
