package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/riskmon/riskmon/events"
)

// Span is the length of the period that a date names.
type Span uint8

// The spans of 2008-09-15, 2008-09, 2008Q3 and 2008.
const (
	Day Span = iota
	Month
	Quarter
	Year
)

// Date is the content of a date cell. One such as 03/04/2008 has no Day until Settle gives it one.
type Date struct {
	// Day is the day as written, whatever the time zone, or the first day of the period.
	Day events.Date
	// clock is the milliseconds from the start of Day in UTC to the time written.
	clock int32
	// parts holds the three numbers of a date whose order is open.
	parts [3]uint16
	Span  Span
	flags dateFlags
}

type dateFlags uint8

const (
	timed dateFlags = 1 << iota
	unordered
	dotted
	// shortYear marks a date with no part of four digits; paddedFirst one whose first part has two.
	shortYear
	paddedFirst
	// utcZone marks a time that says it is in UTC; offsetZone one that names another zone.
	utcZone
	offsetZone
)

// Time returns the moment written, in UTC unless it names a zone, and whether the cell has a time of day.
func (d Date) Time() (time.Time, bool) {
	return d.Day.Time().Add(time.Duration(d.clock) * time.Millisecond), d.flags&timed != 0
}

// LastDay returns the last day of the period that a settled date names: 2015Q4 ends on 31 December.
func (d Date) LastDay() events.Date {
	if d.Span == Day {
		return d.Day
	}
	return events.MonthStart(d.Day.Month()+d.Span.Months()) - 1
}

// Months returns the months in a span, which is zero for a day.
func (s Span) Months() int { return [...]int{Month: 1, Quarter: 3, Year: 12}[s] }

// The years that a date may have. Stooq's S&P 500 starts in 1789.
const firstYear, lastYear = 1780, 9999

// commaSerial matches a spreadsheet's serial number saved with a decimal comma.
var commaSerial = regexp.MustCompile(`^\d{5},\d+$`)

