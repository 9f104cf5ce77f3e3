package web

import (
	"fmt"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/services/web/chart"
)

// drawNetwork returns nil if no line is a link of some strength. The names are tickers.
func drawNetwork(p *dashboards.Panel, lines []dashboards.Line) *chart.Network {
	var links []chart.Link
	for _, line := range lines {
		from, to, isLink := strings.Cut(strings.ToUpper(line.Name), dashboards.LinkMark)
		strength := line.Points[0].Value
		if isLink && from != to && strength > 0 {
			text := fmt.Sprintf("%s to %s: %s", from, to, p.Unit.Format(strength))
			links = append(links, chart.Link{From: from, To: to, Text: text, Strength: strength})
		}
	}
	if len(links) == 0 {
		return nil
	}
	return chart.NewNetwork(links)
}
