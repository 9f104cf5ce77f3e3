package systemic

import (
	"strconv"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/events"
)

// estimates returns this month's fits.
//
// Each month's search starts from the last month's answer, which would make the last digits
// depend on when the process started. So the chain of months always begins at a cold start fixed
// by the calendar. A running worker has the earlier links in its cache; a new one works them out.
func estimates(r *graph.Run, params graph.Part[systemic.Params]) graph.Part[estimate] {
	var last graph.Part[estimate]
	for i, w := range graph.Stage(r, "systemic/windows", windowsInput{firms.Earlier.Of(r), params}, cutWindows).Value {
		last = graph.Stage(r, "systemic/estimate/"+strconv.Itoa(i), estimateInput{w, graph.Maybe(last), params}, fit)
	}
	return last
}

// window is one estimation's data. In a stage's key its hash stands for it.
type window struct {
	panel systemic.Panel
	hash  string
}

func (w window) MarshalText() ([]byte, error) { return []byte(w.hash), nil }

type windowsInput struct {
	Past   graph.Part[firms.Past]
	Params graph.Part[systemic.Params]
}

func cutWindows(in windowsInput, _ *graph.Report) ([]window, error) {
	var (
		windows []window
		content []byte
	)
	whole := in.Past.Value.Panel()
	for _, end := range in.Past.Value.Estimations {
		panel := whole.Window(end, in.Params.Value.WindowDays)
		content = firms.Column(panel.Index).AppendBits(content[:0])
		for _, group := range [][]systemic.Series{panel.Firms, panel.State} {
			for _, series := range group {
				content = firms.Column(series.Values).AppendBits(strconv.AppendQuote(content, series.ID))
			}
			content = append(content, '\n')
		}
		windows = append(windows, window{panel, events.Hash(content)})
	}
	return windows, nil
}

type estimateInput struct {
	Window window
	Last   graph.Optional[estimate]
	Params graph.Part[systemic.Params]
}

// estimate keeps its error as a value, since only this month's is worth a status.
type estimate struct {
	fits *systemic.Fits
	err  error
}

func fit(in estimateInput, _ *graph.Report) (estimate, error) {
	fits, err := in.Params.Value.Estimate(in.Window.panel, in.Last.Value.fits)
	return estimate{fits, err}, nil
}
