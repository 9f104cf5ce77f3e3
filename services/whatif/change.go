package whatif

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

type operator string

const (
	set      operator = "="
	add      operator = "+="
	subtract operator = "-="
	multiply operator = "*="
)

// change is one NAME=VALUE, with its text for messages.
type change struct {
	text, name string
	operator   operator
	value      string
}

func (c change) errorf(format string, args ...any) error {
	return fmt.Errorf("%.80q: %w", c.text, fmt.Errorf(format, args...))
}

type kind int

const (
	marketKind kind = iota
	bankKind
	calibrationKind
	kinds
)

func parseChange(text string) (change, error) {
	name, value, found := strings.Cut(text, "=")
	c := change{text: text, name: strings.TrimSpace(name), operator: set, value: strings.TrimSpace(value)}
	for _, op := range []operator{add, subtract, multiply} {
		if rest, ok := strings.CutSuffix(c.name, string(op[:1])); ok {
			c.name, c.operator = strings.TrimSpace(rest), op
			break
		}
	}
	if !found || c.name == "" || c.value == "" {
		return c, c.errorf("write a change as NAME=VALUE, such as rates=+200bp or vix=60")
	}
	return c, nil
}

// parseChanges sorts changes by what they act on, and keeps their order within each kind.
func parseChanges(texts []string) (byKind [kinds][]change, err error) {
	for _, text := range texts {
		c, err := parseChange(text)
		if err != nil {
			return byKind, err
		}
		k := calibrationKind
		if first, _, _ := strings.Cut(c.name, "."); first == "bank" || first == "banks" {
			k = bankKind
		} else if slices.Contains(marketNames(), c.name) {
			k = marketKind
		}
		byKind[k] = append(byKind[k], c)
	}
	return byKind, nil
}

// unit is a suffix and what it multiplies by.
type unit struct {
	suffix string
	scale  float64
}

// measure is the units that one kind of quantity may be written in.
type measure struct {
	units   []unit
	example string
}

var (
	rate     = measure{[]unit{{"bps", 1e-4}, {"bp", 1e-4}, {"%", 1e-2}}, "bp or %, such as 200bp or 2%"}
	share    = measure{[]unit{{"%", 1e-2}}, "%, such as 20%"}
	money    = measure{[]unit{{"bn", 1}}, "bn (CAD billions), such as 5bn"}
	points   = measure{[]unit{{"", 1}}, "points, with no unit, such as 60"}
	multiple = measure{[]unit{{"", 1}}, "a plain multiple, such as 1.5"}
)

// number reads the change's value. A bare zero needs no unit; any other number does, as 2 could be 2% or 2 bp.
func (c change) number(m measure) (float64, error) {
	if c.value == "0" {
		return 0, nil
	}
	for _, u := range m.units {
		if digits, ok := strings.CutSuffix(strings.ToLower(c.value), u.suffix); ok {
			if value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64); err == nil && math.Abs(value) < 1e12 {
				return value * u.scale, nil
			}
		}
	}
	return 0, c.errorf("give the value in %s", m.example)
}

// level applies the change to a level.
func (c change) level(now float64, m measure) (float64, error) {
	if c.operator == multiply {
		m = multiple
	}
	value, err := c.number(m)
	switch c.operator {
	case add:
		return now + value, err
	case subtract:
		return now - value, err
	case multiply:
		return now * value, err
	}
	if err == nil && strings.HasPrefix(c.value, "+") {
		err = c.errorf("%s is a level: write %[1]s+=%s to raise it, or %[1]s=%[2]s to set it", c.name, c.value[1:])
	}
	return value, err
}

// move reads the change as a further move, so that rates=+1% and rates+=1% are the same.
func (c change) move(m measure) (float64, error) {
	if c.operator == multiply {
		return 0, c.errorf("%s is a move and cannot be multiplied; give it in %s", c.name, m.example)
	}
	value, err := c.number(m)
	if c.operator == subtract {
		value = -value
	}
	return value, err
}

// likeliest returns up to three known names that a mistaken one may have meant.
func likeliest(name string, known []string) (guesses []string) {
	name = strings.ToLower(name[:min(len(name), 100)])
	for most := 0; most <= 1+len(name)/6 && len(guesses) == 0; most++ {
		for _, candidate := range known {
			if editDistance(name, candidate) <= most || strings.HasSuffix(candidate, "."+name) ||
				strings.HasPrefix(candidate, name+".") {
				guesses = append(guesses, candidate)
			}
		}
	}
	return guesses[:min(len(guesses), 3)]
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
