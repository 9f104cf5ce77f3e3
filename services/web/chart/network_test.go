package chart

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestANetworkKeepsLinkedNamesTogether(t *testing.T) {
	n := NewNetwork([]Link{
		{From: "Z", To: "A", Strength: 0.4}, {From: "A", To: "Z", Strength: 0.1},
		{From: "B", To: "Y", Strength: 0.2}, {From: "A", To: "Y", Strength: 0.01},
	})
	var names []string
	for _, node := range n.Nodes {
		names = append(names, node.Name)
	}
	if !slices.Equal(names, []string{"Z", "A", "Y", "B"}) || n.Nodes[0].Radius <= n.Nodes[1].Radius {
		t.Errorf("the nodes are %+v", n.Nodes)
	}
	strongest := n.Arrows[len(n.Arrows)-1]
	if !strings.HasPrefix(strongest.Curve, "M0.0,-172.0Q") || strings.Contains(fmt.Sprint(n), "NaN") {
		t.Errorf("the arrows are %+v", n.Arrows)
	}
}
