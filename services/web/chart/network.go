package chart

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Link is an arrow of some strength above zero. Text is its tooltip.
type Link struct {
	From, To, Text string
	Strength       float64
}

// Network is names around a ring with arrows between them, in a drawing centred on the origin.
type Network struct {
	Nodes  []Node
	Arrows []Arrow
}

// Node is a disc whose area grows with the arrows that leave it, and its label.
type Node struct {
	Name                         string
	X, Y, Radius, LabelX, LabelY float64
	// Anchor is the label's text-anchor.
	Anchor string
}

// Arrow holds the SVG paths of a curve and of its head.
type Arrow struct {
	Curve, Head, Text string
	Width, Opacity    float64
}

// The ring's radii, in a drawing of 640 by 420.
const ringWidth, ringHeight = 235, 172

// NewNetwork lays out the links, with the stronger arrows drawn over the weaker.
func NewNetwork(links []Link) *Network {
	given, strongest := map[string]float64{}, 0.0
	for _, link := range links {
		given[link.From] += link.Strength
		given[link.To] += 0
		strongest = max(strongest, link.Strength)
	}
	var network Network
	names, nodes := ringOrder(given, links), map[string]Node{}
	most := given[names[0]]
	for i, name := range names {
		nodes[name] = newNode(name, 2*math.Pi*float64(i)/float64(len(names)), given[name]/most)
		network.Nodes = append(network.Nodes, nodes[name])
	}
	for _, link := range links {
		network.Arrows = append(network.Arrows, newArrow(nodes[link.From], nodes[link.To], link, strongest))
	}
	slices.SortStableFunc(network.Arrows, func(a, b Arrow) int { return cmp.Compare(a.Width, b.Width) })
	return &network
}

// ringOrder starts from the name that gives most, and keeps closely linked names side by side.
func ringOrder(given map[string]float64, links []Link) []string {
	left := slices.Sorted(maps.Keys(given))
	var order []string
	// pull is each name's links to those placed, the latest counting most.
	pull := map[string]float64{}
	for len(left) > 0 {
		next := slices.MaxFunc(left, func(a, b string) int {
			return cmp.Or(cmp.Compare(pull[a], pull[b]), cmp.Compare(given[a], given[b]))
		})
		order = append(order, next)
		left = slices.DeleteFunc(left, func(name string) bool { return name == next })
		for name := range pull {
			pull[name] /= 2
		}
		for _, link := range links {
			switch next {
			case link.From:
				pull[link.To] += link.Strength
			case link.To:
				pull[link.From] += link.Strength
			}
		}
	}
	return order
}

func tenths(x float64) float64 { return math.Round(10*x)/10 + 0 }

func newNode(name string, angle, share float64) Node {
	const gap, halfLine = 7, 5
	across, down, radius := math.Sin(angle), -math.Cos(angle), 3+9*math.Sqrt(share)
	x, y, anchor := ringWidth*across, ringHeight*down, "middle"
	if across > 0.2 {
		anchor = "start"
	} else if across < -0.2 {
		anchor = "end"
	}
	return Node{
		Name: name, X: tenths(x), Y: tenths(y), Radius: tenths(radius), Anchor: anchor,
		LabelX: tenths(x + (radius+gap)*across),
		LabelY: tenths(y + (radius+gap+halfLine)*down + halfLine),
	}
}

// newArrow bends towards the centre and to one side, so that a pair's two arrows lie apart.
func newArrow(from, to Node, link Link, strongest float64) Arrow {
	start, end := r2.Vec{X: from.X, Y: from.Y}, r2.Vec{X: to.X, Y: to.Y}
	sideways := func(v r2.Vec) r2.Vec { return r2.Vec{X: -v.Y, Y: v.X} }
	bend := r2.Add(r2.Scale(0.3, r2.Add(start, end)), r2.Scale(14, sideways(r2.Unit(r2.Sub(end, start)))))
	share := link.Strength / strongest
	width, heading := 0.5+3*share, r2.Unit(r2.Sub(end, bend))
	tip := r2.Sub(end, r2.Scale(to.Radius+2, heading))
	neck := r2.Sub(tip, r2.Scale(6+width, heading))
	barb := r2.Scale(2+width*0.7, sideways(heading))
	at := func(v r2.Vec) string { return fmt.Sprintf("%.1f,%.1f", v.X, v.Y) }
	return Arrow{
		Curve: "M" + at(start) + "Q" + at(bend) + " " + at(neck),
		Head:  "M" + at(tip) + " " + at(r2.Add(neck, barb)) + " " + at(r2.Sub(neck, barb)) + "Z",
		Text:  link.Text, Width: tenths(width), Opacity: tenths(0.25 + 0.65*share),
	}
}
