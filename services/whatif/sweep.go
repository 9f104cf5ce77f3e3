package whatif

import (
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Sweep is MFRAF's Figures 16 to 18 for a run's books.
type Sweep struct {
	Heading
	Scenario string `json:"scenario"`
	// Currency is that of the second-round losses, in billions.
	Currency string `json:"currency"`
	// Points goes through the losses for each debt multiple in turn.
	Points []chain.SweepPoint `json:"points"`
}

// SweepAxes is where a sweep looks.
type SweepAxes struct {
	Scenario string
	// LossPercents is extra first-round losses, in per cent of risk-weighted assets.
	// Without any, they are chosen to suit the banks.
	LossPercents  []float64
	DebtMultiples []float64
}

// Sweep runs the banks over the axes, after the question's changes.
func (b *Base) Sweep(q Question, axes SweepAxes) (*Sweep, error) {
	ranges := []bounds.Range{
		bounds.Of("the number of losses", len(axes.LossPercents), 0, 200),
		bounds.Of("the number of debt multiples", len(axes.DebtMultiples), 1, 7),
	}
	var losses []float64
	for _, percent := range axes.LossPercents {
		ranges = append(ranges, bounds.Of("an extra loss, in per cent,", percent, 0, 50))
		losses = append(losses, percent/100)
	}
	for _, multiple := range axes.DebtMultiples {
		ranges = append(ranges, bounds.Of("a debt multiple", multiple, 0, 20))
	}
	if err := bounds.Check(ranges...); err != nil {
		return nil, err
	}
	c, err := b.apply(q)
	if err != nil {
		return nil, err
	}
	distinct := func(values []float64) []float64 { return slices.Compact(slices.Sorted(slices.Values(values))) }
	points, err := b.back.Sweep(c.inputs, axes.Scenario, distinct(losses), distinct(axes.DebtMultiples))
	if slices.ContainsFunc(points, func(p chain.SweepPoint) bool { return p.UnsettledDraws > 0 }) {
		c.Notes = append(c.Notes,
			"A solver stopped at its limit in some draws; unsettled_draws in the CSV or JSON counts them.")
	}
	c.Notes = append(c.Notes, "As in the report, Figures 16 to 18 leave out leverage sales and interbank losses. "+
		"All second-round losses come from the whole model.")
	return &Sweep{Heading: c.Heading, Scenario: axes.Scenario, Currency: b.currency(), Points: points}, err
}

// sweepFigure is one of the paper's figures, or the whole model's total beside them.
type sweepFigure struct {
	title, unit string
	value       func(chain.SweepPoint) float64
}

func (s *Sweep) figures() []sweepFigure {
	type point = chain.SweepPoint
	return []sweepFigure{
		{"Liquidity losses (Figure 16)", "% of risk-weighted assets", func(p point) float64 {
			return 100 * p.LiquidityLoss
		}},
		{"Banks shut out of funding (Figure 17)", "mean number", func(p point) float64 { return p.FrozenBanks }},
		{"Losses due to fire sales (Figure 18)", "% of liquidity losses", func(p point) float64 {
			return 100 * p.FireSaleShare
		}},
		{"All second-round losses", s.Currency + " billions", func(p point) float64 { return p.SecondRoundLoss }},
	}
}

// curves returns the points of each debt multiple.
func (s *Sweep) curves() [][]chain.SweepPoint {
	losses := 1
	for losses < len(s.Points) && s.Points[losses].DebtMultiple == s.Points[0].DebtMultiple {
		losses++
	}
	return slices.Collect(slices.Chunk(s.Points, losses))
}

// WriteText prints a table for each figure.
func (s *Sweep) WriteText(out io.Writer) error {
	curves := s.curves()
	return s.write(out, s.Notes, func(w io.Writer) {
		fmt.Fprintf(w, "Scenario %s, %s. Down: extra loss, of risk-weighted assets. Across: multiple of "+
			"maturing debt.\n", s.Scenario, s.Points[0].Provenance)
		for _, f := range s.figures() {
			fmt.Fprintf(w, "\n%s, %s\n", f.title, f.unit)
			for _, curve := range curves {
				fmt.Fprintf(w, "\t%5.4gx", curve[0].DebtMultiple)
			}
			for i, point := range curves[0] {
				fmt.Fprintf(w, "\n%.4g%%", 100*point.ExtraLoss)
				for _, curve := range curves {
					fmt.Fprintf(w, "\t%6.2f", f.value(curve[i]))
				}
			}
			fmt.Fprintln(w)
		}
	})
}

// Grid returns a row for each point.
func (s *Sweep) Grid() table.Grid {
	grid := table.Grid{Rows: [][]table.Cell{words("extra_loss", "debt_multiple", "liquidity_loss", "frozen_banks",
		"fire_sale_share", "second_round_loss", "unsettled_draws", "provenance")}}
	for _, p := range s.Points {
		cells := numbers(p.ExtraLoss, p.DebtMultiple, p.LiquidityLoss, p.FrozenBanks,
			p.FireSaleShare, p.SecondRoundLoss, float64(p.UnsettledDraws))
		grid.Rows = append(grid.Rows, append(cells, words(p.Provenance.String())...))
	}
	return grid
}

// WriteSVG draws the figures two by two, with a line for each debt multiple.
func (s *Sweep) WriteSVG(w io.Writer) error {
	var panels []*plot.Plot
	for _, f := range s.figures() {
		panel, err := s.panel(f, len(panels) == 0)
		if err != nil {
			return err
		}
		panels = append(panels, panel)
	}
	const margin = 14
	image := vgsvg.New(720, 560)
	whole := draw.New(image)
	sheet := plot.New()
	sheet.HideAxes()
	sheet.Title.Text = fmt.Sprintf("MFRAF on %s, %s scenario. Provenance: %s.", s.Day, s.Scenario, s.Points[0].Provenance)
	if len(s.Changes) > 0 {
		sheet.Title.Text += fmt.Sprintf(" With %.100q.", s.Changes)
	}
	sheet.Draw(whole)
	tiles := draw.Tiles{
		Rows:      2,
		Cols:      2,
		PadX:      2 * margin,
		PadY:      margin,
		PadTop:    2 * margin,
		PadLeft:   margin,
		PadRight:  margin,
		PadBottom: margin,
	}
	for i, canvas := range slices.Concat(plot.Align([][]*plot.Plot{panels[:2], panels[2:]}, tiles, whole)...) {
		panels[i].Draw(canvas)
	}
	_, err := image.WriteTo(w)
	return err
}

func (s *Sweep) panel(f sweepFigure, legend bool) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = f.title, "extra first-round loss, % of risk-weighted assets", f.unit
	p.Y.Min, p.Legend.Top, p.Legend.Left = 0, true, true
	for i, curve := range s.curves() {
		var xys plotter.XYs
		for _, point := range curve {
			xys = append(xys, plotter.XY{X: 100 * point.ExtraLoss, Y: f.value(point)})
		}
		line, err := plotter.NewLine(xys)
		if err != nil {
			return nil, err
		}
		line.Color, line.Dashes, line.Width = plotutil.DarkColors[i], plotutil.Dashes(i), vg.Points(1.5)
		if p.Add(line); legend {
			p.Legend.Add(fmt.Sprintf("%g × maturing debt", curve[0].DebtMultiple), line)
		}
	}
	return p, nil
}