// ParseDate reads a date, month or quarter. With numeric set it also reads those that look like
// plain numbers: 20080915, 200809, 2008, spreadsheet serial numbers and Unix times.
func ParseDate(cell string, numeric bool) (Date, bool) {
	if len(cell) == len(time.DateOnly) && cell[4] == '-' && cell[7] == '-' {
		if d, ok := calendar(atoi(cell[:4]), atoi(cell[5:7]), atoi(cell[8:]), Day); ok {
			return d, true
		}
	}
	const longest = 48
	if len(cell) > longest || !strings.ContainsAny(cell, "0123456789") {
		return Date{}, false
	}
	if numeric && commaSerial.MatchString(cell) {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	if whole, fraction, _ := strings.Cut(cell, "."); firstMark(whole) < 0 && firstMark(fraction) < 0 {
		d, ok := numericDate(cell, whole)
		return d, ok && numeric
	}
	day, clock, flags, ok := cutClock(cell)
	if !ok {
		return Date{}, false
	}
	d, ok := parseDay(day)
	d.clock, d.flags = clock, d.flags|flags
	return d, ok
}

func calendar(year, month, day int, span Span) (Date, bool) {
	if year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 {
		return Date{}, false
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return Date{Day: events.DateOf(t), Span: span}, day <= 28 || day <= 31 && t.Day() == day
}

// atoi returns -1 for anything but a few digits.
func atoi(digits string) int {
	if digits == "" || len(digits) > 8 || firstMark(digits) >= 0 {
		return -1
	}
	n, _ := strconv.Atoi(digits)
	return n
}

func numericDate(cell, whole string) (Date, bool) {
	const excelEpoch, dayMillis = -25569, 86400e3
	value, _ := strconv.ParseFloat(cell, 64)
	var millis float64
	switch n := atoi(whole); {
	case len(whole) == 8 && value == float64(n):
		return calendar(n/10000, n/100%100, n%100, Day)
	case len(whole) == 6 && value == float64(n):
		return calendar(n/100, n%100, 1, Month)
	case len(cell) == 4 && value == float64(n) && n < 2200:
		return calendar(n, 1, 1, Year)
	case value > 3000 && value < 100000:
		millis = math.Round((value+excelEpoch)*86400) * 1000
	case len(whole) == 9 || len(whole) == 10:
		millis = value * 1000
	case len(whole) == 12 || len(whole) == 13:
		// 200809151030 is a date and time, not a count of milliseconds.
		_, compact := calendar(atoi(whole[:4]), atoi(whole[4:6]), atoi(whole[6:8]), Day)
		if compact && len(whole) == 12 {
			return Date{}, false
		}
		millis = value
	default:
		return Date{}, false
	}
	day := math.Floor(millis / dayMillis)
	d := Date{Day: events.Date(day), clock: int32(millis - day*dayMillis)}
	if d.clock != 0 {
		d.flags = timed
		if len(whole) >= 9 {
			d.flags |= utcZone
		}
	}
	return d, true
}

var clockPattern = regexp.MustCompile(`(?i)^(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?` +
	` ?(z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$`)

// cutClock splits a time of day off the end of a cell. Midnight counts as no time.
func cutClock(cell string) (day string, clock int32, flags dateFlags, ok bool) {
	colon := strings.IndexByte(cell, ':')
	start := strings.LastIndexAny(cell[:max(colon, 0)], "Tt ")
	if start < 0 {
		return cell, 0, 0, true
	}
	m := clockPattern.FindStringSubmatch(cell[start+1:])
	if m == nil {
		return "", 0, 0, false
	}
	hour, minute := atoi(m[1]), atoi(m[2])
	if m[4] != "" {
		hour %= 12
		if strings.EqualFold(m[4], "pm") {
			hour += 12
		}
	}
	seconds := 0.0
	if m[3] != "" {
		seconds, _ = strconv.ParseFloat(m[3], 64)
	}
	clock = int32((hour*60+minute)*60000 + int(math.Round(seconds*1000)))
	if clock != 0 {
		flags = timed
	}
	zone, sign := m[5], m[6]
	offset := int32(max(atoi(m[7]), 0)*60+max(atoi(m[8]), 0)) * 60000
	if sign == "+" {
		offset = -offset
	}
	switch {
	case offset != 0:
		flags |= offsetZone
	case zone+sign != "":
		flags |= utcZone
	}
	return cell[:start], clock + offset, flags, hour < 24 && minute < 60 && seconds < 61
}

// parseDay reads a date by its shape: its runs of digits (9), a month's name (m) and a quarter's letter (q).
func parseDay(text string) (Date, bool) {
	shape, numbers, month, ok := tokenize(text)
	if !ok {
		return Date{}, false
	}
	a, b, c := numbers[0], numbers[1], numbers[2]
	switch {
	case shape == "999" && len(a) == 4:
		return calendar(atoi(a), atoi(b), atoi(c), Day)
	case shape == "999" && len(a) <= 2 && len(b) <= 2 && (len(c) == 2 || len(c) == 4):
		return unorderedDate(text, a, b, c)
	case (shape == "99" || shape == "9M9") && len(a) == 4 && len(b) <= 2:
		return calendar(atoi(a), atoi(b), 1, Month)
	case shape == "99" && len(b) == 4 && len(a) <= 2 && !strings.ContainsAny(text, ", "):
		return calendar(atoi(b), atoi(a), 1, Month)
	case shape == "9" && len(a) == 8:
		return numericDate(a, a)
	case shape == "m9", shape == "9m" && len(a) == 4:
		return calendar(fullYear(a), month, 1, Month)
	case shape == "9m9" && len(a) == 4:
		return calendar(atoi(a), month, atoi(b), Day)
	case shape == "9m9", shape == "m99":
		return calendar(fullYear(b), month, atoi(a), Day)
	case shape == "9q9" && len(a) > 1:
		return calendar(fullYear(a), 3*atoi(b)-2, 1, Quarter)
	case shape == "9q9", shape == "q99":
		return calendar(fullYear(b), 3*atoi(a)-2, 1, Quarter)
	}
	return Date{}, false
}

func unorderedDate(text, a, b, c string) (Date, bool) {
	d := Date{parts: [3]uint16{uint16(atoi(a)), uint16(atoi(b)), uint16(atoi(c))}, flags: unordered}
	if strings.Contains(text, ".") {
		d.flags |= dotted
	}
	if len(c) == 2 {
		d.flags |= shortYear
	}
	if len(a) == 2 {
		d.flags |= paddedFirst
	}
	for _, order := range orders {
		if _, ok := d.in(order); ok {
			return d, true
		}
	}
	return Date{}, false
}

func fullYear(digits string) int {
	if len(digits) != 2 {
		return atoi(digits)
	}
	return century(atoi(digits))
}

// century returns the latest year, up to next year, that ends in the two digits.
func century(year int) int {
	latest := time.Now().Year() + 1
	return latest - (latest-year)%100
}

func tokenize(text string) (shape string, numbers [3]string, month int, ok bool) {
	text = Fold(text)
	count := 0
	for text != "" {
		digits := isDigit(text[0])
		end := strings.IndexFunc(text, func(r rune) bool { return r == ' ' || digits != (r >= '0' && r <= '9') })
		if end < 0 {
			end = len(text)
		}
		token := text[:end]
		text = strings.TrimPrefix(text[end:], " ")
		switch {
		case digits && count < len(numbers):
			numbers[count] = token
			count++
			shape += "9"
		case ordinals[token] != "" && count < len(numbers):
			numbers[count] = ordinals[token]
			count++
			shape += "9"
		case token == "q" || token == "t" || token == "quarter" || token == "trimestre":
			shape += "q"
		case token == "m":
			shape += "M"
		case monthNumber(token) > 0:
			month = monthNumber(token)
			shape += "m"
		case !fillers.MatchString(token):
			return "", numbers, 0, false
		}
	}
	return shape, numbers, month, true
}

// ordinals numbers the quarters that are spelled out.
var ordinals = map[string]string{
	"first": "1", "second": "2", "third": "3", "fourth": "4",
	"premier": "1", "deuxieme": "2", "troisieme": "3", "quatrieme": "4",
}

// fillers matches the words of a date that carry nothing: ordinals' endings and weekdays.
var fillers = regexp.MustCompile(`^(st|nd|rd|th|er|e|eme|of|de|` +
	`(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|` +
	`lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche)$`)

var monthNames = [...][2]string{
	{"january", "janvier"}, {"february", "fevrier"}, {"march", "mars"},
	{"april", "avril"}, {"may", "mai"}, {"june", "juin"},
	{"july", "juillet"}, {"august", "aout"}, {"september", "septembre"},
	{"october", "octobre"}, {"november", "novembre"}, {"december", "decembre"}, //nolint:misspell // French
}

// monthNumber returns the month whose English or French name starts with word, or zero.
func monthNumber(word string) int {
	if len(word) < 3 || word == "jui" {
		return 0
	}
	for i, names := range monthNames {
		if strings.HasPrefix(names[0], word) || strings.HasPrefix(names[1], word) {
			return i + 1
		}
	}
	return 0
}
