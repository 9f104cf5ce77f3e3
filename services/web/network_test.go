package web

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
)

func TestLinksAreDrawnAsArrowsAndTheirNamesStayText(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, result(1, monday, events.ModelsLane,
		row("systemic/observed/system/link_leh>gs", 0.125), row("systemic/observed/system/link_gs><b", 0.05),
		row("systemic/observed/firm_gs/srisk", 55), row("firms/observed/USD/firms", 3)))
	page := s.get("/boards/systemic", "<title>LEH to GS: 12.50%</title>", "&lt;B</text>")
	s.get("/api/v1/panels/srisk-ranking?format=csv", "55,USD billions")
	if nodes := strings.Count(page, `fill="#e08a1e"/><text`); nodes != 3 {
		t.Errorf("%d firms are drawn", nodes)
	}
}
