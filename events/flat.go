package events

import (
	"bytes"
	"strconv"
	"unicode/utf8"
)

// decodeFlat reads the events that make up nearly all of a log: one object of numbers and ASCII
// strings without escapes. It is several times quicker than decodeAny, and gives up on anything
// else, mistakes included, so that decodeAny alone decides what is refused and why.
func decodeFlat(text []byte) (e Event, ok bool) {
	s := scanner{rest: text}
	var seen field
	for more := s.take('{'); more; more = s.take(',') {
		name := s.text()
		if !s.take(':') {
			return e, false
		}
		read := s.member(name, &e)
		if s.failed || seen&read != 0 {
			return e, false
		}
		seen |= read
	}
	const required = periodField | valueField
	return e, s.take('}') && len(s.rest) == 0 && seen&required == required
}

// field is a set of an event's members.
type field uint16

const (
	versionField field = 1 << iota
	typeField
	seriesField
	entityField
	periodField
	knownAtField
	valueField
	totalReturnField
	sourceField
	provenanceField
	batchField
)

// scanner consumes JSON tokens. Once failed is set its results mean nothing.
type scanner struct {
	rest   []byte
	failed bool
}

// member reads the named member's value into e.
func (s *scanner) member(name []byte, e *Event) (read field) {
	switch string(name) {
	case "v":
		s.require(s.take('0' + Version))
		e.V, read = Version, versionField
	case "type":
		e.Type, read = Type(s.text()), typeField
	case "series":
		e.Series, read = string(s.text()), seriesField
	case "entity":
		e.Entity, read = string(s.text()), entityField
	case "period":
		s.require(e.Period.UnmarshalText(s.text()) == nil)
		read = periodField
	case "known_at":
		text := s.text()
		// Package time allows a few forms that RFC 3339 does not: a one-digit hour, a comma, an offset of a day.
		s.require(e.KnownAt.UnmarshalText(text) == nil && text[len("2006-01-02T15")] == ':' &&
			text[len(text)-1] == 'Z' && !bytes.ContainsRune(text, ','))
		read = knownAtField
	case "value":
		e.Value, read = s.number(), valueField
	case "total_return":
		e.TotalReturn, read = s.number(), totalReturnField
	case "source":
		e.Source, read = string(s.text()), sourceField
	case "provenance":
		s.require(e.Provenance.UnmarshalText(s.text()) == nil)
		read = provenanceField
	case "batch":
		e.Batch, read = string(s.text()), batchField
	default:
		s.failed = true
	}
	return read
}

func (s *scanner) require(holds bool) { s.failed = s.failed || !holds }

// take consumes the next character if it is c. Many producers put a space before it.
func (s *scanner) take(c byte) bool {
	s.skip(' ')
	return s.skip(c)
}

func (s *scanner) skip(c byte) bool {
	found := len(s.rest) > 0 && s.rest[0] == c
	if found {
		s.rest = s.rest[1:]
	}
	return found
}

func (s *scanner) text() []byte {
	s.require(s.take('"'))
	for i, c := range s.rest {
		if c == '"' {
			text := s.rest[:i]
			s.rest = s.rest[i+1:]
			return text
		}
		if c < ' ' || c == '\\' || c >= utf8.RuneSelf {
			break
		}
	}
	s.failed = true
	return nil
}

// number reads a decimal without an exponent.
func (s *scanner) number() float64 {
	s.skip(' ')
	start := s.rest
	if s.skip('-'); !s.skip('0') {
		s.digits()
	}
	if s.skip('.') {
		s.digits()
	}
	value, err := strconv.ParseFloat(string(start[:len(start)-len(s.rest)]), 64)
	s.require(err == nil)
	return value
}

func (s *scanner) digits() {
	n := 0
	for n < len(s.rest) && '0' <= s.rest[n] && s.rest[n] <= '9' {
		n++
	}
	s.require(n > 0)
	s.rest = s.rest[n:]
}
