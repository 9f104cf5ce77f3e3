package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Decimal is the mark between a number's whole part and its fraction.
type Decimal string

// The decimal marks. The zero value means that the mark is to be inferred.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// Number is the content of a numeric cell.
type Number struct {
	Value float64
	// Percent is set when a per cent sign follows the value, which is left as written.
	Percent bool
	// Flag is the publisher's mark after the value, such as E for an estimate.
	Flag string
}

// IsGap reports whether a cell says that there is no value.
func IsGap(cell string) bool {
	if cell == "" || isDigit(cell[0]) {
		return cell == ""
	}
	switch strings.ToLower(cell) {
	case ".", "..", "...", "…", "-", "--", "---", "–", "—", ":", "x", "f",
		"na", "n/a", "n.a.", "<na>", "#n/a", "#n/a n/a", "#na",
		"nan", "null", "none", "nd", "n/d", "n.d.", "nc", "s.o.", "s/o",
		"missing", "bank holiday", "holiday", "jour férié", "not available":
		return true
	}
	return false
}

// IsNumber reports whether a cell is a number under either decimal mark.
func IsNumber(cell string) bool {
	n, ok := undress(cell)
	return ok && (n.fits('.') || n.fits(','))
}

// ParseNumber reads a cell that is not a gap.
func ParseNumber(cell string, decimal Decimal) (Number, error) {
	mark := byte('.')
	if decimal == Comma {
		mark = ','
	}
	n, ok := undress(cell)
	if !ok || !n.fits('.') && !n.fits(',') {
		return Number{}, fmt.Errorf("%.40q is not a number; correct it, or leave the cell empty", cell)
	}
	if !n.fits(mark) {
		return Number{}, Needs(SetDecimal.To("").If("the other mark is meant"),
			"%.40q is not a number with a decimal %s; write the column one way", cell, decimal)
	}
	digits := n.digits
	if mark == ',' || strings.ContainsAny(digits, ", ") {
		whole, fraction, _ := strings.Cut(digits, string(mark))
		digits = groupMarks.Replace(whole) + "." + fraction
	}
	value, err := strconv.ParseFloat(digits+n.exponent, 64)
	if err != nil {
		return Number{}, fmt.Errorf("%.40q is too large a number", cell)
	}
	if n.negative && value != 0 {
		value = -value
	}
	return Number{value, n.percent, n.flag}, nil
}

// Scale returns value times factor, rounded so that 4.1 times 0.01 is the 0.041 that a person would type.
func Scale(value, factor float64) float64 {
	scaled, err := strconv.ParseFloat(strconv.FormatFloat(value*factor, 'g', 15, 64), 64)
	if err != nil {
		return math.Copysign(math.Inf(1), value*factor)
	}
	return scaled
}

// numeral is a number without its sign, currency and flags. Its digits may hold points, commas and spaces.
type numeral struct {
	digits, exponent, flag string
	negative, percent      bool
}

const currency = `(?:(?:US|CA|C)?\$|[€£])`

var (
	groupMarks = strings.NewReplacer(".", "", ",", "", " ", "")
	typography = strings.NewReplacer("−", "-", "–", "-",
		"\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", " ", "'", " ")
	dressed = regexp.MustCompile(`^(\()? ?([-+])? ?` + currency +
		`? ?(-)?([.,]?\d(?:[\d., ]*\d)?\.?)([eE][-+]?\d+)? ?(%)? ?` + currency +
		`? ?(\))?(-)?(%)? ?([A-Eeprst]{1,2}|[PR]|\([a-zA-Z]\)|[*†‡ᴱᵖʳ¹²³⁴⁵⁶⁷⁸⁹]+)?$`)
)

func undress(cell string) (numeral, bool) {
	digits, negative := strings.CutPrefix(cell, "-")
	plain, numeric := true, false
	for _, c := range []byte(digits) {
		numeric = numeric || isDigit(c)
		plain = plain && (isDigit(c) || c == '.' || c == ',')
	}
	if plain {
		return numeral{digits: digits, negative: negative}, numeric
	}
	const longest = 64
	if len(cell) > longest || !numeric && isASCII(cell) {
		return numeral{}, false
	}
	m := dressed.FindStringSubmatch(strings.TrimSpace(typography.Replace(width.Fold.String(cell))))
	if m == nil || (m[1] == "") != (m[7] == "") {
		return numeral{}, false
	}
	signs := m[1] + m[2] + m[3] + m[8]
	n := numeral{digits: m[4], exponent: m[5], flag: m[10]}
	n.negative, n.percent = signs != "" && signs != "+", m[6]+m[9] != ""
	return n, len(signs) < 2
}

// fits reports whether the digits are well formed with this decimal mark and any other mark between thousands.
func (n numeral) fits(mark byte) bool {
	whole := n.digits
	if i := strings.IndexByte(whole, mark); i >= 0 {
		whole = whole[:i]
		if firstMark(n.digits[i+1:]) >= 0 {
			return false
		}
	}
	first := firstMark(whole)
	if first < 0 {
		return true
	}
	if first == 0 || first > 3 || whole[0] == '0' || (len(whole)-first)%4 != 0 || n.exponent != "" {
		return false
	}
	for i := first; i < len(whole); i += 4 {
		if whole[i] != whole[first] || firstMark(whole[i+1:i+4]) >= 0 {
			return false
		}
	}
	return true
}

func firstMark(digits string) int {
	for i := range len(digits) {
		if !isDigit(digits[i]) {
			return i
		}
	}
	return -1
}
