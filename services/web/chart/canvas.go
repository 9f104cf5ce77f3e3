package chart

import (
	"fmt"
	"html/template"
	"image"
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// side is the width and height of a drawing in its own units. The browser stretches it to fit.
const side = 2000

// render draws the plotters within p's ranges. The result holds numbers and colours only, never a name.
func render(p *plot.Plot, plotters []plot.Plotter) template.HTML {
	var c canvas
	c.svg = fmt.Appendf(nil,
		`<svg class="marks" viewBox="0 0 %d %d" preserveAspectRatio="none" width="100%%" height="100%%" aria-hidden="true">`, side, side)
	area := draw.NewCanvas(&c, side, side)
	for _, plotter := range plotters {
		plotter.Plot(area, p)
	}
	return template.HTML(append(c.svg, "</svg>"...))
}

// canvas is a vg.Canvas for lines and polygons. Unlike vgsvg it writes no style attributes, which the
// page's content security policy forbids.
type canvas struct {
	svg    []byte
	colour color.NRGBA
	width  vg.Length
	dashes []vg.Length
}

func (c *canvas) SetLineWidth(width vg.Length)                { c.width = width }
func (c *canvas) SetLineDash(dashes []vg.Length, _ vg.Length) { c.dashes = dashes }

func (c *canvas) SetColor(colour color.Color) {
	if colour != nil {
		c.colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
	}
}

func (c *canvas) Stroke(path vg.Path) {
	c.svg = fmt.Appendf(c.svg, `<path fill="none" stroke="%s" stroke-width="%g"`, c.paint(), c.width)
	if len(c.dashes) == 2 {
		c.svg = fmt.Appendf(c.svg, ` stroke-dasharray="%g %g"`, c.dashes[0], c.dashes[1])
	}
	c.outline(path)
}

func (c *canvas) Fill(path vg.Path) {
	c.svg = fmt.Appendf(c.svg, `<path fill="%s"`, c.paint())
	c.outline(path)
}

func (c *canvas) paint() string {
	return fmt.Sprintf("#%02x%02x%02x%02x", c.colour.R, c.colour.G, c.colour.B, c.colour.A)
}

func (c *canvas) outline(path vg.Path) {
	c.svg = append(c.svg, ` d="`...)
	for _, step := range path {
		switch step.Type {
		case vg.CloseComp:
			c.svg = append(c.svg, 'Z')
			continue
		case vg.MoveComp:
			c.svg = append(c.svg, 'M')
		default:
			c.svg = append(c.svg, ' ')
		}
		c.svg = append(strconv.AppendInt(c.svg, int64(step.Pos.X+0.5), 10), ',')
		c.svg = strconv.AppendInt(c.svg, int64(side-step.Pos.Y+0.5), 10)
	}
	c.svg = append(c.svg, `"/>`...)
}

// Lines, polygons and grids use none of the following.

func (*canvas) Rotate(float64)                         {}
func (*canvas) Translate(vg.Point)                     {}
func (*canvas) Scale(_, _ float64)                     {}
func (*canvas) Push()                                  {}
func (*canvas) Pop()                                   {}
func (*canvas) FillString(font.Face, vg.Point, string) {}
func (*canvas) DrawImage(vg.Rectangle, image.Image)    {}

// tint reads a colour of the form #rrggbb and gives it an opacity.
func tint(hex string, opacity float64) color.NRGBA {
	rgb, _ := strconv.ParseUint(hex[1:], 16, 32)
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: uint8(255 * opacity)}
}
